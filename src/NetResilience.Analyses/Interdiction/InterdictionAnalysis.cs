using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>Finds the links whose closure most raises total travel time at user equilibrium (Starita and Scaparra 2020).</summary>
public static class InterdictionAnalysis
{
    /// <summary>Values from a looser gap than this are too rough to be called bounds.</summary>
    public const double LoosestGapForProof = 1e-8;

    public static async Task<InterdictionResult> RunAsync(TrafficModel model, InterdictionOptions options, AnalysisContext context)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(options.Closures);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Keep, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Starts ?? 1, 1);
        var settings = new SolveSettings(options.Gap, options.UnservedCost ?? double.PositiveInfinity);
        var space = new SearchSpace(settings, options.Candidates?.Distinct().Order().ToArray(), options.Keep);
        Task<AssignResult> SolveAsync(Closure closure)
        {
            double[] capacities = model.Network.Capacities();
            foreach (int link in closure.Links)
                capacities[link] = 0;
            return context.RunAsync(AssignTask.Kind, model, new AssignTask(settings, capacities, FromBaseline: true));
        }

        context.Report("undamaged", 0, 1);
        AssignResult undamaged = await SolveAsync(Closure.None).ConfigureAwait(false);
        (Findings findings, bool finished) = await SearchAsync(model, space, options, context).ConfigureAwait(false);
        findings.Add(new ClosureOutcome(Closure.None, settings.Value(undamaged.Summary), undamaged.Summary.TotalTravelTime, undamaged.Summary.UnservedDemand));
        AssignResult damaged = await SolveAsync(findings.Worst[0].Closure).ConfigureAwait(false);

        long unconverged = Math.Max(findings.Unconverged, undamaged.Summary.StopReason == StopReason.Converged ? 0 : 1);
        bool isTight = options.Gap <= LoosestGapForProof;
        bool triedAll = options.Method == InterdictionMethod.Enumerate;
        ResultStatus status = !finished || unconverged > 0 ? ResultStatus.Limit : triedAll && isTight ? ResultStatus.Optimal : ResultStatus.Heuristic;
        var warnings = new List<string>();
        if (!finished)
            warnings.Add("the time limit ended the search; the result is the worst closure found until then");
        if (unconverged > 0)
            warnings.Add($"{unconverged} of the equilibria stalled short of the gap, so their values are less accurate");
        if (triedAll && !isTight)
            warnings.Add("a gap above 1e-8 is too loose to prove which closure is worst");
        return new InterdictionResult
        {
            Status = status,
            Best = [.. findings.Worst],
            CutSets = [.. findings.CutSets],
            Undamaged = undamaged,
            Damaged = damaged,
            SetsSolved = findings.SetsSolved,
            LowerBound = damaged.Summary.RelativeGap <= LoosestGapForProof ? findings.Worst[0].Value : null,
            UpperBound = status == ResultStatus.Optimal ? findings.Worst[0].Value : null,
            Warnings = [.. warnings],
        };
    }

    private static async Task<(Findings Findings, bool Finished)> SearchAsync(TrafficModel model, SearchSpace space, InterdictionOptions options, AnalysisContext context)
    {
        int[] candidates = space.Candidates(model.Network);
        int closures = Math.Min(options.Closures, candidates.Length);
        if (options.Method == InterdictionMethod.Enumerate || closures == 0)
            return await Enumeration.SearchAsync(model, space, closures, context).ConfigureAwait(false);

        bool isGrasp = options.Method == InterdictionMethod.Grasp;
        var book = new ClosureBook(model, space, closures, isGrasp ? Grasp.BusiestCount : 0, context);
        await (isGrasp
            ? Grasp.SearchAsync(book, closures, options.Starts ?? Grasp.DefaultStarts(closures), options.Seed)
            : RandomisedGreedy.SearchAsync(book, candidates, closures, options.Starts ?? RandomisedGreedy.DefaultStarts(closures, candidates.Length), options.Seed))
            .ConfigureAwait(false);
        return (book.Findings, !book.RanOutOfTime);
    }
}
