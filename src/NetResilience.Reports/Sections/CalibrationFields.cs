using NetResilience.Analyses.Calibration;

namespace NetResilience.Reports.Sections;

/// <summary>The fields of <c>calibrate</c> in <c>result.json</c>. The dictionaries are by link id.</summary>
internal sealed record CalibrationFields
{
    public required string Cost { get; init; }
    public required RangeFields Bounds { get; init; }
    public required int Observations { get; init; }
    public required double Objective { get; init; }
    public required double FlowError { get; init; }
    public required double PriorFlowError { get; init; }
    public required Dictionary<string, double> Parameters { get; init; }
    public required Dictionary<string, RangeFields> Identified { get; init; }
    public required double CountError { get; init; }
    public required double CountErrorShare { get; init; }

    public static CalibrationFields Of(CalibrationOptions options, CalibrationResult result)
    {
        Dictionary<string, T> ByLink<T>(Func<Estimate, T> value) =>
            result.Estimates.Index().ToDictionary(link => result.Calibrated.Id(link.Index), link => value(link.Item));
        return new CalibrationFields
        {
            Cost = Names.Of(options.Form),
            Bounds = new RangeFields(options.Lowest, options.Highest),
            Observations = result.Observations.Length,
            Objective = result.Objective,
            FlowError = result.FlowError,
            PriorFlowError = result.PriorFlowError,
            Parameters = ByLink(estimate => estimate.Value),
            Identified = ByLink(RangeFields.Of),
            CountError = result.CountError,
            CountErrorShare = options.CountErrorShare,
        };
    }
}

internal sealed record RangeFields(double? Low, double? High)
{
    /// <summary>Both ends are null if the range was not worked out.</summary>
    public static RangeFields Of(Estimate estimate) =>
        estimate.HasRange ? new(estimate.Low, estimate.High) : new(null, null);
}
