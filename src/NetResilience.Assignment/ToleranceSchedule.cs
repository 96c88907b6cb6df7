using NetResilience.Assignment.Pricing;

namespace NetResilience.Assignment;

/// <summary>
/// How hard each iteration of a solve works, judged by the gaps so far. The shares are the same for
/// every network, and the total work changes little when one is halved or doubled.
/// </summary>
internal struct ToleranceSchedule(bool isWarm)
{
    // The solve has stalled when this many iterations bring no gap a tenth below the best so far.
    private const int Patience = 40;

    // Guesses at the first gap, and at the share of it that the first balancing leaves.
    private const double ColdGap = 0.1,
        WarmGap = 1e-4,
        FirstFall = 0.05;

    // A new route must save this share of the expected gap. Smaller savings mostly vanish as other
    // pairs move, and would only swell the Newton steps. Half of it may be given up as slack.
    private const double WorthAdding = 0.5;

    // An empty route is kept while its excess is within this many gaps: costs still swing that far,
    // and finding it again would take an iteration. Early on that would keep far too many.
    private const double GraceInGaps = 6,
        MostGrace = 5e-3;

    // Known routes are balanced to a tenth of the gap's last fall, within these limits, or to a
    // share of the gap asked for. Beyond that, the routes still unknown decide the next gap.
    private const double LeastBalanceShare = 0.01,
        MostBalanceShare = 0.1,
        FinalBalanceShare = 0.2;

    private double _expected = isWarm ? WarmGap : ColdGap,
        _best = double.PositiveInfinity,
        _last,
        _fall = isWarm ? 0 : 1;
    private int _idleIterations;

    public readonly PricingRule Pricing =>
        new(WorthAdding * _expected, WorthAdding / 2 * _expected, Math.Min(GraceInGaps * _expected, MostGrace));

    public readonly bool IsSlow => _idleIterations > 1;

    public readonly bool HasStalled => _idleIterations >= Patience;

    public void Record(double gap)
    {
        bool isFirst = double.IsPositiveInfinity(_best);
        (_best, _idleIterations) = gap < 0.9 * _best ? (gap, 0) : (_best, _idleIterations + 1);
        (_expected, _fall, _last) = isFirst
            ? (FirstFall * _best, _fall, gap)
            : (_best, gap < _last ? gap / _last : 1, gap);
    }

    /// <summary>The excess cost among the known routes at which their balancing may end.</summary>
    public readonly double EquilibrationTarget(GapMeasure gap, double wantedGap) =>
        Math.Max(
            Math.Max(MostBalanceShare * _fall, LeastBalanceShare) * gap.Excess,
            FinalBalanceShare * wantedGap * gap.Paid
        );
}
