namespace NetResilience.Analyses.Expansion.Benders;

/// <summary>
/// The LP relaxation of the master problem, by a dense dual simplex method that goes on from its last basis.
/// OR-Tools reads the whole LP again for each branch, which takes several times longer than the pivots.
/// No bound rests on its accuracy: it only chooses the weights for <see cref="CutTable.Bound"/>.
/// </summary>
/// <remarks>
/// The unknowns are the useful columns and then the worst case. As many constraints are active, one in each slot, and
/// every unknown is kept as a linear function of their slacks.
/// </remarks>
internal sealed class MasterRelaxation
{
    private const double Violation = 1e-10;
    private const double SmallestPivot = 1e-9;
    private const double DualSlack = 1e-13;
    private const int PivotsBetweenRestarts = 5000;

    // A slight price on every lane breaks the ties that the method could cycle on.
    private const double LanePrice = 1e-11;

    private readonly CutTable _table;
    private readonly int[] _columns;
    private readonly double _timeUnit;
    private readonly double _moneyUnit;
    private readonly Row[] _slots;

    // By unknown: its coefficient on each slot's slack, and the slot that holds it at a bound, or -1.
    private readonly double[][] _bySlack;
    private readonly int[] _slotOfBound;
    private readonly double[] _duals;
    private readonly double[] _point;
    private readonly double[] _entering;
    private int _pivots;

    public MasterRelaxation(CutTable table, double cutoff)
    {
        _table = table;
        _columns = table.Useful;
        _timeUnit = cutoff > 0 ? cutoff : 1;
        _moneyUnit = table.Budget > 0 ? table.Budget : 1;

        int size = _columns.Length + 1;
        _slots = new Row[size];
        _slotOfBound = new int[size];
        _duals = new double[size];
        _point = new double[size];
        _entering = new double[size];
        _bySlack = [.. _slots.Select(_ => new double[size])];
        Restart();
    }

    private enum Kind
    {
        Lower,
        Upper,
        Budget,
        Cut,
    }

    private int WorstCase => _columns.Length;

    /// <param name="least">A plan within the budget.</param>
    /// <param name="cutoff">A value at which to give up.</param>
    /// <returns>The best fractional plan in the range, and the duals of the cuts that bind it.</returns>
    public (double[] Lanes, (int Cut, double Weight)[] Weights) Solve(int[] least, int[] most, double cutoff)
    {
        if (_pivots > PivotsBetweenRestarts)
            Restart();
        ComputeBasicSolution(least, most);

        double[] lanes = Array.ConvertAll(least, fewest => (double)fewest);
        double giveUpAbove = cutoff * (1 + MasterBranchAndBound.Tolerance);
        for (int step = 0; step < PivotsBetweenRestarts && _point[WorstCase] * _timeUnit <= giveUpAbove; step++)
        {
            (Row violated, double shortfall) = MostViolated(lanes, least, most);
            if (shortfall <= Violation)
                break;

            ExpressInSlacks(violated);
            int leaving = LeavingSlot();
            if (leaving < 0)
            {
                // No pivot is large enough, so the next solve starts afresh.
                _pivots = PivotsBetweenRestarts + 1;
                break;
            }

            Pivot(violated, shortfall, leaving);
        }

        for (int unknown = 0; unknown < WorstCase; unknown++)
        {
            int column = _columns[unknown];
            lanes[column] = double.MinNumber(double.MaxNumber(_point[unknown], least[column]), most[column]);
        }

        return (lanes, CutWeights());
    }

    private void ComputeBasicSolution(int[] least, int[] most)
    {
        double[] sides = Array.ConvertAll(_slots, row => RightHandSide(row, least, most));
        for (int unknown = 0; unknown < _point.Length; unknown++)
        {
            int slot = _slotOfBound[unknown];
            _point[unknown] = slot >= 0 ? _bySlack[unknown][slot] * sides[slot] : Vectors.Dot(_bySlack[unknown], sides);
        }
    }

    private (int Cut, double Weight)[] CutWeights()
    {
        var weights = new List<(int Cut, double Weight)>();
        foreach ((Row row, double dual) in _slots.Zip(_duals))
        {
            if (row.Kind == Kind.Cut && dual is > 0 and < double.PositiveInfinity)
                weights.Add((row.Index, dual));
        }

        return [.. weights];
    }

    // Sheds the rounding errors of past pivots.
    private void Restart()
    {
        for (int unknown = 0; unknown < _slots.Length; unknown++)
        {
            Activate(unknown, new Row(Kind.Lower, unknown));
            _duals[unknown] = unknown == WorstCase ? 1 : LanePrice * (1 + (double)unknown / _slots.Length);
        }

        _pivots = 0;
    }

    private void Activate(int slot, Row row)
    {
        _slots[slot] = row;
        if (!row.IsBound)
            return;
        Array.Clear(_bySlack[row.Index]);
        _bySlack[row.Index][slot] = row.Kind == Kind.Lower ? 1 : -1;
        _slotOfBound[row.Index] = slot;
    }

    // Every constraint reads: Σ coefficient × unknown ≥ right-hand side.
    private double Coefficient(Row row, int unknown) =>
        row.Kind switch
        {
            Kind.Cut => unknown == WorstCase ? 1 : _table.Savings[_columns[unknown]]![row.Index] / _timeUnit,
            Kind.Budget => unknown == WorstCase ? 0 : -_table.Costs[_columns[unknown]] / _moneyUnit,
            Kind.Lower => unknown == row.Index ? 1 : 0,
            _ => unknown == row.Index ? -1 : 0,
        };

    private double RightHandSide(Row row, int[] least, int[] most) =>
        row.Kind switch
        {
            Kind.Cut => _table.Intercepts[row.Index] / _timeUnit,
            Kind.Budget => -BudgetOfUnknowns(least) / _moneyUnit,
            Kind.Lower => row.Index == WorstCase ? _table.LowerBound / _timeUnit : least[_columns[row.Index]],
            _ => -most[_columns[row.Index]],
        };

    // The budget less what the other columns must spend.
    private double BudgetOfUnknowns(int[] least) =>
        _table.BudgetLeft(least) + _columns.Sum(column => _table.Costs[column] * least[column]);

    // Copies the point into lanes. The shortfall is no more than the tolerance if no constraint is violated.
    private (Row Row, double Shortfall) MostViolated(double[] lanes, int[] least, int[] most)
    {
        (Row Row, double Shortfall) worst = (default, Violation);
        void Check(Kind kind, int index, double shortfall)
        {
            if (shortfall > worst.Shortfall)
                worst = (new Row(kind, index), shortfall);
        }

        for (int unknown = 0; unknown < WorstCase; unknown++)
        {
            int column = _columns[unknown];
            lanes[column] = _point[unknown];
            Check(Kind.Lower, unknown, least[column] - lanes[column]);
            Check(Kind.Upper, unknown, lanes[column] - most[column]);
        }

        Check(Kind.Lower, WorstCase, _table.LowerBound / _timeUnit - _point[WorstCase]);
        Check(Kind.Budget, 0, (Vectors.Dot(lanes, _table.Costs) - _table.Budget) / _moneyUnit);

        // Cuts are slow to check, so they are looked at only once the rest holds.
        if (worst.Shortfall == Violation && _table.Intercepts.Length > 0)
        {
            double[] values = _table.ValuesAt(lanes);
            int cut = Array.IndexOf(values, values.Max());
            Check(Kind.Cut, cut, values[cut] / _timeUnit - _point[WorstCase]);
        }

        return worst;
    }

    // Writes the entering constraint as a function of the active constraints' slacks.
    private void ExpressInSlacks(Row entering)
    {
        Array.Clear(_entering);
        for (int unknown = 0; unknown < _point.Length; unknown++)
        {
            double coefficient = Coefficient(entering, unknown);
            int slot = _slotOfBound[unknown];
            if (slot >= 0)
                _entering[slot] += coefficient * _bySlack[unknown][slot];
            else if (coefficient != 0)
                Vectors.AddScaled(_entering, coefficient, _bySlack[unknown]);
        }
    }

    // Harris's ratio test: the largest pivot among those that leave no dual below -DualSlack; -1 if there is none.
    private int LeavingSlot()
    {
        double step = double.PositiveInfinity;
        for (int slot = 0; slot < _slots.Length; slot++)
        {
            if (_entering[slot] > SmallestPivot)
            {
                double ratio = (Math.Max(0, _duals[slot]) + DualSlack) / _entering[slot];
                if (ratio < step)
                    step = ratio;
            }
        }

        int leaving = -1;
        double largestPivot = SmallestPivot;
        for (int slot = 0; slot < _slots.Length; slot++)
        {
            if (_entering[slot] > largestPivot && _duals[slot] <= step * _entering[slot])
            {
                leaving = slot;
                largestPivot = _entering[slot];
            }
        }

        return leaving;
    }

    private void Pivot(Row entering, double shortfall, int leaving)
    {
        if (_slots[leaving].IsBound)
            _slotOfBound[_slots[leaving].Index] = -1;
        for (int unknown = 0; unknown < _point.Length; unknown++)
        {
            if (_slotOfBound[unknown] >= 0)
                continue;
            Substitute(_bySlack[unknown], leaving);
            _point[unknown] += shortfall * _bySlack[unknown][leaving];
        }

        _duals[leaving] = Math.Max(0, _duals[leaving]);
        Substitute(_duals, leaving);
        Activate(leaving, entering);
        if (entering.IsBound)
        {
            // An unknown at a bound has exactly the bound's value.
            int unknown = entering.Index;
            _point[unknown] = unknown == WorstCase ? _table.LowerBound / _timeUnit : Math.Round(_point[unknown]);
        }

        _pivots++;
    }

    // Rewrites a function of the slacks so that the entering constraint's takes the place of the leaving one's.
    private void Substitute(double[] function, int leaving)
    {
        double factor = function[leaving] / _entering[leaving];
        if (factor != 0)
            Vectors.AddScaled(function, -factor, _entering);
        function[leaving] = factor;
    }

    /// <summary>A constraint of the LP.</summary>
    /// <param name="Index">The unknown of a bound, or the cut.</param>
    private readonly record struct Row(Kind Kind, int Index)
    {
        public bool IsBound => Kind is Kind.Lower or Kind.Upper;
    }
}
