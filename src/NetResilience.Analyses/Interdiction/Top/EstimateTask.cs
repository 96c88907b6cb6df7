using MemoryPack;
using NetResilience.Analyses.Interdiction.Exact;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;

namespace NetResilience.Analyses.Interdiction.Top;

/// <summary>What is known of a link's network robustness index without a full solve.</summary>
/// <param name="Nri">An estimate; NaN for a link that cuts trips off, and infinite if no detour was found.</param>
/// <param name="AtMost">A proven bound on it.</param>
[MemoryPackable]
internal sealed partial record LinkEstimate(int Link, double CutOffDemand, double Nri, double AtMost);

/// <summary>Estimates links by a detour of their traffic, or by a rough equilibrium.</summary>
/// <param name="RoughGap">Zero for detours.</param>
[MemoryPackable]
internal sealed partial record EstimateTask(SearchSpace Space, int[] Links, double RoughGap)
{
    private static readonly (int Portions, int? Junctions)[] Detours = [(2, null), (8, null), (4, 0), (8, 2), (16, 6)];

    public static TaskKind<EstimateTask, LinkEstimate[]> Kind { get; } =
        new("link-estimate/1", (task, context) => task.Run(context));

    private LinkEstimate[] Run(WorkContext context)
    {
        var solver = new ClosureSolver(Space, context);
        if (RoughGap > 0)
        {
            bool hasGapBound = GapBound.HoldsFor(context);
            return Array.ConvertAll(Links, link => ByRoughSolve(link, solver, hasGapBound, context.Cancellation));
        }

        var bounds = new ValueBoundBuilder(Space.Settings, context);
        double penalty = new OpenBound(Space, solver, bounds).PriceOf(cutOff: 0);
        ValueBound bound = bounds.Undamaged(penalty, Space.Value(solver.Baseline.Summary));
        var flow = new DetourFlow(context.Model, solver.Targets, Space.Settings) { Ends = DetourEnds.Of(context) };
        flow.Reset(context.Model.Network.Capacities(), solver.Baseline.Flows, solver.Baseline.Summary.UnservedDemand);
        return Array.ConvertAll(Links, link =>
        {
            context.Cancellation.ThrowIfCancellationRequested();
            return ByDetour(link, solver, flow, bound);
        });
    }

    private LinkEstimate ByDetour(int link, ClosureSolver solver, DetourFlow flow, ValueBound bound)
    {
        // An equilibrium that does not use the link stays one without it.
        if (solver.Targets.LinksOf(link).All(member => solver.Baseline.Flows[member] == 0))
            return new LinkEstimate(link, Space.PricesCutSets ? solver.CutOffBy(Closure.None.With(link)) : 0, 0, 0);

        DetourFlow.Mark mark = flow.Save();
        double beckmann = double.PositiveInfinity;
        double nri = double.PositiveInfinity;
        foreach ((int portions, int? junctions) in Detours)
        {
            if (!flow.TryClose(link, portions, beckmann, junctions))
                continue;
            beckmann = flow.Beckmann;
            nri = Math.Max(flow.TimeAddedSince(mark), beckmann - mark.Beckmann);
            flow.Undo(mark);
        }

        bool mayCut = Space.PricesCutSets || double.IsPositiveInfinity(beckmann);
        double cutOff = mayCut ? solver.CutOffBy(Closure.None.With(link)) : 0;
        if (cutOff > 0 && !Space.PricesCutSets)
            return new LinkEstimate(link, cutOff, double.NaN, double.NaN);
        return new LinkEstimate(link, cutOff, nri, bound.ValueAtMost(beckmann) - Space.Value(solver.Baseline.Summary));
    }

    private LinkEstimate ByRoughSolve(int link, ClosureSolver solver, bool hasGapBound, CancellationToken cancellation)
    {
        double[] capacities = solver.CapacitiesUnder(Closure.None.With(link));
        SolveSummary summary = solver.Kernel.Solve(
            capacities,
            new StoppingRule(RoughGap),
            solver.Baseline.Start,
            cancellation
        );
        double undamaged = Space.Value(solver.Baseline.Summary);
        double atMost = hasGapBound
            ? GapBound.Of(Space, summary, solver.Kernel, capacities).ValueAtMost
            : double.PositiveInfinity;
        return new LinkEstimate(
            link,
            summary.CutOffDemand - solver.Baseline.Summary.CutOffDemand,
            Space.Value(summary) - undamaged,
            atMost - undamaged
        );
    }
}
