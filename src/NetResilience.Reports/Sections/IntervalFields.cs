namespace NetResilience.Reports.Sections;

/// <summary>A confidence interval in <c>result.json</c>.</summary>
internal sealed record IntervalFields(double Level, double Low, double High)
{
    public static IntervalFields? Of(double level, (double Low, double High)? interval) =>
        interval is { } ends ? new IntervalFields(level, ends.Low, ends.High) : null;
}
