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
                $"{new FieldName("method")} exact needs {new FieldName("model")} capped or {new FieldName("all-or-nothing")}: partial protection under congestion has no exact form"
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
        ProtectionOptions options = problem.Options;
        if (options.Method == ProtectionMethod.Exact)
        {
            FoundPlan exact =
                options.Model == RecourseModel.Capped
                    ? await SolveBigMAsync(problem, evaluator, context)
                    : await EnumerateAsync(problem, evaluator);
            return exact.Status == ResultStatus.Optimal && options.Gap > SolveSettings.LoosestGapForProof
                ? new FoundPlan(exact.Plan, ResultStatus.Heuristic, Caveats.TooLooseToProve())
                : exact;
        }

        HedgingOutcome hedging = await new ProgressiveHedging(problem, context).RunAsync(stage);
        if (options.AllOrNothing)
        {
            (double[] whole, bool isFinished) = await AllOrNothing.ImproveAsync(
                problem,
                evaluator,
                AllOrNothing.Round(problem.Budget, hedging.Plan)
            );
            return (
                isFinished
                    ? new FoundPlan(whole, ResultStatus.Heuristic)
                    : new FoundPlan(whole, ResultStatus.Limit, OutOfTime)
            ) with
            {
                Hedging = hedging,
            };
        }

        FoundPlan found = hedging switch
        {
            { IsConverged: true } => new(hedging.Plan, ResultStatus.Converged),
            { Rounds: [.., HedgingRound last] } when hedging.Rounds.Count == options.MaxRounds => new(
                hedging.Plan,
                ResultStatus.Limit,
                Invariant(
                    $"hedging did not converge in {options.MaxRounds} round{(options.MaxRounds > 1 ? "s" : "")}: g(k) is {last.Disagreement:G3} and the plan moved by {last.Movement:G3}, against a tolerance of {options.ToleranceInUse:G3}; the plan is within the budget and evaluated on every scenario"
                )
            ),
            _ => new(hedging.Plan, ResultStatus.Limit, OutOfTime),
        };
        return await KeepOpenAsync(problem, evaluator, found with { Hedging = hedging });
    }

    // A link whose time ignores its capacity has no gradient, yet any protection at all keeps it open.
    private static async Task<FoundPlan> KeepOpenAsync(
        ProtectionProblem problem,
        PlanEvaluator evaluator,
        FoundPlan found
    )
    {
        HashSet<int> flat =
        [
            .. problem.Disasters.SelectMany(disaster =>
                disaster.Slots.Where(
                    (slot, i) =>
                        disaster.Damage.Capacities[i] == 0
                        && problem.Model.Network.Links[problem.Links[slot]].Delay
                            is { Power: 0 }
                                or { DelayAtCapacity: 0 }
                )
            ),
        ];
        if (problem.Options.Model == RecourseModel.Capped || flat.Count == 0)
            return found;
        double[] open =
        [
            .. found.Plan.Select(
                (share, slot) => flat.Contains(slot) ? Math.Max(share, CongestionSolver.LeastCapacityShare) : share
            ),
        ];
        double shrink = problem.Budget.Allows(open) ? 1 : problem.Budget.Limit / problem.Budget.CostOf(open);
        open = Array.ConvertAll(open, share => share * shrink);
        double[] objectives = await evaluator.ObjectivesAsync(problem, found.Plan, open);
        string warning =
            $"the travel time of {flat.Count} of the links that a scenario closes (such as {problem.Model.Network.Links[problem.Links[flat.Min()]].Id}) does not depend on capacity, so the least protection saves them whole; all-or-nothing protection suits such links";
        return found with
        {
            Plan = objectives[1] < objectives[0] ? open : found.Plan,
            Warnings = [.. found.Warnings, warning],
        };
    }

    private static async Task<FoundPlan> EnumerateAsync(ProtectionProblem problem, PlanEvaluator evaluator)
    {
        (double[] plan, bool isFinished) = await AllOrNothing.EnumerateAsync(problem, evaluator);
        return isFinished
            ? new FoundPlan(plan, ResultStatus.Optimal)
            {
                LowerBound = (await evaluator.ObjectivesAsync(problem, plan))[0],
            }
            : new FoundPlan(plan, ResultStatus.Limit, OutOfTime);
    }

    private static async Task<FoundPlan> SolveBigMAsync(
        ProtectionProblem problem,
        PlanEvaluator evaluator,
        AnalysisContext context
    )
    {
        context.Report("big-M program", 0, 1);
        (double[]? plan, double[][] heldBack, double? bound, bool isFinished) = await new BigMProgram(
            problem
        ).SolveAsync(context.TimeLeft, context.Cancellation);
        if (plan is null)
        {
            return new FoundPlan(
                new double[problem.Links.Length],
                ResultStatus.Limit,
                "SCIP stopped without a plan, so nothing is protected; use the method hedging"
            );
        }

        foreach ((int index, Disaster disaster) in problem.Disasters.Index())
            evaluator.Suggest(problem.Remaining(disaster.Damage, plan), heldBack[index]);
        double objective = (await evaluator.ObjectivesAsync(problem, plan))[0],
            gap = objective > 0 ? (objective - bound.GetValueOrDefault()) / objective : 0;
        return (gap, isFinished) switch
        {
            (< -ProofTolerance, _) => new FoundPlan(
                plan,
                ResultStatus.Heuristic,
                "SCIP's bound is above the true objective of its own plan, so its numbers are not trusted and nothing is proven"
            ),
            (<= ProofTolerance, _) => new FoundPlan(plan, ResultStatus.Optimal) { LowerBound = bound },
            (_, true) => new FoundPlan(
                plan,
                ResultStatus.Heuristic,
                Invariant($"SCIP's plan costs {gap:P3} more than its bound when its equilibria are solved exactly")
            )
            {
                LowerBound = bound,
            },
            _ => new FoundPlan(plan, ResultStatus.Limit, OutOfTime) { LowerBound = bound },
        };
    }
}
