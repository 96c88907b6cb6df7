using System.Text.Json.Serialization;
using NetResilience.Analyses.Calibration;

namespace NetResilience.Reports.Sections;

/// <summary>
/// The fields of <c>pipeline</c> in <c>result.json</c>. The distances are between the plans under the original
/// costs (O), those learnt by inverse optimisation (IO), and uniform ones (U).
/// </summary>
internal sealed record PipelineFields(
    string Cost,
    string Model,
    double Budget,
    [property: JsonPropertyName("o_io")] StatisticsFields OriginalToLearnt,
    [property: JsonPropertyName("u_io")] StatisticsFields UniformToLearnt,
    [property: JsonPropertyName("u_o")] StatisticsFields UniformToOriginal,
    StatisticsFields FlowError,
    StatisticsFields ParameterError,
    TrialFields[] Trials
)
{
    public static PipelineFields Of(PipelineOptions options, PipelineResult result)
    {
        StatisticsFields Statistics(Func<PipelineTrial, double> measure) =>
            StatisticsFields.Of(result.Summarise(measure));
        return new PipelineFields(
            Names.Of(options.Calibration.Form),
            Names.Of(options.Protection.Model),
            options.Protection.Budget,
            Statistics(trial => trial.OriginalToLearnt),
            Statistics(trial => trial.UniformToLearnt),
            Statistics(trial => trial.UniformToOriginal),
            Statistics(trial => trial.FlowError),
            Statistics(trial => trial.ParameterError),
            [.. result.Trials.Select(TrialFields.Of)]
        );
    }
}

internal sealed record StatisticsFields(
    double Mean,
    double Median,
    double Min,
    double Max,
    IntervalFields? ConfidenceInterval
)
{
    public static string[] Columns => ["mean", "median", "min", "max", "low_99", "high_99"];

    public static StatisticsFields Of(TrialSummary summary) =>
        new(summary.Mean, summary.Median, summary.Least, summary.Greatest, IntervalFields.Of(0.99, summary.Interval));

    public Cell[] Cells() => [Mean, Median, Min, Max, ConfidenceInterval?.Low, ConfidenceInterval?.High];
}

internal sealed record TrialFields(
    [property: JsonPropertyName("o_io")] double OriginalToLearnt,
    [property: JsonPropertyName("u_io")] double UniformToLearnt,
    [property: JsonPropertyName("u_o")] double UniformToOriginal,
    double FlowError,
    double ParameterError
)
{
    public static string[] Columns => ["o_io", "u_io", "u_o", "flow_error", "parameter_error"];

    public static TrialFields Of(PipelineTrial trial) =>
        new(
            trial.OriginalToLearnt,
            trial.UniformToLearnt,
            trial.UniformToOriginal,
            trial.FlowError,
            trial.ParameterError
        );

    public Cell[] Cells() => [OriginalToLearnt, UniformToLearnt, UniformToOriginal, FlowError, ParameterError];
}
