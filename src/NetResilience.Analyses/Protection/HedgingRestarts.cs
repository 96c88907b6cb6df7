using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Protection.Hedging;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Protection;

/// <summary>
/// Checks the plan that hedging ends on, under congestion, and starts it again where that plan fails. Hedging's own test
/// can pass too soon in two ways. A rare disaster counts for little in g(k), whatever it costs. And while an OD pair has
/// unserved trips, more capacity seems to gain nothing.
/// </summary>
internal sealed class HedgingRestarts(ProtectionProblem problem, PlanEvaluator evaluator, AnalysisContext context)
{
    private const int MostRestarts = 4;

    // Objectives differ clearly if they do by this many tolerances of the loss that the plan leaves.
    private const double ClearInTolerances = 3;

    // Each start is held to this share of the last one's tolerance.
    private const double Tightening = 0.3;

    // Under CVaR, a start that has not converged by then seldom does, and a new one often does.
    private const int RoundsWithTail = 100;

    private static readonly double[] ConcentratedShares = [1, 0.7, 0.5, 0.3];

    private readonly ProtectionOptions _options = problem.Options;

    public static int RoundsOfOneStart(ProtectionProblem problem, int roundsLeft)
    {
        bool mayRestart = problem.Options is { Model: RecourseModel.Congestion, AllOrNothing: false };
        return mayRestart && problem.SearchRisk.Weight > 0 ? Math.Min(roundsLeft, RoundsWithTail) : roundsLeft;
    }

    /// <param name="found">Has the outcome of hedging.</param>
    public async Task<FoundPlan> CheckAsync(FoundPlan found, string stage)
    {
        double tolerance = _options.ToleranceInUse;
        for (int restart = 0; ; restart++)
        {
            if (await ValueAsync(found.Plan) is not { } own)
                return OutOfTime(found);

            // The system optimum is convex in the plan, so its search has neither weakness.
            var relaxation = new SystemOptimumBound(problem, context);
            double? bound = await relaxation.FindAsync(own.Plan, own.Objective);
            found = found with { LowerBound = found.LowerBound > bound ? found.LowerBound : bound ?? found.LowerBound };
            ValuedPlan? rival = context.TimeIsUp ? null : await BestRivalAsync(own, relaxation.BestPlan!);
            if (rival is null)
                return OutOfTime(found);

            bool isBeaten = IsClearlyBelow(rival.Objective, own);
            bool isUnderestimated = IsClearlyBelow(found.Hedging!.Rounds[^1].Estimate, own);
            bool isConverged = found.Hedging.IsConverged;
            if (isConverged && !isBeaten && !isUnderestimated)
                return found;

            ValuedPlan start = isBeaten ? rival : own;
            int roundsLeft = _options.MaxRounds - found.Hedging.Rounds.Count;
            if ((isConverged && restart >= MostRestarts) || roundsLeft == 0)
                return isBeaten ? GivenInstead(found, rival) : found;

            if (isConverged)
                tolerance *= Tightening;
            var hedging = new ProgressiveHedging(problem, context, start.Plan) { Tolerance = tolerance, MaxRounds = RoundsOfOneStart(problem, roundsLeft) };
            HedgingOutcome again = await hedging.RunAsync($"{stage} again");
            if (await ValueAsync(again.Plan) is not { } end || context.TimeIsUp)
                return OutOfTime(found with { Plan = start.Plan });

            // Hedging from its own plan has found nothing clearly better, so that plan stands.
            if (isConverged && !isBeaten && !IsClearlyBelow(end.Objective, own))
                return found;

            again = again with { Rounds = [.. found.Hedging.Rounds, .. again.Rounds] };
            found = FoundPlan.Of(again, _options) with { LowerBound = found.LowerBound };
            bool mayGoOn = !again.IsConverged && again.Rounds.Count < _options.MaxRounds;
            if (!mayGoOn && IsClearlyBelow(start.Objective, end))
                return GivenInstead(found, start);
            if (mayGoOn && start.Objective < end.Objective)
                found = found with { Plan = start.Plan };
        }
    }

    private static FoundPlan OutOfTime(FoundPlan found) => FoundPlan.OutOfTime(found.Plan) with { Hedging = found.Hedging, LowerBound = found.LowerBound };

    private static FoundPlan GivenInstead(FoundPlan found, ValuedPlan better) =>
        found with
        {
            Plan = better.Plan,
            Status = found.Status == ResultStatus.Limit ? ResultStatus.Limit : ResultStatus.Heuristic,
            Warnings = [.. found.Warnings, "a plan that hedging was checked against did better, and is given instead"],
        };

    // Where trips stay unserved, only enough protection on a few links may gain anything, while a convex search
    // spreads it. Null if time runs out.
    private async Task<ValuedPlan?> BestRivalAsync(ValuedPlan own, double[] forSystemOptimum)
    {
        List<double[]> rivals = [forSystemOptimum];
        double undamaged = evaluator[Damage.None].UnservedDemand;
        if (problem.RemainingByDisaster(own.Plan).Any(damage => evaluator[damage].UnservedDemand > undamaged))
        {
            AssignResult equilibrium = await evaluator.EquilibriumAsync(Damage.None);
            rivals.AddRange(ConcentratedShares.Select(share => problem.RuleOfThumb(equilibrium.Flows, share)));
        }

        double[]? objectives = await evaluator.TryObjectivesAsync(problem, [.. rivals], context);
        return objectives?.Select((objective, i) => new ValuedPlan(rivals[i], objective)).MinBy(plan => plan.Objective);
    }

    private async Task<ValuedPlan?> ValueAsync(double[] plan) =>
        await evaluator.TryObjectivesAsync(problem, [plan], context) is [double objective] ? new ValuedPlan(plan, objective) : null;

    private bool IsClearlyBelow(double objective, ValuedPlan other)
    {
        double loss = Math.Abs(other.Objective - evaluator[Damage.None].Objective);
        double noise = Math.Max(1e-6, 100 * _options.Gap) * other.Objective;
        return objective < other.Objective - ClearInTolerances * _options.ToleranceInUse * loss - noise;
    }

    private sealed record ValuedPlan(double[] Plan, double Objective);
}
