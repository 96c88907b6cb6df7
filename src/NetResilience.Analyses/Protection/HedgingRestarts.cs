using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Protection.Hedging;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Protection;

/// <summary>
/// Checks the plan that hedging ends on, under congestion, and starts it again where that plan fails. Hedging's own
/// test can pass too soon in two ways. A rare disaster counts for little in g(k), whatever it costs. And while an OD
/// pair has unserved trips, more capacity seems to gain nothing.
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
    private double _tolerance = problem.Options.ToleranceInUse;
    private double? _lowerBound;

    public static int RoundsOfOneStart(ProtectionProblem problem, int roundsLeft)
    {
        bool mayRestart = problem.Options is { Model: RecourseModel.Congestion, AllOrNothing: false };
        return mayRestart && problem.SearchRisk.Weight > 0 ? Math.Min(roundsLeft, RoundsWithTail) : roundsLeft;
    }

    /// <param name="found">Has the outcome of hedging.</param>
    public async Task<FoundPlan> CheckAsync(FoundPlan found, string stage)
    {
        for (int restart = 0; ; restart++)
        {
            ValuedPlan? own = await ValueAsync(found.Plan);
            ValuedPlan? rival = own is null ? null : await BestRivalAsync(own);
            if (own is null || rival is null)
                return Finish(OutOfTime(found, found.Plan));

            HedgingOutcome hedging = found.Hedging!;
            bool isBeaten = IsClearlyBelow(rival.Objective, own);
            bool isUnderestimated = IsClearlyBelow(hedging.Rounds[^1].Estimate, own);
            bool passes = hedging.IsConverged && !isBeaten && !isUnderestimated;
            bool mayRestart =
                hedging.Rounds.Count < _options.MaxRounds && (restart < MostRestarts || !hedging.IsConverged);
            if (passes || !mayRestart)
                return Finish(isBeaten ? GivenInstead(found, rival) : found);

            ValuedPlan start = isBeaten ? rival : own;
            HedgingOutcome again = await HedgeAgainAsync(hedging, start.Plan, stage);
            ValuedPlan? end = again.RanOutOfTime ? null : await ValueAsync(again.Plan);
            if (end is null)
                return Finish(OutOfTime(found, start.Plan));

            // Hedging from its own plan has found nothing clearly better, so that plan stands.
            if (hedging.IsConverged && !isBeaten && !IsClearlyBelow(end.Objective, own))
                return Finish(found);

            found = FoundPlan.Of(again, _options);
            if (!again.IsConverged && start.Objective < end.Objective)
                found = found with { Plan = start.Plan };
            else if (IsClearlyBelow(start.Objective, end))
                return Finish(GivenInstead(found, start));
        }
    }

    private static FoundPlan OutOfTime(FoundPlan found, double[] plan) =>
        FoundPlan.OutOfTime(plan) with
        {
            Hedging = found.Hedging,
        };

    private static FoundPlan GivenInstead(FoundPlan found, ValuedPlan better) =>
        found with
        {
            Plan = better.Plan,
            Status = found.Status == ResultStatus.Limit ? ResultStatus.Limit : ResultStatus.Heuristic,
            Warnings = [.. found.Warnings, "a plan that hedging was checked against did better, and is given instead"],
        };

    private FoundPlan Finish(FoundPlan found) => found with { LowerBound = _lowerBound };

    // Its rounds follow those of the earlier starts.
    private async Task<HedgingOutcome> HedgeAgainAsync(HedgingOutcome earlier, double[] start, string stage)
    {
        if (earlier.IsConverged)
            _tolerance *= Tightening;

        int rounds = RoundsOfOneStart(problem, _options.MaxRounds - earlier.Rounds.Count);
        var hedging = new ProgressiveHedging(problem, context, start) { Tolerance = _tolerance, MaxRounds = rounds };
        HedgingOutcome again = await hedging.RunAsync($"{stage} again");
        return again with { Rounds = [.. earlier.Rounds, .. again.Rounds] };
    }

    // Raises the lower bound on the way. Null if time runs out.
    private async Task<ValuedPlan?> BestRivalAsync(ValuedPlan own)
    {
        // The system optimum is convex in the plan, so its search has neither weakness.
        var relaxation = new SystemOptimumBound(problem, context);
        if (await relaxation.FindAsync(own.Plan, own.Objective) is { } bound)
            _lowerBound = Math.Max(_lowerBound ?? 0, bound);
        if (context.TimeIsUp)
            return null;

        // Where trips stay unserved, only enough protection on a few links may gain anything, while a convex search
        // spreads it.
        List<double[]> rivals = [relaxation.BestPlan!];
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
        await evaluator.TryObjectivesAsync(problem, [plan], context) is [double objective]
            ? new ValuedPlan(plan, objective)
            : null;

    private bool IsClearlyBelow(double objective, ValuedPlan other)
    {
        double loss = Math.Abs(other.Objective - evaluator[Damage.None].Objective);
        double noise = Math.Max(1e-6, 100 * _options.Gap) * other.Objective;
        return objective < other.Objective - ClearInTolerances * _options.ToleranceInUse * loss - noise;
    }

    private sealed record ValuedPlan(double[] Plan, double Objective);
}
