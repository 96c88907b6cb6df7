using System.Collections.Immutable;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Search;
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
    // In the unit of TaskSizes.WorkPerSolve.
    private const double MostWorkForEachTarget = 1e9;

    /// <summary>False if an equilibrium for each target would take many minutes.</summary>
    public bool CanSolveEachTarget => Targets.All.Length * TaskSizes.WorkPerSolve(Model) <= MostWorkForEachTarget;

    /// <summary>The most targets in a closure.</summary>
    public int Size { get; init; } = Targets.MostClosed(Rules.Closures);

    public ClosureOutcome NothingClosed =>
        new(
            Closure.None,
            Space.Value(Undamaged.Summary),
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

    /// <summary>Why a proof under these rules needs a time limit; null if it does not.</summary>
    public static FieldText? WhyEndless(Network network, ClosureRules rules, bool hasBound)
    {
        double count = new Targets(network, SearchSpace.Of(rules)).CountClosures(rules.Closures);
        return SearchSize.WhyEndless(count, hasBound, "sets of closures", heuristic: "grasp");
    }

    public ClosureEvaluator NewEvaluator(int listLength = Grasp.ListLength) =>
        new(Model, Space, Size, listLength, Context);

    /// <summary>The flows under a closure, bit-identical to those of the search.</summary>
    public Task<AssignResult> SolveAsync(Closure closure)
    {
        var task = new AssignTask(Space.Settings, Targets.CapacitiesUnder(closure), FromBaseline: true);
        return Context.RunAsync(AssignTask.Kind, Model, task);
    }

    /// <summary>Cut sets as results give them: with all their links, and the travel time of the other trips.</summary>
    public async Task<ImmutableArray<CutSet>> DescribeAsync(IReadOnlyList<CutSet> cutSets)
    {
        Damage DamageOf(CutSet cutSet)
        {
            IEnumerable<int> links = Targets.Expand(cutSet.Closure).Links;
            return Damage.Of(Model.Network, links.Select(link => new LinkDamage(link, Targets.DamagedCapacity(link))));
        }

        IEnumerable<Damage[]> batches = cutSets.Select(DamageOf).Chunk(TaskSizes.SolvesPerTask(Model, cutSets.Count));
        IEnumerable<ScenarioTask> tasks = batches.Select(batch => new ScenarioTask(Space.Settings, batch));
        List<ScenarioOutcome> outcomes = await Context
            .WithOvertime()
            .GatherAsync(ScenarioTask.Kind, Model, tasks, "cut sets", cutSets.Count)
            .ConfigureAwait(false);

        CutSet Describe(CutSet cutSet, int index) =>
            Targets.Expand(cutSet) with
            {
                TotalTravelTime = outcomes.ElementAtOrDefault(index)?.TotalTravelTime,
            };
        return [.. cutSets.Select(Describe)];
    }

    /// <summary>What the rules allow, but the user may not have meant.</summary>
    public IEnumerable<string> RuleWarnings()
    {
        if (Targets.All.Length == 0 && Targets.HasBudget)
            yield return "the budget pays for no closure";

        int[] ambiguous = [.. Targets.AmbiguousLinks()];
        if (ambiguous.Length > 0)
        {
            yield return $"{ambiguous.Length} parallel links, such as "
                + $"{Model.Network.Links[ambiguous[0]].Id}, belong to no declared "
                + "two-way road; each is paired with the opposite link most like it in length, time and capacity";
        }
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
        warnings.AddRange(CommonWarnings.LooseGap(Rules.Gap));
        return (unconverged == 0, isTight && unconverged == 0);
    }
}
