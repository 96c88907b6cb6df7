using System.Text.Json.Nodes;
using NetResilience.Analyses.Calibration;
using NetResilience.Networks;
using NetResilience.Reports.Charts;
using static NetResilience.Reports.Names;

namespace NetResilience.Reports.Sections;

public static class PipelineReport
{
    private static readonly Measure[] Distances =
    [
        new("o_io", "O-IO", "original and learnt", trial => trial.OriginalToLearnt),
        new("u_io", "U-IO", "uniform and learnt", trial => trial.UniformToLearnt),
        new("u_o", "U-O", "uniform and original", trial => trial.UniformToOriginal),
    ];

    private static readonly Measure[] Measures =
    [
        .. Distances,
        new("flow_error", "", "", trial => trial.FlowError),
        new("parameter_error", "", "", trial => trial.ParameterError),
    ];

    public static Report Of(TrafficModel model, PipelineOptions options, PipelineResult result)
    {
        var fields = new JsonObject
        {
            ["cost"] = Names.Of(options.Calibration.Form),
            ["model"] = Names.Of(options.Protection.Model),
            ["budget"] = options.Protection.Budget,
        };
        foreach (Measure measure in Measures)
        {
            TrialSummary summary = result.Summarise(measure.Of);
            fields[measure.Field] = new JsonObject
            {
                ["mean"] = summary.Mean,
                ["median"] = summary.Median,
                ["min"] = summary.Least,
                ["max"] = summary.Greatest,
                ["confidence_interval"] = Json.Interval(0.99, summary.Interval),
            };
        }

        fields["trials"] = Json.List(result.Trials, trial =>
            Json.Object(Measures, measure => measure.Field, measure => measure.Of(trial))
        );
        string Describe(Measure measure) =>
            result.Summarise(measure.Of) is var summary
                ? $"{measure.Label}, {measure.Meaning}: mean {Figure(summary.Mean)}, median {Figure(summary.Median)}{(summary.Interval is var (low, high) ? $", 99% interval {Figure(low)} to {Figure(high)}" : "")}."
                : "";
        string trials =
            result.Trials.Length == 1 ? "In one trial" : $"On average over {Figure(result.Trials.Length)} trials";
        string headline =
            $"{trials}, the plan under learnt costs is {Figure(result.Summarise(Distances[0].Of).Mean)} from that under the original ones, and the plan under uniform costs {Figure(result.Summarise(Distances[2].Of).Mean)}.";
        return new Report(result.Status, headline)
        {
            Details =
            [
                .. Distances.Select(Describe),
                $"The largest flow error is {Figure(result.Trials.Max(trial => trial.FlowError))}.",
            ],
            Warnings = result.Warnings,
            Fields = fields,
            Charts =
            [
                new BoxPlot(
                    "plans",
                    "Distances between the plans",
                    new Axis("Euclidean distance"),
                    [.. Distances.Select(measure => new Sample(measure.Label, [.. result.Trials.Select(measure.Of)]))]
                )
                {
                    Caption =
                        "O is the plan under the original costs, IO under those learnt by inverse optimisation, and U under uniform ones.",
                },
                new BoxPlot(
                    "parameters",
                    "Distance of the learnt parameters from the original ones",
                    new Axis("Euclidean distance"),
                    [new("O-IO", [.. result.Trials.Select(trial => trial.ParameterError)])]
                ),
            ],
            Tables =
            [
                new(
                    "summary",
                    ["measure", "mean", "median", "min", "max", "low_99", "high_99"],
                    Measures.Select(measure =>
                        result.Summarise(measure.Of) is var summary
                            ? (Cell[])
                                [
                                    measure.Field,
                                    summary.Mean,
                                    summary.Median,
                                    summary.Least,
                                    summary.Greatest,
                                    summary.Interval?.Low,
                                    summary.Interval?.High,
                                ]
                            : []
                    )
                ),
                new(
                    "trials",
                    ["trial", .. Measures.Select(measure => measure.Field)],
                    result.Trials.Select(
                        (trial, index) => (Cell[])[index + 1, .. Measures.Select(measure => (Cell)measure.Of(trial))]
                    )
                ),
                new(
                    "plans",
                    ["trial", "link_id", "original", "learnt", "uniform"],
                    result.Trials.SelectMany(
                        (trial, index) =>
                            result.Links.Select(
                                (link, slot) =>
                                    (Cell[])
                                        [
                                            index + 1,
                                            model.Network.Links[link].Id,
                                            trial.Original[slot],
                                            trial.Learnt[slot],
                                            trial.Uniform[slot],
                                        ]
                            )
                    )
                ),
            ],
        };
    }

    private sealed record Measure(string Field, string Label, string Meaning, Func<PipelineTrial, double> Of);
}
