using NetResilience.Analyses.Expansion.Adversary;

namespace NetResilience.Analyses.Expansion.Planning;

/// <summary>Branch and bound on the lanes of each link, lowest bound first. Its plans are by column of the <see cref="CutTable"/>.</summary>
internal sealed class MasterSearch
{
    /// <summary>A plan counts as better if it is below the best by this share.</summary>
    public const double Tolerance = 1e-8;

    private const int MostPlans = 4;
    private const int BranchesPerPolish = 32;
    private const double Whole = 1e-7;

    private readonly MasterTask _task;
    private readonly CutTable _table;
    private readonly HashSet<int[]> _seen;
    private readonly List<(int[] Plan, double Value)> _found = [];
    private readonly PriorityQueue<Branch?, double> _open = new();

    // By column, down and up: how far branches have raised the bound, and how far they moved the lanes for it.
    private readonly (double Gain, double Moved)[,] _record;
    private double _enough;

    public MasterSearch(MasterTask task)
    {
        (_task, _table, _enough) = (task, new CutTable(task), task.Cutoff * (1 - Tolerance));
        _seen = new(
            task.Tried.Select(plan => Array.ConvertAll(_table.Links, link => plan[link] - task.Space.Least[link])),
            SequenceEquality.Comparer
        );
        _record = new (double, double)[_table.Links.Length, 2];
    }

    private double LowestOpen => _open.TryPeek(out _, out double bound) ? bound : double.PositiveInfinity;

    public Proposal Run(CancellationToken cancellation)
    {
        var relaxation = new MasterRelaxation(_table, _task.Cutoff);
        var used = new SortedSet<int>();
        double[]? relaxed = null;
        _open.Enqueue(null, _task.Floor);
        for (int solved = 0; solved < _task.Branches && LowestOpen < _enough; solved++)
        {
            cancellation.ThrowIfCancellationRequested();
            _open.TryDequeue(out Branch? branch, out double inherited);
            if (Ranges(branch) is not var (least, most))
                continue;
            (double[] lanes, (int Cut, double Weight)[] weights) = relaxation.Solve(least, most, _enough);
            double bound = Math.Max(inherited, _table.Bound(weights, least, most));
            used.UnionWith(weights.Select(cut => cut.Cut));
            relaxed ??= lanes;
            if (branch is { Moved: > Whole })
                Note(branch, bound - inherited);
            if (bound >= _enough)
                continue;
            int[] rounded = Round(lanes, least);
            if (solved % BranchesPerPolish == 0)
                Consider(_table.Polish(rounded));
            Consider(rounded);
            Split(branch, least, most, lanes, bound);
        }

        int[][] plans =
        [
            .. _found
                .OrderBy(found => found.Value)
                .Take(MostPlans)
                .Select(found =>
                    Array.ConvertAll(ByLink(found.Plan.Select(lanes => (double)lanes)), lanes => (int)lanes)
                ),
        ];
        return new Proposal(
            plans,
            Math.Max(_task.Floor, Math.Min(LowestOpen, _enough)),
            ByLink(relaxed ?? []),
            [.. used],
            LowestOpen >= _enough
        );
    }

    private double[] ByLink(IEnumerable<double> byColumn)
    {
        double[] added = Array.ConvertAll(_task.Space.Least, lanes => (double)lanes);
        foreach ((int link, double lanes) in _table.Links.Zip(byColumn))
            added[link] += lanes;
        return added;
    }

    // Null if no plan in the branch can be paid for.
    private (int[] Least, int[] Most)? Ranges(Branch? branch)
    {
        int[] least = new int[_table.Most.Length],
            most = [.. _table.Most];
        for (; branch is not null; branch = branch.Parent)
        {
            if (branch.IsUp)
                least[branch.Column] = Math.Max(least[branch.Column], branch.Lanes);
            else
                most[branch.Column] = Math.Min(most[branch.Column], branch.Lanes);
        }

        double left = _table.Left(least);
        for (int column = 0; column < most.Length; column++)
            most[column] = _table.Costs[column] > left ? least[column] : most[column];
        return left >= 0 ? (least, most) : null;
    }

    private int[] Round(double[] lanes, int[] least)
    {
        int[] plan = Array.ConvertAll(lanes, added => (int)(added + Whole));
        if (_table.Left(plan) < 0)
            return least;
        double left = _table.Left(plan);
        foreach (
            int column in Threat
                .ByScore(Array.ConvertAll(lanes, added => added - (int)(added + Whole) - Whole))
                .Where(column => _table.Costs[column] <= left)
        )
        {
            plan[column]++;
            left -= _table.Costs[column];
        }

        return plan;
    }

    private void Consider(int[] plan)
    {
        double value = _table.ValueOf(plan);
        if (value >= _task.Cutoff * (1 - Tolerance) || !_seen.Add(plan))
            return;
        _found.Add((plan, value));
        _enough = Math.Min(_enough, value * (1 - Tolerance));
    }

    private void Note(Branch branch, double gain)
    {
        ref (double Gain, double Moved) record = ref _record[branch.Column, branch.IsUp ? 1 : 0];
        record = (record.Gain + gain, record.Moved + branch.Moved);
    }

    // A column without a record looks promising, so that it gets one.
    private double ExpectedGain(int column, int side, double moved) =>
        moved
        * (
            _record[column, side] is (double gain, > 0 and double total)
                ? gain / total + Tolerance * _task.Cutoff
                : 0.01 * _task.Cutoff
        );

    // A whole solution may be a plan that was tried, so the branch is split even then, down to single plans.
    private void Split(Branch? branch, int[] least, int[] most, double[] lanes, double bound)
    {
        (int chosen, (double, double) best) = (-1, default);
        for (int column = 0; column < lanes.Length; column++)
        {
            if (most[column] == least[column])
                continue;
            double part = lanes[column] - Math.Floor(lanes[column]);
            (double, double) promise = (
                part is > Whole and < 1 - Whole ? ExpectedGain(column, 0, part) * ExpectedGain(column, 1, 1 - part) : 0,
                lanes[column] - least[column]
            );
            if (chosen < 0 || promise.CompareTo(best) > 0)
                (chosen, best) = (column, promise);
        }

        if (chosen < 0)
            return;
        int below = Math.Min((int)lanes[chosen], most[chosen] - 1);
        _open.Enqueue(new Branch(branch, chosen, IsUp: false, below, lanes[chosen] - below), bound);
        _open.Enqueue(new Branch(branch, chosen, IsUp: true, below + 1, below + 1 - lanes[chosen]), bound);
    }

    /// <summary>At least, or at most, so many lanes in a column.</summary>
    /// <param name="Moved">How far that is from the parent's solution.</param>
    private sealed record Branch(Branch? Parent, int Column, bool IsUp, int Lanes, double Moved);
}
