using System.Security.Cryptography;
using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;

namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>
/// A worker's part of the search by clusters. Detours that do not meet are bounded one by one, so only targets
/// whose detours meet are closed together. docs/proofs.md shows that this misses no closure.
/// </summary>
internal sealed class ClusterSearch
{
    /// <summary>With more, three targets apart from the rest would need a table too.</summary>
    public const int MostTargets = 4;

    // In the unit of TaskSizes.WorkPerSolve: about half a second.
    private const double Effort = 1e6;

    private const int MostRoughSolves = 4;

    private readonly ClusterTask _task;
    private readonly WorkContext _context;
    private readonly ClosureSolver _solver;
    private readonly DetourFlow _flow;
    private readonly ClusterDetours _detours;
    private readonly ClusterNodeBuilder _builder;
    private readonly List<ClusterBranch> _unexplored = [];
    private readonly bool _hasGapBound;
    private double _floor;
    private double _openBound = double.PositiveInfinity;

    // Only work that no cache can spare is counted, so that the result does not depend on the cache.
    private double _work;

    public ClusterSearch(ClusterTask task, WorkContext context)
    {
        _task = task;
        _context = context;
        _floor = task.Floors.Value;
        _hasGapBound = GapBound.HoldsFor(context);
        _solver = new ClosureSolver(task.Space, context);
        _flow = new DetourFlow(context.Model, _solver.Targets, task.Space.Settings) { Ends = DetourEnds.Of(context) };
        _detours = new ClusterDetours(task.Space, context, _solver, _flow);
        _builder = new ClusterNodeBuilder(task.Space, task.Size, context, _solver, _flow, _detours);
    }

    public ClusterResult Run()
    {
        foreach (ClusterBranch branch in _task.Branches)
        {
            if (_work > Effort)
                _unexplored.Add(branch);
            else if (_task.Floors.WantsCutSets || !IsOutOfBounds(branch))
                Search(branch);
        }

        return new ClusterResult(_solver.Incumbents, [.. _unexplored], _openBound);
    }

    private bool IsOutOfBounds(ClusterBranch branch) =>
        !_task.Space.PricesCutSets && _builder.CutOffBy(branch.Closed) > 0;

    private void Search(ClusterBranch branch)
    {
        ClusterNode node = branch.Range is { } begun ? Resume(branch, begun.Floors) : Begin(branch);
        ClusterRange range = branch.Range ?? new ClusterRange(0, node.Light.Length, node.Light.Length, _task.Floors);
        var scope = new Scope(node, [.. branch.Excluded, .. node.Heavy], range.Floors.Value, _flow.Save());

        // The first task only bounds and divides, since it may run in overtime.
        bool isRoot = branch is { Range: null, Closed.Links.IsEmpty: true };
        for (int first = range.First; first < range.End; first++)
        {
            if (isRoot || (_work > Effort && first > range.First))
            {
                _unexplored.Add(branch with { Range = range with { First = first } });
                return;
            }

            Add(scope, [], [first]);
        }
    }

    // Settles the branch's own closure, and gives each heavy target a branch without the heavy ones before it.
    private ClusterNode Begin(ClusterBranch branch)
    {
        long before = _detours.Work;
        ClusterNode node = _builder.Build(branch, _task.Floors);
        _work += TaskSizes.WorkPerSolve(_context.Model) + (_detours.Work - before);
        if (node.CutOff > 0)
            _solver.NoteCutOffBy(node.Closed);
        if (branch.Closed.Links.IsEmpty && node.Room > 1)
            JoinCutLinks(node);
        if (branch.Closed.Links.IsEmpty)
        {
            _openBound = new OpenBound(_task.Space, _solver, _builder.Bounds).Of(
                _flow,
                node.Bound,
                cutOff: 0,
                _solver.Targets.All,
                node.Room
            );
        }
        else if (!(_flow.Beckmann < ClusterNodeBuilder.LimitOf(node, _floor)))
        {
            Solve(node.Closed, node.Start, ClusterNodeBuilder.LimitOf(node, _floor));
        }

        foreach ((int index, int target) in node.Heavy.Index())
        {
            _unexplored.Add(
                new ClusterBranch(
                    node.Closed.With(target),
                    [.. branch.Excluded, .. node.Heavy[..index]],
                    _flow.Beckmann
                )
            );
        }

        return node;
    }

    // A first large cut set, which spares the search most of what lies beside the smaller ones.
    private void JoinCutLinks(ClusterNode node)
    {
        Closure joined = Closure.None;
        foreach (
            int target in node
                .Heavy.OrderByDescending(target => _builder.CutOffBy(Closure.None.With(target)))
                .Take(node.Room)
        )
        {
            if (_solver.Targets.Affords(_solver.Targets.CostOf(joined.With(target))))
                joined = joined.With(target);
        }

        if (_builder.CutOffBy(joined) > 0)
            _solver.NoteCutOffBy(joined);
    }

    private ClusterNode Resume(ClusterBranch branch, Floors floors)
    {
        ClusterTask alone = _task with { Branches = [branch with { Range = null }], Floors = floors };
        string key = Convert.ToHexString(SHA256.HashData(MemoryPackSerializer.Serialize(alone)));
        ClusterNode node = _context.Cached(key, () => _builder.Build(branch, floors), made => made.Bytes);
        _flow.Reset(_solver.CapacitiesUnder(node.Closed), node.Flows, node.Unserved);
        return node;
    }

    // Adds one light target, or a pair, to a light cluster that is closed in the flow. Both are given by their places.
    private void Add(Scope scope, int[] cluster, ReadOnlySpan<int> added)
    {
        _context.Cancellation.ThrowIfCancellationRequested();
        int[] places = [.. cluster, .. added];
        if (_solver.Targets.HasBudget && !_solver.Targets.Affords(_solver.Targets.CostOf(scope.ClosureOf(places))))
            return;

        DetourFlow.Mark mark = _flow.Save();
        bool isFull = places.Length == scope.Node.Room;
        bool isDetoured = TryClose(scope, added, isFull, places.Length);
        if (isDetoured && !isFull)
            Grow(scope, places);
        else if (!isDetoured && isFull)
            Settle(scope.Node, scope.ClosureOf(places));
        else if (!isDetoured)
            _unexplored.Add(new ClusterBranch(scope.ClosureOf(places), scope.Excluded, _flow.Beckmann));
        _flow.Undo(mark);
    }

    private bool TryClose(Scope scope, ReadOnlySpan<int> added, bool isFull, int count)
    {
        long before = _detours.Work;
        double limit = isFull
            ? ClusterNodeBuilder.LimitOf(scope.Node, _floor)
            : ClusterNodeBuilder.LightLimit(scope.Node, scope.Floor, scope.Empty.Beckmann, count);
        bool isDetoured = true;
        for (int i = 0; i < added.Length && isDetoured; i++)
        {
            int target = scope.Node.Light[added[i]];
            isDetoured = isFull ? _detours.TryCloseLast(target, limit) : _detours.TryCloseCheaply(target, limit);
        }

        _work += (_detours.Work - before);
        return isDetoured;
    }

    // Adds each target, and each pair, whose footprint meets the cluster's.
    private void Grow(Scope scope, int[] cluster)
    {
        ClusterNode node = scope.Node;
        double limit = ClusterNodeBuilder.LightLimit(node, scope.Floor, scope.Empty.Beckmann, cluster.Length);
        Footprint footprint = _flow.FootprintSince(scope.Empty, (double)cluster.Length / node.Room, limit);
        IEnumerable<Footprint> alone = cluster.Select(place => node.Singles!.Clusters[place].Footprint);
        foreach (int place in node.Singles!.Meeting(alone.Append(footprint)))
        {
            if (!cluster.Contains(place) && (node.LastOf([.. cluster, place]) ?? place) == place)
                Add(scope, cluster, [place]);
        }

        if (node.Pairs is not { } pairs || cluster.Length != 2)
            return;

        // Each of two pairs meets the other, so one of them is enough.
        foreach (int[] pair in pairs.Meeting(footprint).Select(index => pairs.Clusters[index].Targets))
        {
            if (pair[0] > cluster[0] && !pair.Contains(cluster[1]) && node.LastOf([.. cluster, .. pair]) is null)
                Add(scope, cluster, pair);
        }
    }

    // For a closure of full size that no detour dismisses.
    private void Settle(ClusterNode node, Closure closure)
    {
        _work += 0.1 * TaskSizes.WorkPerSolve(_context.Model);
        double cutOff = _task.Space.Settings.PricesUnservedTrips ? 0 : _solver.NoteCutOffBy(closure);
        if (cutOff > 0 && !_task.Space.PricesCutSets)
            return;

        // The node's lines are of the trips that it serves, so they do not bound a closure that serves fewer.
        double limit = cutOff == node.CutOff ? ClusterNodeBuilder.LimitOf(node, _floor) : double.NegativeInfinity;
        Solve(closure, node.Start, limit);
    }

    // Solves the closure ever more closely until a bound dismisses it, or else in full.
    private void Solve(Closure closure, WarmStart start, double limit)
    {
        double[] capacities = _solver.Targets.CapacitiesUnder(closure);
        StoppingRule rule = ClusterNodeBuilder.Rough with { Target = limit };
        for (int attempt = 0; attempt < MostRoughSolves; attempt++)
        {
            _work += 0.4 * TaskSizes.WorkPerSolve(_context.Model);
            SolveSummary summary = _solver.Kernel.Solve(capacities, rule, start, _context.Cancellation);
            if (_task.Space.Settings.Beckmann(summary) < limit)
                return;
            if (!_hasGapBound)
                break;
            var bound = GapBound.Of(_task.Space, summary, _solver.Kernel, capacities);
            if (bound.ValueAtMost < _floor)
                return;

            // A rough flow may be far above the equilibrium's value, so it gets one closer look in any case.
            double? gap = bound.GapToDismiss(_floor, _task.Space.Settings.Gap)
                ?? (attempt == 0 ? bound.Gap / 30 : null);
            if (!(gap > _task.Space.Settings.Gap))
                break;
            start = _solver.Kernel.SaveWarmStart();
            rule = new StoppingRule(gap.Value) { Target = limit };
        }

        _work += 2 * TaskSizes.WorkPerSolve(_context.Model);
        _solver.SolveAnyway(closure);
        _floor = Math.Max(_floor, _solver.Incumbents.LeastListed());
    }

    /// <param name="Excluded">For the branch of a heavy cluster.</param>
    /// <param name="Floor">That which decides what is light.</param>
    /// <param name="Empty">The node's own flow.</param>
    private sealed record Scope(ClusterNode Node, int[] Excluded, double Floor, DetourFlow.Mark Empty)
    {
        public Closure ClosureOf(int[] places) =>
            places.Aggregate(Node.Closed, (closure, place) => closure.With(Node.Light[place]));
    }
}
