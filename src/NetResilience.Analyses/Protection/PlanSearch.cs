using NetResilience.Analyses.Protection.Capped;
using NetResilience.Analyses.Protection.Hedging;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Protection;

/// <summary>Runs the method that the options name.</summary>
internal static class PlanSearch
{
    /// <exception cref="InputException">The method cannot solve this problem.</exception>
    public static void Check(ProtectionProblem problem)
    {
        if (problem.Options.Method != ProtectionMethod.Exact)
            return;
        if (problem.Options.Model == RecourseModel.Capped)
        {
            BigMProgram.Check(problem);
        }
        else if (problem.Options.AllOrNothing)
        {
            AllOrNothing.RefuseTooMany(problem.Budget);
        }
        else
        {
            throw new InputException(
                $"{new FieldName("method")} exact needs {new FieldName("model")} capped "
                    + $"or {new FieldName("all-or-nothing")}: partial protection under congestion has no exact form"
            );
        }
    }

    public static async Task<FoundPlan> RunAsync(
        ProtectionProblem problem,
        PlanEvaluator evaluator,
        AnalysisContext context,
        string stage
    )
    {
        bool isCapped = problem.Options.Model == RecourseModel.Capped;
        if (problem.Options.Method != ProtectionMethod.Exact && (isCapped || !problem.HasOnePlan))
            return await HedgeAsync(problem, evaluator, context, stage);

        FoundPlan exact = isCapped
            ? await ProveCappedAsync(problem, evaluator, context, stage)
            : await EnumerateAsync(problem, evaluator, context);
        if (exact.Status == ResultStatus.Optimal && problem.Options.Gap > SolveSettings.LoosestGapForProof)
            return new FoundPlan(exact.Plan, ResultStatus.Heuristic, CommonWarnings.TooLooseToProve());
        return exact;
    }

    private static async Task<FoundPlan> HedgeAsync(
        ProtectionProblem problem,
        PlanEvaluator evaluator,
        AnalysisContext context,
        string stage
    )
    {
        var first = new ProgressiveHedging(problem, context)
        {
            MaxRounds = HedgingRestarts.RoundsOfOneStart(problem, problem.Options.MaxRounds),
        };
        HedgingOutcome hedging = await first.RunAsync(stage);
        if (problem.Options.AllOrNothing)
            return await RoundAndImproveAsync(problem, evaluator, hedging.Plan, context) with { Hedging = hedging };

        var found = FoundPlan.Of(hedging, problem.Options);
        if (problem.Options.Model == RecourseModel.Capped)
            return found;

        found = await KeepOpenAsync(problem, evaluator, found, context);
        if (found.RanOutOfTime)
            return found;

        FoundPlan verified = await new HedgingRestarts(problem, evaluator, context).CheckAsync(found, stage);
        return verified.Plan == found.Plan ? verified : await KeepOpenAsync(problem, evaluator, verified, context);
    }

    private static async Task<FoundPlan> RoundAndImproveAsync(
        ProtectionProblem problem,
        PlanEvaluator evaluator,
        double[] shares,
        AnalysisContext context
    )
    {
        double[] rounded = AllOrNothing.Round(problem.Budget, shares);
        (double[] plan, bool isFinished) = await AllOrNothing.ImproveAsync(problem, evaluator, rounded, context);
        return isFinished ? new FoundPlan(plan, ResultStatus.Heuristic) : FoundPlan.OutOfTime(plan);
    }

    // A link whose time ignores its capacity has no gradient, yet any protection at all keeps it open.
    private static async Task<FoundPlan> KeepOpenAsync(
        ProtectionProblem problem,
        PlanEvaluator evaluator,
        FoundPlan found,
        AnalysisContext context
    )
    {
        int[] flat = [.. ClosedFlatSlots(problem).Distinct()];
        if (flat.Length == 0)
            return found;
        double[] open = [.. found.Plan];
        foreach (int slot in flat)
            open[slot] = Math.Max(open[slot], CongestionSolver.LeastCapacityShare);
        double shrink = problem.Budget.Allows(open) ? 1 : problem.Budget.Limit / problem.Budget.CostOf(open);
        open = Array.ConvertAll(open, share => share * shrink);
        double[]? objectives = await evaluator.TryObjectivesAsync(problem, [found.Plan, open], context);
        if (objectives is null)
            found = FoundPlan.OutOfTime(open) with { Hedging = found.Hedging };

        string example = problem.LinkAt(flat.Min()).Id;
        string warning =
            $"the travel time of {flat.Length} of the links that a scenario closes (such as {example}) "
            + "does not depend on capacity, so the least protection saves them whole; "
            + "all-or-nothing protection suits such links";
        return found with
        {
            Plan = objectives?[1] < objectives?[0] ? open : found.Plan,
            Warnings = [.. found.Warnings.Union([warning])],
        };
    }

    // Of the links that some disaster closes, those whose travel time does not depend on capacity.
    private static IEnumerable<int> ClosedFlatSlots(ProtectionProblem problem)
    {
        foreach (Disaster disaster in problem.Disasters)
        {
            foreach ((int i, int slot) in disaster.Slots.Index())
            {
                DelayFunction delay = problem.LinkAt(slot).Delay;
                if (disaster.Damage.Capacities[i] == 0 && (delay.Power == 0 || delay.DelayAtCapacity == 0))
                    yield return slot;
            }
        }
    }

    private static async Task<FoundPlan> EnumerateAsync(
        ProtectionProblem problem,
        PlanEvaluator evaluator,
        AnalysisContext context
    )
    {
        (double[] plan, double? objective) = await AllOrNothing.EnumerateAsync(problem, evaluator, context);
        return objective is null
            ? FoundPlan.OutOfTime(plan)
            : new FoundPlan(plan, ResultStatus.Optimal) { LowerBound = objective };
    }

    // Hedging gives the plan to beat, and the size of the objective, by which the program is scaled.
    private static async Task<FoundPlan> ProveCappedAsync(
        ProtectionProblem problem,
        PlanEvaluator evaluator,
        AnalysisContext context,
        string stage
    )
    {
        FoundPlan hedged = await HedgeAsync(problem, evaluator, context.WithShareOfTime(0.5), stage);
        return await new CappedProof(problem, evaluator, context).SolveAsync(hedged.Plan);
    }
}
