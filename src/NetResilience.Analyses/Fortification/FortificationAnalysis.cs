using System.Collections.Immutable;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Interdiction.Exact;
using NetResilience.Analyses.Search;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Fortification;

/// <summary>Chooses the links to protect so that the worst closure of the others does least harm.</summary>
public static class FortificationAnalysis
{
    /// <summary>Why the search needs a time limit; null if it can end by itself.</summary>
    public static FieldText? WhyEndless(Network network, FortificationOptions options) =>
        options.Method == FortificationMethod.Exact
            ? ClosureProblem.WhyEndless(network, options, hasBound: true)
            : null;

    /// <exception cref="InputException">The search cannot end, and nothing can stop it.</exception>
    public static async Task<FortificationResult> RunAsync(
        TrafficModel model,
        FortificationOptions options,
        AnalysisContext context
    )
    {
        SearchSize.RefuseEndless(WhyEndless(model.Network, options), context);
        ArgumentOutOfRangeException.ThrowIfNegative(options.Protect);
        ClosureProblem problem = await ClosureProblem.OpenAsync(model, options, context).ConfigureAwait(false);
        int most = Math.Min(options.Protect, problem.Targets.All.Length);
        var attacker = new Attacker(problem, most);
        List<Step> hasty = await PlanHastilyAsync(problem, options.Method, attacker, most).ConfigureAwait(false);
        List<Step> steps = [new Step(Closure.None)];
        bool finished = await PlanAsync(problem, options.Method, attacker, steps, most).ConfigureAwait(false);
        bool isHasty = steps.Count < hasty.Count;
        steps.AddRange(hasty.Skip(steps.Count));
        bool wantsProof = options.Method == FortificationMethod.Exact;
        if (wantsProof && finished)
            finished = await ProveAsync(attacker, steps, context).ConfigureAwait(false);

        var warnings = new List<string>();
        (bool converged, bool isTight) = problem.Accuracy(attacker.Unconverged, wantsProof, warnings);
        bool canProve = wantsProof && isTight;
        ImmutableArray<FortificationStep> described = Describe(problem, attacker, steps, canProve);
        if (!finished)
        {
            warnings.Add(Shortfall(steps.Count - 1, most, isHasty));
        }
        else if (described[^1].IsProven && !described.All(step => step.IsProven))
        {
            warnings.Add("the plan is proven, but the time limit left some of the smaller plans unproven");
        }

        Closure plan = steps[^1].Plan;
        ClosureOutcome worst = attacker.WorstKnown(plan);
        ProofProgress? proof = attacker.ProofOf(plan);
        Task<AssignResult> solving = problem.SolveAsync(worst.Closure);
        ImmutableArray<CutSet> cutSets = await problem.DescribeAsync([.. attacker.CutSets(plan)]).ConfigureAwait(false);
        AssignResult damaged = await solving.ConfigureAwait(false);
        return new FortificationResult
        {
            Status = ResultStatuses.Of(isComplete: finished && converged, described[^1].IsProven),
            Steps = described,
            CutSets = cutSets,
            CutSetsAreComplete = proof is { IsFinished: true } && options.UnservedCost is null,
            Undamaged = problem.Undamaged,
            Damaged = damaged,
            LowerBound = isTight && steps.Count > most ? steps[^1].LowerBound : null,
            UpperBound =
                isTight && proof is { OpenBound: < double.PositiveInfinity }
                    ? Math.Max(worst.Value, proof.OpenBound)
                    : null,
            Warnings = [.. warnings, .. problem.RuleWarnings()],
        };
    }

    private static string Shortfall(int reached, int most, bool isHasty)
    {
        if (reached == most && !isHasty)
            return "the time limit ended the proof; the plan is the best found until then";

        string size = reached < most ? $" at a plan of {reached}, not {most}" : "";
        string haste = isHasty ? "; the plan was attacked only briefly, so its benefit may be much overstated" : "";
        return $"the time limit ended the search{size}{haste}";
    }

    // A first plan of each size, in case time runs out before the full attacks have reached it.
    private static async Task<List<Step>> PlanHastilyAsync(
        ClosureProblem problem,
        FortificationMethod method,
        Attacker attacker,
        int most
    )
    {
        List<Step> steps = [new Step(Closure.None)];
        attacker.IsHasty = true;
        if (method is FortificationMethod.Exact or FortificationMethod.Grasp)
            await PlanAsync(problem, method, attacker, steps, most).ConfigureAwait(false);
        else
            await attacker.SearchAsync(Closure.None).ConfigureAwait(false);
        attacker.IsHasty = false;
        return steps;
    }

    private static ImmutableArray<FortificationStep> Describe(
        ClosureProblem problem,
        Attacker attacker,
        List<Step> steps,
        bool canProve
    )
    {
        FortificationStep DescribeStep(Step step, int count)
        {
            ClosureOutcome worst = attacker.WorstKnown(step.Plan);
            bool isProven =
                canProve
                && step.IsSettled
                && attacker.ProofOf(step.Plan) is { IsFinished: true }
                && worst.Value == step.LowerBound;
            Closure plan = problem.Targets.Expand(step.Plan);
            return new FortificationStep(count, plan.Links, problem.Targets.Expand(worst), isProven);
        }

        return [.. steps.Select(DescribeStep)];
    }

    // Adds a step for each count up to the most, each attacked by GRASP. Returns false if time ran out.
    private static async Task<bool> PlanAsync(
        ClosureProblem problem,
        FortificationMethod method,
        Attacker attacker,
        List<Step> steps,
        int most
    )
    {
        bool finished = await attacker.SearchAsync(Closure.None).ConfigureAwait(false);
        if (!finished)
            return false;
        if (method is FortificationMethod.Exact or FortificationMethod.Grasp)
            await OptimiseAsync(attacker, steps, most, problem.Context).ConfigureAwait(false);
        else
            await FollowPolicyAsync(problem, method, attacker, steps, most).ConfigureAwait(false);
        return steps.Count > most;
    }

    private static async Task OptimiseAsync(Attacker attacker, List<Step> steps, int most, AnalysisContext context)
    {
        while (steps.Count <= most)
        {
            Step? step = await FindBestPlanAsync(attacker, steps.Count, prove: false, context).ConfigureAwait(false);
            if (step is not { IsSettled: true })
                return;
            steps.Add(step);
        }
    }

    private static async Task FollowPolicyAsync(
        ClosureProblem problem,
        FortificationMethod method,
        Attacker attacker,
        List<Step> steps,
        int most
    )
    {
        IAsyncEnumerable<Closure> plans = method switch
        {
            FortificationMethod.Nri => Policies.TopRankedAsync(problem, most),
            FortificationMethod.P1 => Policies.WorstClosuresAsync(problem, most),
            _ => Policies.OneAtATime(attacker, most, problem.Rules.Seed).ToAsyncEnumerable(),
        };
        await foreach (Closure plan in plans.ConfigureAwait(false))
        {
            bool finished = await attacker.SearchAsync(plan).ConfigureAwait(false);
            if (!finished)
                return;
            steps.Add(new Step(plan));
        }
    }

    // The plan asked for is proven first, and then the smaller ones, which only draw the curve.
    // Returns false if time ran out before the first was settled.
    private static async Task<bool> ProveAsync(Attacker attacker, List<Step> steps, AnalysisContext context)
    {
        for (int count = steps.Count - 1; count >= 0; count--)
        {
            Step? step = await FindBestPlanAsync(attacker, count, prove: true, context).ConfigureAwait(false);
            steps[count] = step ?? steps[count] with { IsSettled = false };
            if (!steps[count].IsSettled)
                break;
        }

        return steps[^1].IsSettled;
    }

    // The best plan against the known closures is attacked, until an attack finds nothing worse than was known.
    // If time runs out, gives the last plan that GRASP could not beat, unsettled, or null if there was none.
    private static async Task<Step?> FindBestPlanAsync(
        Attacker attacker,
        int count,
        bool prove,
        AnalysisContext context
    )
    {
        Step? incumbent = null;
        while (true)
        {
            (Closure Plan, double Value)? defence = Defender.BestPlan(attacker.Known, count, context);
            if (defence is null)
                return incumbent;
            (Closure plan, double value) = defence.Value;

            bool finished = await attacker.SearchAsync(plan).ConfigureAwait(false);
            if (!finished)
                return incumbent;
            if (attacker.WorstKnown(plan).Value > value)
                continue;

            incumbent = new Step(plan, value);
            if (prove)
                finished = await attacker.ProveAsync(plan).ConfigureAwait(false);
            if (!finished)
                return incumbent;
            if (attacker.WorstKnown(plan).Value == value)
                return incumbent with { IsSettled = true };
        }
    }

    /// <param name="LowerBound">Every plan of this size leaves a closure with at least this value.</param>
    /// <param name="IsSettled">The last attack on the plan ran to its end, and found nothing above that.</param>
    private sealed record Step(Closure Plan, double? LowerBound = null, bool IsSettled = false);
}
