using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Interdiction.Exact;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>Finds the links whose closure most raises total travel time at user equilibrium (Starita and Scaparra 2020).</summary>
public static class InterdictionAnalysis
{
    /// <summary>Values from a looser gap than this are too rough to be called bounds.</summary>
    public const double LoosestGapForProof = SolveSettings.LoosestGapForProof;

    // With fewer sets than this, a full GRASP would take about as long as the proof that follows it.
    private const double SetsWorthFullGrasp = 1e6;

    public static async Task<InterdictionResult> RunAsync(
        TrafficModel model,
        InterdictionOptions options,
        AnalysisContext context
    )
    {
        ClosureProblem problem = await ClosureProblem.OpenAsync(model, options, context).ConfigureAwait(false);
        var incumbents = Incumbents.Empty(options.Keep);
        incumbents.Add(problem.NothingClosed);
        ClosureEvaluator evaluator = problem.NewEvaluator();
        (bool finished, ProofProgress? proof) = await SearchAsync(problem, options.Method, evaluator, incumbents)
            .ConfigureAwait(false);

        var warnings = new List<string>();
        if (!finished)
            warnings.Add("the time limit ended the search; the result is the worst closure found until then");
        RankingComparison[]? comparison =
            options.CompareWithRankings && finished
                ? await Rankings.CompareAsync(problem, evaluator).ConfigureAwait(false)
                : [];
        if (comparison is null)
            warnings.Add("the time limit left no time to compare the result with the rankings");

        // What the comparison turns up counts for GRASP. Greedy is a baseline, and stays as the paper has it.
        if (options.Method == InterdictionMethod.Grasp)
            incumbents.Merge(evaluator.Incumbents);
        ClosureOutcome worst = incumbents.Worst[0];
        if (comparison is [.., RankingComparison last])
            comparison[^1] = last with { Found = problem.Targets.Expand(worst) };
        AssignResult damaged = await problem.SolveAsync(worst.Closure).ConfigureAwait(false);

        bool wantsProof = options.Method is InterdictionMethod.Enumerate or InterdictionMethod.Exact;
        (bool converged, bool isTight) = problem.Accuracy(incumbents.Unconverged, wantsProof, warnings);
        double upperBound =
            proof is not null && isTight ? Math.Max(worst.Value, proof.OpenBound) : double.PositiveInfinity;
        return new InterdictionResult
        {
            Status =
                !finished || !converged ? ResultStatus.Limit
                : wantsProof && isTight ? ResultStatus.Optimal
                : ResultStatus.Heuristic,
            Best = [.. incumbents.Worst.Select(problem.Targets.Expand)],
            CutSets = [.. incumbents.CutSets.Select(problem.Targets.Expand)],
            CutSetsAreComplete = (wantsProof && finished) || options.UnservedCost is not null,
            Undamaged = problem.Undamaged,
            Damaged = damaged,
            Cost = problem.Targets.CostOf(worst.Closure),
            SetsSolved = incumbents.SetsSolved,
            ShareSettled = options.Method == InterdictionMethod.Exact ? proof?.ShareSettled : null,
            Comparison = [.. comparison ?? []],
            LowerBound = damaged.Summary.RelativeGap <= LoosestGapForProof ? worst.Value : null,
            UpperBound = double.IsFinite(upperBound) ? upperBound : null,
            Warnings = [.. warnings],
        };
    }

    // GRASP leaves its incumbents in the evaluator; the other methods add theirs to the incumbents given.
    private static async Task<(bool Finished, ProofProgress? ProofProgress)> SearchAsync(
        ClosureProblem problem,
        InterdictionMethod method,
        ClosureEvaluator evaluator,
        Incumbents incumbents
    )
    {
        (TrafficModel model, ClosureRules rules, SearchSpace space, Targets targets, _, AnalysisContext context) =
            problem;
        int size = problem.Size;
        switch (method)
        {
            case InterdictionMethod.Enumerate:
                return await Enumeration
                    .SearchAsync(model, space, targets, size, incumbents, context)
                    .ConfigureAwait(false)
                    ? (true, ProofProgress.Finished)
                    : (false, null);
            case InterdictionMethod.Exact:
                Grasp opening =
                    Subsets.Count(targets.All.Length, size) < SetsWorthFullGrasp
                        ? Grasp.Brief(size, rules)
                        : Grasp.Full(size, rules);
                await opening.SearchAsync(evaluator).ConfigureAwait(false);
                incumbents.Merge(evaluator.Incumbents);
                ProofProgress proof = await new ClosureBranchAndBound(model, space, size, context)
                    .SearchAsync(targets.All, incumbents)
                    .ConfigureAwait(false);
                return (proof.IsFinished, proof);
            case InterdictionMethod.Greedy when size > 0:
                ClosureEvaluator own = problem.NewEvaluator(listLength: 0);
                await RandomisedGreedy
                    .SearchAsync(
                        own,
                        targets,
                        size,
                        rules.Starts ?? RandomisedGreedy.DefaultStarts(size, targets.All.Length),
                        rules.Seed
                    )
                    .ConfigureAwait(false);
                incumbents.Merge(own.Incumbents);
                return (!own.RanOutOfTime, null);
            default:
                await Grasp.Full(size, rules).SearchAsync(evaluator).ConfigureAwait(false);
                return (!evaluator.RanOutOfTime, null);
        }
    }
}
