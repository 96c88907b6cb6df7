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
        var findings = Findings.Empty(options.Keep);
        findings.Add(problem.NothingClosed);
        ClosureBook book = problem.NewBook();
        (bool finished, Proof? proof) = await SearchAsync(problem, options.Method, book, findings)
            .ConfigureAwait(false);

        var warnings = new List<string>();
        if (!finished)
            warnings.Add("the time limit ended the search; the result is the worst closure found until then");
        RankingComparison[]? comparison =
            options.CompareWithRankings && finished
                ? await Rankings.CompareAsync(problem, book).ConfigureAwait(false)
                : [];
        if (comparison is null)
            warnings.Add("the time limit left no time to compare the result with the rankings");

        // What the comparison turns up counts for GRASP. Greedy is a baseline, and stays as the paper has it.
        if (options.Method == InterdictionMethod.Grasp)
            findings.Merge(book.Findings);
        ClosureOutcome worst = findings.Worst[0];
        if (comparison is [.., RankingComparison last])
            comparison[^1] = last with { Found = problem.Targets.Expand(worst) };
        AssignResult damaged = await problem.SolveAsync(worst.Closure).ConfigureAwait(false);

        bool wantsProof = options.Method is InterdictionMethod.Enumerate or InterdictionMethod.Exact;
        (bool converged, bool isTight) = problem.Accuracy(findings.Unconverged, wantsProof, warnings);
        double upperBound =
            proof is not null && isTight ? Math.Max(worst.Value, proof.OpenBound) : double.PositiveInfinity;
        return new InterdictionResult
        {
            Status =
                !finished || !converged ? ResultStatus.Limit
                : wantsProof && isTight ? ResultStatus.Optimal
                : ResultStatus.Heuristic,
            Best = [.. findings.Worst.Select(problem.Targets.Expand)],
            CutSets = [.. findings.CutSets.Select(problem.Targets.Expand)],
            CutSetsAreComplete = (wantsProof && finished) || options.UnservedCost is not null,
            Undamaged = problem.Undamaged,
            Damaged = damaged,
            Cost = problem.Targets.CostOf(worst.Closure),
            SetsSolved = findings.SetsSolved,
            ShareSettled = options.Method == InterdictionMethod.Exact ? proof?.ShareSettled : null,
            Comparison = [.. comparison ?? []],
            LowerBound = damaged.Summary.RelativeGap <= LoosestGapForProof ? worst.Value : null,
            UpperBound = double.IsFinite(upperBound) ? upperBound : null,
            Warnings = [.. warnings],
        };
    }

    // GRASP leaves its findings in the book; the other methods add theirs to the findings given.
    private static async Task<(bool Finished, Proof? Proof)> SearchAsync(
        ClosureProblem problem,
        InterdictionMethod method,
        ClosureBook book,
        Findings findings
    )
    {
        (TrafficModel model, ClosureRules rules, SearchSpace space, Targets targets, _, AnalysisContext context) =
            problem;
        int size = problem.Size;
        switch (method)
        {
            case InterdictionMethod.Enumerate:
                return await Enumeration
                    .SearchAsync(model, space, targets, size, findings, context)
                    .ConfigureAwait(false)
                    ? (true, Proof.Finished)
                    : (false, null);
            case InterdictionMethod.Exact:
                Grasp opening =
                    Subsets.Count(targets.All.Length, size) < SetsWorthFullGrasp
                        ? Grasp.Brief(size, rules)
                        : Grasp.Full(size, rules);
                await opening.SearchAsync(book).ConfigureAwait(false);
                findings.Merge(book.Findings);
                Proof proof = await new BranchAndBound(model, space, size, context)
                    .SearchAsync(targets.All, findings)
                    .ConfigureAwait(false);
                return (proof.IsFinished, proof);
            case InterdictionMethod.Greedy when size > 0:
                ClosureBook own = problem.NewBook(listLength: 0);
                await RandomisedGreedy
                    .SearchAsync(
                        own,
                        targets,
                        size,
                        rules.Starts ?? RandomisedGreedy.DefaultStarts(size, targets.All.Length),
                        rules.Seed
                    )
                    .ConfigureAwait(false);
                findings.Merge(own.Findings);
                return (!own.RanOutOfTime, null);
            default:
                await Grasp.Full(size, rules).SearchAsync(book).ConfigureAwait(false);
                return (!book.RanOutOfTime, null);
        }
    }
}
