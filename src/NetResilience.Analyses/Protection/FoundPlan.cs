using NetResilience.Analyses.Protection.Hedging;
using static System.FormattableString;

namespace NetResilience.Analyses.Protection;

/// <summary>A plan within the budget, and what its method can say of it.</summary>
internal sealed record FoundPlan(double[] Plan, ResultStatus Status, params string[] Warnings)
{
    public HedgingOutcome? Hedging { get; init; }

    public double? LowerBound { get; init; }

    public bool RanOutOfTime { get; init; }

    public static FoundPlan OutOfTime(double[] plan) =>
        new(plan, ResultStatus.Limit, "time ran out; the plan is the best so far") { RanOutOfTime = true };

    public static FoundPlan Of(HedgingOutcome hedging, ProtectionOptions options) =>
        Judge(hedging, options) with
        {
            Hedging = hedging,
        };

    private static FoundPlan Judge(HedgingOutcome hedging, ProtectionOptions options)
    {
        if (hedging.IsConverged)
            return new FoundPlan(hedging.Plan, ResultStatus.Converged);
        if (hedging.RanOutOfTime)
            return OutOfTime(hedging.Plan);
        HedgingRound last = hedging.Rounds[^1];
        string rounds = options.MaxRounds > 1 ? "rounds" : "round";
        string warning =
            Invariant($"hedging did not converge in {options.MaxRounds} {rounds}: ")
            + Invariant($"g(k) is {last.Disagreement:G3} and the plan moved by {last.Movement:G3}, ")
            + Invariant($"against a tolerance of {options.ToleranceInUse:G3}; ")
            + "the plan is within the budget and evaluated on every scenario";
        return new FoundPlan(hedging.Plan, ResultStatus.Limit, warning);
    }
}
