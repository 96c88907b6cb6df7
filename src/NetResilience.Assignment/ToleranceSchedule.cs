using NetResilience.Assignment.Pricing;

namespace NetResilience.Assignment;

/// <summary>
/// Sets each iteration's tolerances for column generation and equilibration from the gaps so far. The constants
/// are the same for every network, and the total work changes little when one is halved or doubled.
/// </summary>
internal struct ToleranceSchedule(bool isWarm)
{
    // An iteration makes progress if its gap is below this share of the best so far.
    private const double ProgressRatio = 0.9;
    private const int StallIterations = 40;

    // Estimates of the first gap, and of the share of it that the first equilibration leaves.
    private const double ColdGap = 0.1;
    private const double WarmGap = 1e-4;
    private const double FirstGapRatio = 0.05;

    // A new route must save this share of the expected gap. Smaller savings mostly vanish as other
    // OD pairs move, and would only enlarge the Newton steps. Half of it may be given up as slack.
    private const double MinSavingInGaps = 0.5;

    // A route without flow is kept while its excess cost is within this many gaps: costs still move that far,
    // and finding it again would take an iteration. The cap keeps early iterations from holding too many.
    private const double DropToleranceInGaps = 6;
    private const double MaxDropTolerance = 5e-3;

    // Equilibration cuts the excess cost to a share between these two, smaller the faster the gap last fell.
    // Beyond that, the routes not yet generated decide the next gap.
    private const double MinExcessShare = 0.01;
    private const double MaxExcessShare = 0.1;

    // Nor does it go below this share of the gap that was asked for.
    private const double FinalGapShare = 0.2;

    private double _expectedGap = isWarm ? WarmGap : ColdGap;
    private double _bestGap = double.PositiveInfinity;
    private double _lastGap;
    private double _lastGapRatio = isWarm ? 0 : 1;
    private int _iterationsWithoutProgress;

    public readonly PricingRule Pricing =>
        new(
            LeastSaving: MinSavingInGaps * _expectedGap,
            Slack: MinSavingInGaps / 2 * _expectedGap,
            DropTolerance: Math.Min(DropToleranceInGaps * _expectedGap, MaxDropTolerance)
        );

    public readonly bool IsSlow => _iterationsWithoutProgress > 1;

    public readonly bool HasStalled => _iterationsWithoutProgress >= StallIterations;

    public void Update(double gap)
    {
        bool isFirst = double.IsPositiveInfinity(_bestGap);
        if (gap < ProgressRatio * _bestGap)
        {
            _bestGap = gap;
            _iterationsWithoutProgress = 0;
        }
        else
        {
            _iterationsWithoutProgress++;
        }

        if (isFirst)
        {
            _expectedGap = FirstGapRatio * _bestGap;
        }
        else
        {
            _expectedGap = _bestGap;
            _lastGapRatio = gap < _lastGap ? gap / _lastGap : 1;
        }

        _lastGap = gap;
    }

    /// <summary>The excess cost among the known routes at which their equilibration may end.</summary>
    public readonly double TargetExcess(GapMeasure gap, double wantedGap)
    {
        double share = Math.Max(MaxExcessShare * _lastGapRatio, MinExcessShare);
        return Math.Max(share * gap.Excess, FinalGapShare * wantedGap * gap.Paid);
    }
}
