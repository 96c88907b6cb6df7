using System.Collections.Immutable;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Interdiction.Exact;
using NetResilience.Analyses.Search;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// Finds the links whose closure most raises total travel time at user equilibrium (Starita and Scaparra 2020).
/// </summary>
public static class InterdictionAnalysis
{
    /// <summary>Values from a looser gap than this are too rough to be called bounds.</summary>
    public const double LoosestGapForProof = SolveSettings.LoosestGapForProof;

    // With an unserved cost, listing every cut set takes a search of its own, which is made up to this many sets.
    private const double MostSetsForCutSets = 1e6;

    /// <summary>Why the search needs a time limit; null if it can end by itself.</summary>
    public static FieldText? WhyEndless(Network network, InterdictionOptions options) =>
        options.Method is InterdictionMethod.Exact or InterdictionMethod.Enumerate
            ? ClosureProblem.WhyEndless(network, options, hasBound: options.Method == InterdictionMethod.Exact)
            : null;

    /// <exception cref="InputException">The search cannot end, and nothing can stop it.</exception>
    public static async Task<InterdictionResult> RunAsync(
        TrafficModel model,
        InterdictionOptions options,
        AnalysisContext context
    )
    {
        SearchSize.RefuseEndless(WhyEndless(model.Network, options), context);
        ClosureProblem problem = await ClosureProblem.OpenAsync(model, options, context).ConfigureAwait(false);
        var incumbents = Incumbents.Empty(options.Keep);
        incumbents.Add(problem.NothingClosed);
        ClosureEvaluator evaluator = problem.NewEvaluator();
        SearchOutcome search = await SearchAsync(problem, options.Method, evaluator, incumbents).ConfigureAwait(false);

        var warnings = new List<string>();
        RankingComparison[]? comparison = [];
        if (!search.IsFinished)
            warnings.Add("the time limit ended the search; the result is the worst closure found until then");
        else if (options.CompareWithRankings)
            comparison = await Rankings.CompareAsync(problem, evaluator).ConfigureAwait(false);
        if (comparison is null)
            warnings.Add("the time limit left no time to compare the result with the rankings");
        else if (comparison.Length > 0 && Rankings.AreScreened(problem))
            warnings.Add("the rankings in the comparison come from screening the links, and may miss one");

        // What the comparison turns up counts for GRASP. Greedy is a baseline, and stays as the paper has it.
        if (options.Method == InterdictionMethod.Grasp)
            incumbents.Merge(evaluator.Incumbents);
        ClosureOutcome worst = incumbents.Worst[0];
        if (comparison is [.., RankingComparison last])
            comparison[^1] = last with { Found = problem.Targets.Expand(worst) };
        Task<AssignResult> solving = problem.SolveAsync(worst.Closure);
        ImmutableArray<CutSet> cutSets = await problem.DescribeAsync(incumbents.CutSets).ConfigureAwait(false);
        AssignResult damaged = await solving.ConfigureAwait(false);

        bool wantsProof = options.Method is InterdictionMethod.Enumerate or InterdictionMethod.Exact;
        (bool converged, bool isTight) = problem.Accuracy(incumbents.Unconverged, wantsProof, warnings);
        return new InterdictionResult
        {
            Status = ResultStatuses.Of(isComplete: search.IsFinished && converged, isProven: wantsProof && isTight),
            Best = [.. incumbents.Worst.Select(problem.Targets.Expand)],
            CutSets = cutSets,
            CutSetsAreComplete = search.HasAllCutSets,
            Undamaged = problem.Undamaged,
            Damaged = damaged,
            Cost = problem.Targets.CostOf(worst.Closure),
            SetsSolved = incumbents.SetsSolved,
            ShareSettled = options.Method == InterdictionMethod.Exact ? search.Proof?.ShareSettled : null,
            Comparison = [.. comparison ?? []],
            LowerBound = damaged.Summary.RelativeGap <= LoosestGapForProof ? worst.Value : null,
            UpperBound = isTight ? UpperBound(worst, search.Proof) : null,
            Warnings = [.. warnings, .. problem.RuleWarnings()],
        };
    }

    private static double? UpperBound(ClosureOutcome worst, ProofProgress? proof)
    {
        if (proof is null)
            return null;
        double bound = Math.Max(worst.Value, proof.OpenBound);
        return double.IsFinite(bound) ? bound : null;
    }

    // GRASP leaves what it finds in the evaluator; the other methods add theirs to the incumbents given.
    private static Task<SearchOutcome> SearchAsync(
        ClosureProblem problem,
        InterdictionMethod method,
        ClosureEvaluator evaluator,
        Incumbents incumbents
    ) =>
        method switch
        {
            InterdictionMethod.Enumerate => EnumerateAsync(problem, incumbents),
            InterdictionMethod.Exact => ProveAsync(problem, evaluator, incumbents),
            InterdictionMethod.Greedy when problem.Size > 0 => RunGreedyAsync(problem, incumbents),
            _ => RunGraspAsync(problem, evaluator),
        };

    // Sets come in the order of their links, so a search that may be stopped first lets GRASP try the likeliest.
    private static async Task<SearchOutcome> EnumerateAsync(ClosureProblem problem, Incumbents incumbents)
    {
        ClosureEvaluator likeliest = problem.NewEvaluator();
        var grasp = Grasp.Brief(problem.Size, problem.Rules);
        if (problem.Context.IsTimed)
            await grasp.SearchAsync(likeliest).ConfigureAwait(false);

        bool finished = await Enumeration.SearchAsync(problem, incumbents).ConfigureAwait(false);
        if (finished)
            return new SearchOutcome(IsFinished: true, ProofProgress.Finished, HasAllCutSets: true);

        await grasp.CompleteAsync(likeliest).ConfigureAwait(false);
        incumbents.Merge(likeliest.Incumbents);
        return new SearchOutcome(IsFinished: false);
    }

    private static async Task<SearchOutcome> ProveAsync(
        ClosureProblem problem,
        ClosureEvaluator evaluator,
        Incumbents incumbents
    )
    {
        int[] targets = problem.Targets.All;
        await FirstIncumbents.FindAsync(problem, evaluator).ConfigureAwait(false);
        incumbents.Merge(evaluator.Incumbents);
        ProofProgress proof = await new ClosureProof(problem, Closure.None, incumbents)
            .RunAsync()
            .ConfigureAwait(false);
        if (!proof.IsFinished || !problem.Space.Settings.PricesUnservedTrips)
            return new SearchOutcome(proof.IsFinished, proof, HasAllCutSets: proof.IsFinished);
        if (Subsets.Count(targets.Length, problem.Size) > MostSetsForCutSets)
            return new SearchOutcome(IsFinished: true, proof);

        bool finished = await ListCutSetsAsync(problem, incumbents).ConfigureAwait(false);
        return new SearchOutcome(finished, proof, HasAllCutSets: finished);
    }

    // With no value worth finding, the search only tells the closures that have a detour from those that have none.
    private static async Task<bool> ListCutSetsAsync(ClosureProblem problem, Incumbents incumbents)
    {
        SearchSpace unpriced = problem.Space with { Settings = new SolveSettings(problem.Rules.Gap) };
        var found = Incumbents.Empty(unpriced.Keep);
        var search = new ClosureBranchAndBound(
            problem with
            {
                Space = unpriced,
            },
            problem.Targets.All,
            found,
            floor: double.PositiveInfinity
        );
        ProofProgress progress = await search.RunAsync().ConfigureAwait(false);
        found.CutSets.ForEach(incumbents.Add);
        return progress.IsFinished;
    }

    private static async Task<SearchOutcome> RunGreedyAsync(ClosureProblem problem, Incumbents incumbents)
    {
        ClosureEvaluator evaluator = problem.NewEvaluator(listLength: 0);
        await RandomisedGreedy.SearchAsync(problem, evaluator).ConfigureAwait(false);
        incumbents.Merge(evaluator.Incumbents);
        return new SearchOutcome(!evaluator.RanOutOfTime);
    }

    private static async Task<SearchOutcome> RunGraspAsync(ClosureProblem problem, ClosureEvaluator evaluator)
    {
        if (problem.Size > 1 && RoughGrasp.IsNeeded(problem))
        {
            var rough = new RoughGrasp(problem);
            Grasp affordable = RoughGrasp.Affordable(problem, Grasp.DefaultStarts(problem.Size));
            await rough.SearchAsync(affordable, evaluator).ConfigureAwait(false);
            return new SearchOutcome(!rough.RanOutOfTime && !evaluator.RanOutOfTime);
        }

        var grasp = Grasp.Full(problem.Size, problem.Rules);
        if (grasp.Prelude is { } prelude)
            await prelude.SearchAsync(evaluator).ConfigureAwait(false);

        Closure[] seeds = await WorstSingles.FindAsync(problem, evaluator, count: 1).ConfigureAwait(false);
        await (grasp with { Seeds = seeds }).SearchAsync(evaluator).ConfigureAwait(false);
        if (evaluator.RanOutOfTime)
            await grasp.CompleteAsync(evaluator).ConfigureAwait(false);
        return new SearchOutcome(!evaluator.RanOutOfTime);
    }

    private sealed record SearchOutcome(bool IsFinished, ProofProgress? Proof = null, bool HasAllCutSets = false);
}
