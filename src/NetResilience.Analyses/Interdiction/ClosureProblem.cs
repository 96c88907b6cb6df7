using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// A model under closure rules, with its undamaged equilibrium: where interdiction and fortification start.
/// </summary>
internal sealed record ClosureProblem(
    TrafficModel Model,
    ClosureRules Rules,
    SearchSpace Space,
    Targets Targets,
    AssignResult Undamaged,
    AnalysisContext Context
)
{
    /// <summary>The most targets in a closure.</summary>
    public int Size { get; } = Targets.MostClosed(Rules.Closures);

    public ClosureOutcome NothingClosed =>
        new(
            Closure.None,
            Space.Settings.Value(Undamaged.Summary),
            Undamaged.Summary.TotalTravelTime,
            Undamaged.Summary.UnservedDemand
        );

    public static async Task<ClosureProblem> OpenAsync(TrafficModel model, ClosureRules rules, AnalysisContext context)
    {
        var space = SearchSpace.Of(rules);
        var targets = new Targets(model.Network, space);
        context.Report("undamaged", 0, 1);
        var task = new AssignTask(space.Settings, model.Network.Capacities(), FromBaseline: true);
        AssignResult undamaged = await context.RunAsync(AssignTask.Kind, model, task).ConfigureAwait(false);
        return new ClosureProblem(model, rules, space, targets, undamaged, context);
    }

    public ClosureEvaluator NewEvaluator(int listLength = Grasp.ListLength) =>
        new(Model, Space, Size, listLength, Context);

    /// <summary>The flows under a closure, bit-identical to those of the search.</summary>
    public Task<AssignResult> SolveAsync(Closure closure)
    {
        var task = new AssignTask(Space.Settings, Targets.CapacitiesUnder(closure), FromBaseline: true);
        return Context.RunAsync(AssignTask.Kind, Model, task);
    }

    /// <summary>
    /// Whether the values of a search are accurate enough to prove anything. Where they are not, says why in
    /// <paramref name="warnings"/>.
    /// </summary>
    /// <param name="wantsProof">False for a heuristic, which loses nothing by a loose gap.</param>
    public (bool Converged, bool IsTight) Accuracy(long unconverged, bool wantsProof, List<string> warnings)
    {
        unconverged = Math.Max(unconverged, Undamaged.Summary.StopReason == StopReason.Converged ? 0 : 1);
        bool isTight = Rules.Gap <= InterdictionAnalysis.LoosestGapForProof;
        if (unconverged > 0)
            warnings.Add(CommonWarnings.Stalled(unconverged));
        if (wantsProof && !isTight)
            warnings.Add(CommonWarnings.TooLooseToProve("which closure is worst"));
        return (unconverged == 0, isTight && unconverged == 0);
    }
}
