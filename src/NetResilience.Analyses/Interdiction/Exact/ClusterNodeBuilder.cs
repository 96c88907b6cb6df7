using NetResilience.Analyses.Work;
using NetResilience.Assignment;

namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>Makes the node of a branch, as a pure function of the branch and the floors.</summary>
internal sealed class ClusterNodeBuilder(
    SearchSpace space,
    int size,
    WorkContext context,
    ClosureSolver solver,
    DetourFlow flow,
    ClusterDetours detours
)
{
    private readonly Targets _targets = solver.Targets;

    /// <summary>Enough for a flow that is near the least in Beckmann's function.</summary>
    public static StoppingRule Rough { get; } = new(3e-3) { MaxIterations = 8 };

    public ValueBoundBuilder Bounds { get; } = new(space.Settings, context);

    /// <summary>A flow below this dismisses a closure. A cut set has no value, so any flow dismisses it.</summary>
    public static double LimitOf(ClusterNode node, double floor) =>
        node.IsCut ? double.PositiveInfinity : node.Bound.BeckmannLimit(floor);

    /// <summary>A cluster of so many targets is light if its detours stay below this.</summary>
    /// <param name="beckmann">Of the node's own flow.</param>
    public static double LightLimit(ClusterNode node, double floor, double beckmann, int count)
    {
        double limit = LimitOf(node, floor);
        return limit > beckmann ? beckmann + (limit - beckmann) * count / node.Room : double.NegativeInfinity;
    }

    /// <summary>Zero where any trip may go unserved, since a cut set is then a closure like any other.</summary>
    public double CutOffBy(Closure closure) => space.Settings.PricesUnservedTrips ? 0 : solver.CutOffBy(closure);

    /// <summary>Leaves the node's flow in the <see cref="DetourFlow"/>.</summary>
    public ClusterNode Build(ClusterBranch branch, Floors floors)
    {
        double cutOff = CutOffBy(branch.Closed);
        bool isCut = cutOff > 0 && !space.PricesCutSets;
        double[] capacities = _targets.CapacitiesUnder(branch.Closed);
        SolveSummary summary = solver.Kernel.Solve(capacities, Rough, solver.Baseline.Start, context.Cancellation);
        WarmStart start = solver.Kernel.SaveWarmStart();
        ValueBound bound = BoundAt(capacities, start, cutOff, floors.Value);
        var node = new ClusterNode(branch.Closed, cutOff, isCut, size - branch.Closed.Links.Length, bound)
        {
            Start = start,
            Flows = solver.Kernel.Flows.ToArray(),
            Unserved = summary.UnservedDemand,
        };
        flow.Reset(capacities, node.Flows, node.Unserved);
        int[] open = OpenTargets(node, branch.Excluded, floors);
        return node.Room == 1 ? node with { Light = open } : WithClusters(node, open, floors.Value);
    }

    private ValueBound BoundAt(double[] capacities, WarmStart start, double cutOff, double floor)
    {
        double penalty = new OpenBound(space, solver, Bounds).PriceOf(cutOff);
        if (cutOff <= 0)
            return Bounds.Undamaged(penalty, floor);
        var withoutLines = ValueBound.WithoutLines(penalty);
        return space.PricesCutSets ? Bounds.Tighten(withoutLines, capacities, start, floor) : withoutLines;
    }

    // Busiest first. A further target cuts off no more trips than it carries, which leaves few beside a cut set.
    private int[] OpenTargets(ClusterNode node, int[] excluded, Floors floors)
    {
        double FlowOn(int target) => _targets.LinksOf(target).Sum(link => node.Flows[link]);
        double spent = _targets.CostOf(node.Closed);
        int[] open =
        [
            .. _targets
                .All.Except(excluded)
                .Except(node.Closed.Links)
                .Where(target => _targets.Affords(spent + _targets.CostOf(target)))
                .OrderByDescending(FlowOn),
        ];
        if (!node.IsCut)
            return open;

        double others = node.CutOff + open.Take(node.Room - 1).Sum(FlowOn);
        return Array.FindAll(open, target => (others + FlowOn(target)) * (1 + 1e-9) >= floors.CutOff);
    }

    private ClusterNode WithClusters(ClusterNode node, int[] open, double floor)
    {
        DetourFlow.Mark mark = flow.Save();
        double LimitFor(int count) => LightLimit(node, floor, mark.Beckmann, count);
        List<int> heavy = [];
        List<Cluster> light = [];
        foreach (int target in open)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if (detours.TryCloseCheaply(target, LimitFor(1)))
                light.Add(new Cluster([target], flow.FootprintSince(mark, 1.0 / node.Room, LimitFor(1))));
            else
                heavy.Add(target);
            flow.Undo(mark);
        }

        var singles = new ClusterTable(light, node.Flows.Length);
        node = node with
        {
            Heavy = [.. heavy],
            Light = [.. light.Select(cluster => cluster.Targets[0])],
            Singles = singles,
            Neighbours = [.. light.Select(cluster => singles.Meeting(cluster.Footprint))],
        };
        return node.Room < ClusterSearch.MostTargets
            ? node
            : node with
            {
                Pairs = new ClusterTable(LightPairs(node, LimitFor(1), LimitFor(2)), node.Flows.Length),
            };
    }

    // Closed in the order, and under the limits, of the search itself, which so finds the same ones heavy.
    private List<Cluster> LightPairs(ClusterNode node, double singleLimit, double pairLimit)
    {
        DetourFlow.Mark empty = flow.Save();
        List<Cluster> pairs = [];
        for (int first = 0; first < node.Light.Length; first++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            detours.TryCloseCheaply(node.Light[first], singleLimit);
            DetourFlow.Mark mark = flow.Save();
            foreach (int second in node.Neighbours[first].Where(second => second > first))
            {
                if (detours.TryCloseCheaply(node.Light[second], pairLimit))
                    pairs.Add(new Cluster([first, second], flow.FootprintSince(empty, 2.0 / node.Room, pairLimit)));
                flow.Undo(mark);
            }

            flow.Undo(empty);
        }

        return pairs;
    }
}
