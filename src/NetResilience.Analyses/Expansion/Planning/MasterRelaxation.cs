namespace NetResilience.Analyses.Expansion.Planning;

/// <summary>
/// The master problem with lanes that can be split, by a dense dual simplex method that goes on from its
/// last basis. OR-Tools reads the whole LP again for each branch, which takes several times longer than the pivots.
/// No bound rests on its accuracy: it only chooses the weights for <see cref="CutTable.Bound"/>.
/// </summary>
/// <remarks>
/// The unknowns are the useful columns and then the worst case. As many constraints are held tight, one in
/// each slot, and every unknown is kept as a linear function of their slacks.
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
    private readonly Tight[] _slots;
    private readonly double[][] _bySlack;
    private readonly int[] _slotOfBound;
    private readonly double[] _duals;
    private readonly double[] _point;
    private readonly double[] _entering;
    private int _pivots;

    public MasterRelaxation(CutTable table, double cutoff)
    {
        (_table, _columns, _timeUnit, _moneyUnit) = (
            table,
            table.Useful,
            cutoff > 0 ? cutoff : 1,
            table.Money > 0 ? table.Money : 1
        );
        int size = _columns.Length + 1;
        (_slots, _slotOfBound, _duals, _point, _entering) = (
            new Tight[size],
            new int[size],
            new double[size],
            new double[size],
            new double[size]
        );
        _bySlack = [.. _slots.Select(_ => new double[size])];
        Restart();
    }

    private enum Kind
    {
        Least,
        Most,
        Budget,
        Cut,
    }

    private int WorstCase => _columns.Length;

    /// <param name="least">A plan within the budget.</param>
    /// <param name="enough">A value at which to give up.</param>
    /// <returns>The best split plan in the range, and the duals of the cuts that bind it.</returns>
    public (double[] Lanes, (int Cut, double Weight)[] Weights) Solve(int[] least, int[] most, double enough)
    {
        if (_pivots > PivotsBetweenRestarts)
            Restart();
        double[] sides = Array.ConvertAll(_slots, tight => Side(tight, least, most));
        for (int unknown = 0; unknown < _point.Length; unknown++)
        {
            int slot = _slotOfBound[unknown];
            _point[unknown] = slot >= 0 ? _bySlack[unknown][slot] * sides[slot] : Vectors.Dot(_bySlack[unknown], sides);
        }

        double[] lanes = Array.ConvertAll(least, fewest => (double)fewest);
        for (
            int left = PivotsBetweenRestarts;
            left > 0 && _point[WorstCase] * _timeUnit <= enough * (1 + MasterSearch.Tolerance);
            left--
        )
        {
            if (MostBroken(lanes, least, most) is not var (broken, shortfall) || !Pivot(broken, shortfall))
                break;
        }

        for (int unknown = 0; unknown < WorstCase; unknown++)
        {
            lanes[_columns[unknown]] = double.MinNumber(
                double.MaxNumber(_point[unknown], least[_columns[unknown]]),
                most[_columns[unknown]]
            );
        }

        return (
            lanes,
            [
                .. _slots
                    .Zip(_duals)
                    .Where(slot => slot is { First.Kind: Kind.Cut, Second: > 0 and < double.PositiveInfinity })
                    .Select(slot => (slot.First.Index, slot.Second)),
            ]
        );
    }

    // Sheds the rounding errors of past pivots.
    private void Restart()
    {
        for (int unknown = 0; unknown < _slots.Length; unknown++)
        {
            Hold(unknown, new Tight(Kind.Least, unknown));
            _duals[unknown] = unknown == WorstCase ? 1 : LanePrice * (1 + (double)unknown / _slots.Length);
        }

        _pivots = 0;
    }

    private void Hold(int slot, Tight tight)
    {
        _slots[slot] = tight;
        if (tight.Kind is not (Kind.Least or Kind.Most))
            return;
        Array.Clear(_bySlack[tight.Index]);
        _bySlack[tight.Index][slot] = tight.Kind == Kind.Least ? 1 : -1;
        _slotOfBound[tight.Index] = slot;
    }

    // Every constraint reads: Σ coefficient × unknown ≥ side.
    private double Coefficient(Tight tight, int unknown) =>
        tight.Kind switch
        {
            Kind.Cut => unknown == WorstCase ? 1 : _table.Savings[_columns[unknown]]![tight.Index] / _timeUnit,
            Kind.Budget => unknown == WorstCase ? 0 : -_table.Costs[_columns[unknown]] / _moneyUnit,
            _ => unknown != tight.Index ? 0
            : tight.Kind == Kind.Least ? 1
            : -1,
        };

    private double Side(Tight tight, int[] least, int[] most) =>
        tight.Kind switch
        {
            Kind.Cut => _table.Heights[tight.Index] / _timeUnit,
            Kind.Budget => -(_table.Left(least) + _columns.Sum(column => _table.Costs[column] * least[column]))
                / _moneyUnit,
            Kind.Least => tight.Index == WorstCase ? _table.Floor / _timeUnit : least[_columns[tight.Index]],
            _ => -most[_columns[tight.Index]],
        };

    // Cuts are dear to check, so they are looked at only once the rest holds.
    private (Tight, double)? MostBroken(double[] lanes, int[] least, int[] most)
    {
        (Tight Constraint, double Shortfall) worst = (default, Violation);
        void Check(Kind kind, int index, double shortfall) =>
            worst = shortfall > worst.Shortfall ? (new Tight(kind, index), shortfall) : worst;
        for (int unknown = 0; unknown < WorstCase; unknown++)
        {
            int column = _columns[unknown];
            lanes[column] = _point[unknown];
            Check(Kind.Least, unknown, least[column] - lanes[column]);
            Check(Kind.Most, unknown, lanes[column] - most[column]);
        }

        Check(Kind.Least, WorstCase, _table.Floor / _timeUnit - _point[WorstCase]);
        Check(Kind.Budget, 0, (Vectors.Dot(lanes, _table.Costs) - _table.Money) / _moneyUnit);
        if (
            worst.Shortfall == Violation
            && _table.ValuesAt(lanes) is { Length: > 0 } values
            && Array.IndexOf(values, values.Max()) is int cut
        )
        {
            Check(Kind.Cut, cut, values[cut] / _timeUnit - _point[WorstCase]);
        }

        return worst.Shortfall > Violation ? worst : null;
    }

    private bool Pivot(Tight broken, double shortfall)
    {
        Array.Clear(_entering);
        for (int unknown = 0; unknown < _point.Length; unknown++)
        {
            (double coefficient, int slot) = (Coefficient(broken, unknown), _slotOfBound[unknown]);
            if (slot >= 0)
                _entering[slot] += coefficient * _bySlack[unknown][slot];
            else if (coefficient != 0)
                Vectors.AddScaled(_entering, coefficient, _bySlack[unknown]);
        }

        if (LeavingSlot() is not (>= 0 and int leaving))
        {
            _pivots = PivotsBetweenRestarts + 1;
            return false;
        }

        if (_slots[leaving].Kind is Kind.Least or Kind.Most)
            _slotOfBound[_slots[leaving].Index] = -1;
        for (int unknown = 0; unknown < _point.Length; unknown++)
        {
            if (_slotOfBound[unknown] < 0)
                _point[unknown] += shortfall * Substitute(_bySlack[unknown], leaving);
        }

        _duals[leaving] = Math.Max(0, _duals[leaving]);
        Substitute(_duals, leaving);
        Hold(leaving, broken);
        if (broken.Kind is Kind.Least or Kind.Most)
        {
            _point[broken.Index] =
                broken.Index == WorstCase ? _table.Floor / _timeUnit : Math.Round(_point[broken.Index]);
        }

        _pivots++;
        return true;
    }

    // Harris's ratio test: the largest pivot among those that leave no dual more than a hair below zero.
    private int LeavingSlot()
    {
        (double step, int leaving) = (double.PositiveInfinity, -1);
        for (int slot = 0; slot < _slots.Length; slot++)
        {
            if (
                _entering[slot] > SmallestPivot
                && (Math.Max(0, _duals[slot]) + DualSlack) / _entering[slot] is double ratio
                && ratio < step
            )
            {
                step = ratio;
            }
        }

        for (int slot = 0; slot < _slots.Length; slot++)
        {
            if (
                _entering[slot] > (leaving < 0 ? SmallestPivot : _entering[leaving])
                && _duals[slot] <= step * _entering[slot]
            )
            {
                leaving = slot;
            }
        }

        return leaving;
    }

    // Rewrites a function of the slacks so that the entering constraint's takes the place of the leaving one's.
    private double Substitute(double[] function, int leaving)
    {
        double factor = function[leaving] / _entering[leaving];
        if (factor != 0)
            Vectors.AddScaled(function, -factor, _entering);
        return function[leaving] = factor;
    }

    /// <param name="Index">The unknown of a bound, or the cut.</param>
    private readonly record struct Tight(Kind Kind, int Index);
}
