using Google.OrTools.LinearSolver;
using NetResilience.Analyses.Expansion.Adversary;
using NetResilience.Analyses.Expansion.Flow;

namespace NetResilience.Analyses.Expansion.Planning;

/// <summary>The master problem with lanes that can be split. A cut enters the LP when a solution breaks it.</summary>
internal sealed class MasterRelaxation : IDisposable
{
    private const int CutsPerRound = 4;
    private const double Violation = 1e-10;

    private readonly PlanSpace _space;
    private readonly double _floor;
    private readonly double _unit;
    private readonly Cut[] _cuts;
    private readonly LinearProgram _program;
    private readonly Variable _worstCase;
    private readonly Variable?[] _lanes;
    private readonly int[] _links;
    private readonly List<(int Cut, Constraint Row)> _rows = [];
    private readonly bool[] _isLoaded;
    private readonly double[]?[] _savingsByLink;

    public MasterRelaxation(MasterTask task, CancellationToken cancellation)
    {
        (_space, _floor, _unit) = (task.Space, task.Floor, Math.Max(task.Cutoff, double.Epsilon) / 100);
        bool[] isChoice = new bool[_space.Costs.Length];
        Array.ForEach(_space.Choices(), link => isChoice[link] = true);
        _cuts = Array.ConvertAll(task.Cuts, cut => Tighten(cut, isChoice));
        (_isLoaded, _savingsByLink) = (new bool[_cuts.Length], new double[isChoice.Length][]);
        for (int cut = 0; cut < _cuts.Length; cut++)
        {
            foreach ((int link, double saving) in _cuts[cut].Links.Zip(_cuts[cut].Savings))
                (_savingsByLink[link] ??= new double[_cuts.Length])[cut] = saving;
        }

        _program = new LinearProgram("the master problem", rescale: false, cancellation);
        _worstCase = _program.AddVariable(_floor / _unit, double.PositiveInfinity, 1);
        _links = [.. Enumerable.Range(0, isChoice.Length).Where(link => _savingsByLink[link] is not null)];
        _lanes = new Variable[isChoice.Length];
        Budget = _program.AddRow(double.NegativeInfinity, 0);
        foreach (int link in _links)
            Budget.SetCoefficient(_lanes[link] = _program.AddVariable(0, 0, 0), _space.Costs[link] / Money);
    }

    public SortedSet<int> UsedCuts { get; } = [];

    private Constraint Budget { get; }

    private double Money => _space.Budget > 0 ? _space.Budget / 100 : 1;

    /// <summary>The least that the cuts allow a plan's worst case to be.</summary>
    public double ValueOf(int[] plan) => Values(Array.ConvertAll(plan, lanes => (double)lanes)).Append(_floor).Max();

    /// <param name="least">A plan within the budget.</param>
    /// <param name="enough">A bound that need not be improved on.</param>
    /// <returns>A bound for all plans between <paramref name="least"/> and <paramref name="most"/>, and the split plan that has it.</returns>
    public (double Bound, double[] Lanes) Solve(int[] least, int[] most, double enough)
    {
        double left = _space.Left(least);
        Budget.SetUb((left + _links.Sum(link => _space.Costs[link] * (least[link] - _space.Least[link]))) / Money);
        foreach (int link in _links)
            _lanes[link]!.SetBounds(least[link] - _space.Least[link], most[link] - _space.Least[link]);
        while (true)
        {
            _program.Solve();
            double[] lanes = [.. least.Select((fewest, link) => _lanes[link] is { } variable ? Math.Clamp(_space.Least[link] + variable.SolutionValue(), fewest, most[link]) : fewest)];
            double bound = Certify(least, most, left), reached = _worstCase.SolutionValue() * _unit * (1 + Violation);
            double[] values = Values(lanes);
            int[] broken = [.. Enumerable.Range(0, values.Length).Where(cut => values[cut] > reached && !_isLoaded[cut]).OrderByDescending(cut => values[cut]).Take(CutsPerRound)];
            if (broken.Length == 0 || bound >= enough)
                return (bound, lanes);
            Array.ForEach(broken, Load);
        }
    }

    public void Dispose() => _program.Dispose();

    // Counts lanes from the least plan. They are whole, so none need save more than takes the cut down to the floor.
    private Cut Tighten(Cut cut, bool[] isChoice)
    {
        double height = cut.Height - cut.Links.Select((link, index) => cut.Savings[index] * _space.Least[link]).Sum();
        int[] kept = [.. Enumerable.Range(0, cut.Links.Length).Where(index => height > _floor && isChoice[cut.Links[index]])];
        return new Cut(height, Array.ConvertAll(kept, index => cut.Links[index]), Array.ConvertAll(kept, index => Math.Min(cut.Savings[index], height - _floor)));
    }

    private double[] Values(double[] lanes)
    {
        double[] values = Array.ConvertAll(_cuts, cut => cut.Height);
        foreach (int link in _links.Where(link => lanes[link] > _space.Least[link]))
        {
            (double[] savings, double added) = (_savingsByLink[link]!, lanes[link] - _space.Least[link]);
            for (int cut = 0; cut < values.Length; cut++)
                values[cut] -= savings[cut] * added;
        }

        return values;
    }

    private void Load(int cut)
    {
        Constraint row = _program.AddRow(_cuts[cut].Height / _unit, double.PositiveInfinity);
        row.SetCoefficient(_worstCase, 1);
        foreach ((int link, double saving) in _cuts[cut].Links.Zip(_cuts[cut].Savings))
            row.SetCoefficient(_lanes[link]!, saving / _unit);
        _rows.Add((cut, row));
        _isLoaded[cut] = true;
    }

    // Any weighted mean of cuts is a cut, and the best split plan against one cut is found by sorting.
    // The duals only choose the weights, so the bound does not rest on the solver's tolerances.
    private double Certify(int[] least, int[] most, double left)
    {
        (int Cut, double Weight)[] weights = [.. _rows.Select(row => (row.Cut, Weight: row.Row.DualValue())).Where(row => row.Weight > 0)];
        double total = Math.Max(1, weights.Sum(row => row.Weight)), bound = _floor;
        double[] savings = new double[least.Length];
        foreach ((int cut, double weight) in weights)
        {
            UsedCuts.Add(cut);
            bound += weight / total * (_cuts[cut].Height - _floor);
            for (int index = 0; index < _cuts[cut].Links.Length; index++)
                savings[_cuts[cut].Links[index]] += weight / total * _cuts[cut].Savings[index];
        }

        bound -= _links.Sum(link => savings[link] * (least[link] - _space.Least[link]));
        foreach (int link in Threat.ByScore([.. savings.Select((saving, link) => saving > 0 ? saving / _space.Costs[link] : 0)]))
        {
            double lanes = _space.Costs[link] > 0 ? Math.Clamp(left / _space.Costs[link], 0, most[link] - least[link]) : most[link] - least[link];
            bound -= savings[link] * lanes;
            left -= _space.Costs[link] * lanes;
        }

        return Math.Max(bound, _floor);
    }
}
