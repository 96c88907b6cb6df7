namespace NetResilience.Analyses.Expansion.Benders;

/// <summary>
/// Solves the master problem by branch and bound on the lanes of each link, lowest bound first. Its plans are by
/// column of the <see cref="CutTable"/>.
/// </summary>
internal sealed class MasterBranchAndBound
{
    /// <summary>A plan counts as better if it is below the best by this share.</summary>
    public const double Tolerance = 1e-8;

    private const int MaxPlans = 4;
    private const int BranchesPerLocalSearch = 32;
    private const double Integrality = 1e-7;

    private readonly MasterTask _task;
    private readonly CutTable _table;
    private readonly MasterRelaxation _relaxation;
    private readonly HashSet<int[]> _seen;
    private readonly List<(int[] Plan, double Value)> _found = [];
    private readonly SortedSet<int> _usedCuts = [];

    // The root is null.
    private readonly PriorityQueue<Branch?, double> _open = new();

    // By column, how far branches have raised the bound, and how far they moved the lanes for it.
    private readonly (double Gain, double Moved)[] _downPseudoCosts;
    private readonly (double Gain, double Moved)[] _upPseudoCosts;
    private double _cutoff;
    private double[]? _rootSolution;

    public MasterBranchAndBound(MasterTask task)
    {
        _task = task;
        _table = new CutTable(task);
        _relaxation = new MasterRelaxation(_table, task.Cutoff);
        _cutoff = task.Cutoff * (1 - Tolerance);
        _seen = new HashSet<int[]>(task.Tried.Select(ByColumn), SequenceEquality.Comparer);
        _downPseudoCosts = new (double, double)[_table.Links.Length];
        _upPseudoCosts = new (double, double)[_table.Links.Length];
    }

    private double LowestOpen => _open.TryPeek(out _, out double bound) ? bound : double.PositiveInfinity;

    public MasterSolution Run(CancellationToken cancellation)
    {
        _open.Enqueue(null, _task.LowerBound);
        for (int solved = 0; solved < _task.Branches && LowestOpen < _cutoff; solved++)
        {
            cancellation.ThrowIfCancellationRequested();
            _open.TryDequeue(out Branch? branch, out double parentBound);
            SolveBranch(branch, parentBound, withLocalSearch: solved % BranchesPerLocalSearch == 0);
        }

        IEnumerable<int[]> best = _found.OrderBy(found => found.Value).Take(MaxPlans).Select(found => found.Plan);
        return new MasterSolution(
            Plans: [.. best.Select(ByLink)],
            Bound: Math.Max(_task.LowerBound, Math.Min(LowestOpen, _cutoff)),
            Relaxed: ByLink(_rootSolution ?? []),
            UsedCuts: [.. _usedCuts],
            IsComplete: LowestOpen >= _cutoff
        );
    }

    private void SolveBranch(Branch? branch, double parentBound, bool withLocalSearch)
    {
        (int[] least, int[] most) = Ranges(branch);
        if (_table.BudgetLeft(least) < 0)
            return;

        (double[] lanes, (int Cut, double Weight)[] weights) = _relaxation.Solve(least, most, _cutoff);
        double bound = Math.Max(parentBound, _table.Bound(weights, least, most));
        _usedCuts.UnionWith(weights.Select(cut => cut.Cut));
        _rootSolution ??= lanes;
        if (branch is { Moved: > Integrality })
            UpdatePseudoCost(branch, bound - parentBound);
        if (bound >= _cutoff)
            return;

        int[] rounded = Round(lanes, least);
        if (withLocalSearch)
            Consider(_table.LocalSearch(rounded));
        Consider(rounded);
        Split(branch, least, most, lanes, bound);
    }

    private int[] ByColumn(int[] plan) =>
        Array.ConvertAll(_table.Links, link => plan[link] - _task.Space.MinAdded[link]);

    private int[] ByLink(int[] byColumn)
    {
        int[] added = [.. _task.Space.MinAdded];
        foreach ((int link, int lanes) in _table.Links.Zip(byColumn))
            added[link] += lanes;
        return added;
    }

    private double[] ByLink(double[] byColumn)
    {
        double[] added = Array.ConvertAll(_task.Space.MinAdded, lanes => (double)lanes);
        foreach ((int link, double lanes) in _table.Links.Zip(byColumn))
            added[link] += lanes;
        return added;
    }

    // A column whose next lane cannot be paid for is fixed at its least.
    private (int[] Least, int[] Most) Ranges(Branch? leaf)
    {
        int[] least = new int[_table.Most.Length];
        int[] most = [.. _table.Most];
        for (Branch? branch = leaf; branch is not null; branch = branch.Parent)
        {
            if (branch.IsUp)
                least[branch.Column] = Math.Max(least[branch.Column], branch.Lanes);
            else
                most[branch.Column] = Math.Min(most[branch.Column], branch.Lanes);
        }

        double left = _table.BudgetLeft(least);
        for (int column = 0; column < most.Length; column++)
        {
            if (_table.Costs[column] > left)
                most[column] = least[column];
        }

        return (least, most);
    }

    // Rounds down, and then up again by largest fraction as far as the budget goes.
    private int[] Round(double[] lanes, int[] least)
    {
        int[] plan = Array.ConvertAll(lanes, added => (int)(added + Integrality));
        double left = _table.BudgetLeft(plan);
        if (left < 0)
            return least;

        double[] fractions = [.. lanes.Zip(plan, (added, whole) => added - whole - Integrality)];
        foreach (int column in Indices.ByScore(fractions))
        {
            if (_table.Costs[column] > left)
                continue;
            plan[column]++;
            left -= _table.Costs[column];
        }

        return plan;
    }

    private void Consider(int[] plan)
    {
        double value = _table.ValueOf(plan);
        if (value >= _task.Cutoff * (1 - Tolerance) || _seen.Contains(plan))
            return;
        _seen.Add(plan);
        _found.Add((plan, value));
        _cutoff = Math.Min(_cutoff, value * (1 - Tolerance));
    }

    private void UpdatePseudoCost(Branch branch, double gain)
    {
        (double Gain, double Moved)[] pseudoCosts = branch.IsUp ? _upPseudoCosts : _downPseudoCosts;
        pseudoCosts[branch.Column].Gain += gain;
        pseudoCosts[branch.Column].Moved += branch.Moved;
    }

    // A column without a pseudo-cost looks promising, so that it gets one.
    private double GainPerLane((double Gain, double Moved) pseudoCost) =>
        pseudoCost.Moved > 0 ? pseudoCost.Gain / pseudoCost.Moved + Tolerance * _task.Cutoff : 0.01 * _task.Cutoff;

    // The product of the gains that the two branches are expected to make.
    private double BranchingScore(int column, double lanes)
    {
        double fraction = lanes - Math.Floor(lanes);
        if (fraction is <= Integrality or >= 1 - Integrality)
            return 0;
        double down = fraction * GainPerLane(_downPseudoCosts[column]);
        double up = (1 - fraction) * GainPerLane(_upPseudoCosts[column]);
        return down * up;
    }

    // Ties go to the column with most lanes above its least. Returns -1 if all columns are fixed.
    private int BranchingColumn(int[] least, int[] most, double[] lanes)
    {
        int chosen = -1;
        (double, double) best = default;
        for (int column = 0; column < lanes.Length; column++)
        {
            if (most[column] == least[column])
                continue;
            (double, double) rank = (BranchingScore(column, lanes[column]), lanes[column] - least[column]);
            if (chosen < 0 || rank.CompareTo(best) > 0)
            {
                chosen = column;
                best = rank;
            }
        }

        return chosen;
    }

    // An integer solution may be a plan that was tried, so the branch is split even then, down to single plans.
    private void Split(Branch? branch, int[] least, int[] most, double[] lanes, double bound)
    {
        int column = BranchingColumn(least, most, lanes);
        if (column < 0)
            return;
        int below = Math.Min((int)lanes[column], most[column] - 1);
        _open.Enqueue(new Branch(branch, column, IsUp: false, below, lanes[column] - below), bound);
        _open.Enqueue(new Branch(branch, column, IsUp: true, below + 1, below + 1 - lanes[column]), bound);
    }

    /// <summary>At least, or at most, so many lanes in a column.</summary>
    /// <param name="Moved">How far that is from the parent's solution.</param>
    private sealed record Branch(Branch? Parent, int Column, bool IsUp, int Lanes, double Moved);
}
