using NetResilience.Analyses.Protection.Capped;
using NetResilience.Analyses.Protection.Hedging;
using NetResilience.Analyses.Work;
using NetResilience.Networks;
using static System.FormattableString;

namespace NetResilience.Analyses.Protection;

/// <summary>A plan within the budget, and what its method can say of it.</summary>
internal sealed record FoundPlan(double[] Plan, ResultStatus Status, params string[] Warnings)
{
    public HedgingOutcome? Hedging { get; init; }

    public double? LowerBound { get; init; }
}

/// <summary>Runs the method that the options name.</summary>
internal static class PlanSearch
{
    // SCIP's plan counts as proven if its own evaluation is this near to SCIP's bound.
    private const double ProofTolerance = 1e-5;

    private const string OutOfTime = "time ran out; the plan is the best so far, evaluated on every scenario";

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
        if (problem.Options.Method == ProtectionMethod.Exact)
            return await SolveExactlyAsync(problem, evaluator, context);

        HedgingOutcome hedging = await new ProgressiveHedging(problem, context).RunAsync(stage);
        FoundPlan found = problem.Options.AllOrNothing
            ? await RoundAndImproveAsync(problem, evaluator, hedging.Plan)
            : await KeepOpenAsync(problem, evaluator, Judge(hedging, problem.Options));
        return found with { Hedging = hedging };
    }

    private static FoundPlan Judge(HedgingOutcome hedging, ProtectionOptions options)
    {
        if (hedging.IsConverged)
            return new FoundPlan(hedging.Plan, ResultStatus.Converged);
        if (hedging.Rounds.Count < options.MaxRounds)
            return new FoundPlan(hedging.Plan, ResultStatus.Limit, OutOfTime);
        HedgingRound last = hedging.Rounds[^1];
        string rounds = options.MaxRounds > 1 ? "rounds" : "round";
        string warning =
            Invariant($"hedging did not converge in {options.MaxRounds} {rounds}: ")
            + Invariant($"g(k) is {last.Disagreement:G3} and the plan moved by {last.Movement:G3}, ")
            + Invariant($"against a tolerance of {options.ToleranceInUse:G3}; ")
            + "the plan is within the budget and evaluated on every scenario";
        return new FoundPlan(hedging.Plan, ResultStatus.Limit, warning);
    }

    private static async Task<FoundPlan> RoundAndImproveAsync(
        ProtectionProblem problem,
        PlanEvaluator evaluator,
        double[] shares
    )
    {
        double[] rounded = AllOrNothing.Round(problem.Budget, shares);
        (double[] plan, bool isFinished) = await AllOrNothing.ImproveAsync(problem, evaluator, rounded);
        return isFinished
            ? new FoundPlan(plan, ResultStatus.Heuristic)
            : new FoundPlan(plan, ResultStatus.Limit, OutOfTime);
    }

    // A link whose time ignores its capacity has no gradient, yet any protection at all keeps it open.
    private static async Task<FoundPlan> KeepOpenAsync(
        ProtectionProblem problem,
        PlanEvaluator evaluator,
        FoundPlan found
    )
    {
        int[] flat = [.. ClosedFlatSlots(problem).Distinct()];
        if (problem.Options.Model == RecourseModel.Capped || flat.Length == 0)
            return found;
        double[] open = [.. found.Plan];
        foreach (int slot in flat)
            open[slot] = Math.Max(open[slot], CongestionSolver.LeastCapacityShare);
        double shrink = problem.Budget.Allows(open) ? 1 : problem.Budget.Limit / problem.Budget.CostOf(open);
        open = Array.ConvertAll(open, share => share * shrink);
        double[] objectives = await evaluator.ObjectivesAsync(problem, [found.Plan, open]);

        string example = problem.LinkAt(flat.Min()).Id;
        string warning =
            $"the travel time of {flat.Length} of the links that a scenario closes (such as {example}) "
            + "does not depend on capacity, so the least protection saves them whole; "
            + "all-or-nothing protection suits such links";
        return found with
        {
            Plan = objectives[1] < objectives[0] ? open : found.Plan,
            Warnings = [.. found.Warnings, warning],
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

    private static async Task<FoundPlan> SolveExactlyAsync(
        ProtectionProblem problem,
        PlanEvaluator evaluator,
        AnalysisContext context
    )
    {
        FoundPlan exact =
            problem.Options.Model == RecourseModel.Capped
                ? await SolveBigMAsync(problem, evaluator, context)
                : await EnumerateAsync(problem, evaluator);
        if (exact.Status == ResultStatus.Optimal && problem.Options.Gap > SolveSettings.LoosestGapForProof)
            return new FoundPlan(exact.Plan, ResultStatus.Heuristic, CommonWarnings.TooLooseToProve());
        return exact;
    }

    private static async Task<FoundPlan> EnumerateAsync(ProtectionProblem problem, PlanEvaluator evaluator)
    {
        (double[] plan, bool isFinished) = await AllOrNothing.EnumerateAsync(problem, evaluator);
        if (!isFinished)
            return new FoundPlan(plan, ResultStatus.Limit, OutOfTime);
        double objective = await evaluator.ObjectiveAsync(problem, plan);
        return new FoundPlan(plan, ResultStatus.Optimal) { LowerBound = objective };
    }

    private static async Task<FoundPlan> SolveBigMAsync(
        ProtectionProblem problem,
        PlanEvaluator evaluator,
        AnalysisContext context
    )
    {
        context.Report("big-M program", 0, 1);
        var program = new BigMProgram(problem);
        BigMOutcome outcome = await program.SolveAsync(context.TimeLeft, context.Cancellation);
        if (outcome.Plan is not { } plan)
        {
            return new FoundPlan(
                new double[problem.Links.Length],
                ResultStatus.Limit,
                "SCIP stopped without a plan, so nothing is protected; use the method hedging"
            );
        }

        foreach ((int index, Disaster disaster) in problem.Disasters.Index())
            evaluator.Suggest(problem.Remaining(disaster.Damage, plan), outcome.HeldBack[index]);
        double objective = await evaluator.ObjectiveAsync(problem, plan);
        return Judge(outcome, plan, objective);
    }

    // Compares SCIP's bound with the true objective of its plan.
    private static FoundPlan Judge(BigMOutcome outcome, double[] plan, double objective)
    {
        double gap = objective > 0 ? (objective - outcome.Bound.GetValueOrDefault()) / objective : 0;
        if (gap < -ProofTolerance)
        {
            return new FoundPlan(
                plan,
                ResultStatus.Heuristic,
                "SCIP's bound is above the true objective of its own plan, "
                    + "so its numbers are not trusted and nothing is proven"
            );
        }

        if (gap <= ProofTolerance)
            return new FoundPlan(plan, ResultStatus.Optimal) { LowerBound = outcome.Bound };
        if (!outcome.IsFinished)
            return new FoundPlan(plan, ResultStatus.Limit, OutOfTime) { LowerBound = outcome.Bound };
        string warning = Invariant(
            $"SCIP's plan costs {gap:P3} more than its bound when its equilibria are solved exactly"
        );
        return new FoundPlan(plan, ResultStatus.Heuristic, warning) { LowerBound = outcome.Bound };
    }
}
