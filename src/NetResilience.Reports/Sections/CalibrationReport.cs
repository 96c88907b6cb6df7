using System.Text.Json.Nodes;
using NetResilience.Analyses.Calibration;
using NetResilience.Formats;
using NetResilience.Formats.Tables;
using NetResilience.Networks;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;
using NetResilience.Reports.Output;
using static NetResilience.Reports.Names;
using static NetResilience.Reports.Sections.Phrases;

namespace NetResilience.Reports.Sections;

public static class CalibrationReport
{
    private const string ObservationsFile = "observations.csv";
    private const int PointsCharted = 2000;

    // A parameter counts as identified if its range is within this share of the bounds.
    private const double Narrow = 1e-3;

    /// <param name="isGenerated">The observations came from the model's own costs, and are saved too.</param>
    public static Report Of(TrafficModel model, CalibrationOptions options, CalibrationResult result, bool isGenerated)
    {
        Network network = result.Calibrated;
        double span = options.Highest - options.Lowest;
        int identified = result.Estimates.Count(estimate => estimate.High - estimate.Low <= Narrow * span),
            free = result.Estimates.Count(estimate => estimate.High - estimate.Low >= (1 - Narrow) * span);
        double[]? truth =
            isGenerated && options.Form == CostForms.Of(model.Network) ? options.Form.Parameters(model.Network) : null;
        string parameter = options.Form == CostForm.Linear ? "φ" : "α",
            observations = CountInWords(result.Observations.Length, "observation");
        JsonObject ByLink(Func<Estimate, JsonNode?> value) =>
            Json.Object(network.Links.Zip(result.Estimates), row => row.First.Id, row => value(row.Second));
        WrittenNetwork written = NetworkWriter.Gmns(network, model.Demand.Pairs.IsEmpty ? null : model.Demand);
        Observation[] counted = [.. result.Observations.Select(fitted => fitted.Observation)];
        double worstExcess = result.Observations.Max(fitted =>
            fitted.CostPaid > 0 ? fitted.Excess / fitted.CostPaid : 0
        );
        return new Report(
            result.Status,
            $"With {parameter} learnt from {observations}, the flow error is {Figure(result.FlowError)}, against {Figure(result.PriorFlowError)} before."
        )
        {
            Details =
            [
                $"Of {Figure(network.Links.Length)} parameters the counts fix {identified}, narrow {network.Links.Length - identified - free}, and leave {free} anywhere from {Figure(options.Lowest)} to {Figure(options.Highest)}.",
                $"Σ ε² is {Figure(result.Objective)}; in no observation could drivers save more than {Figure(100 * worstExcess)}% of their cost.",
                $"The output folder is also the calibrated network: give it to any command as NET{(model.Demand.Pairs.IsEmpty ? ", with a table of trips" : "")}.",
            ],
            LowerBound = result.LowerBound,
            UpperBound = result.Objective,
            Warnings =
            [
                .. result.Warnings,
                .. result.FlowError > result.PriorFlowError * 1.001 + 1e-6
                    ?
                    [
                        "the calibrated flows are further from the counts than the prior's; the fit lowers ε, which noisy counts bias, so try narrower bounds",
                    ]
                    : (string[])[],
            ],
            Fields = new JsonObject
            {
                ["cost"] = Names.Of(options.Form),
                ["bounds"] = Range(options.Lowest, options.Highest),
                ["observations"] = result.Observations.Length,
                ["objective"] = result.Objective,
                ["flow_error"] = result.FlowError,
                ["prior_flow_error"] = result.PriorFlowError,
                ["parameters"] = ByLink(estimate => estimate.Value),
                ["identified"] = ByLink(estimate => Range(estimate.Low, estimate.High)),
            },
            Map = new NetworkMap(
                network,
                [
                    new MapState(
                        "Mean counted flow",
                        [.. network.Links.Select((_, link) => counted.Average(observation => observation.Flows[link]))],
                        network.Capacities()
                    ),
                ]
            )
            {
                Scores =
                [
                    new("parameter", [.. result.Estimates.Select(estimate => estimate.Value)]),
                    new("range_width", [.. result.Estimates.Select(estimate => estimate.High - estimate.Low)]),
                ],
            },
            Charts = Charts(result, parameter, truth),
            Tables =
            [
                new(
                    "parameters",
                    [
                        .. LinkTables.EndColumns,
                        "parameter",
                        "low",
                        "high",
                        "prior",
                        .. truth is null ? [] : (string[])["original"],
                    ],
                    result.Estimates.Select(
                        (estimate, link) =>
                            (Cell[])
                                [
                                    .. LinkTables.Ends(network, link),
                                    estimate.Value,
                                    estimate.Low,
                                    estimate.High,
                                    estimate.Prior,
                                    .. truth is null ? [] : (Cell[])[truth[link]],
                                ]
                    )
                ),
                new(
                    "fit",
                    ["observation", "pairs", "cost_paid", "excess_cost", "flow_error"],
                    result.Observations.Select(fitted =>
                        (Cell[])
                            [
                                fitted.Observation.Name,
                                fitted.Observation.Demand.Pairs.Length,
                                fitted.CostPaid,
                                fitted.Excess,
                                fitted.FlowError,
                            ]
                    )
                ),
            ],
            Files =
            [
                .. written.Files.Select(file => OutputFile.OfText(file.Name, file.Write)),
                .. isGenerated ? Saved(counted, network) : [],
            ],
        };
    }

    private static JsonObject Range(double low, double high) => new() { ["low"] = low, ["high"] = high };

    private static OutputFile[] Saved(Observation[] observations, Network network) =>
        [
            OutputFile.OfText(ObservationsFile, writer => ObservationWriter.WriteFlows(observations, network, writer)),
            OutputFile.OfText(ObservationWriter.TripsPath(ObservationsFile), writer =>
                ObservationWriter.WriteTrips(observations, network, writer)
            ),
        ];

    private static Chart[] Charts(CalibrationResult result, string parameter, double[]? truth)
    {
        static IEnumerable<T> Thinned<T>(T[] all) =>
            all.Where((_, index) => index % (1 + all.Length / PointsCharted) == 0);
        int[] order =
        [
            .. Thinned([.. Enumerable.Range(0, result.Estimates.Length).OrderBy(link => result.Estimates[link].Value)]),
        ];
        Series Ranked(string name, Func<int, double> value, SeriesStyle style) =>
            new(
                name,
                [
                    .. order.Select(
                        (link, rank) =>
                            new ChartPoint(rank + 1, value(link)) { Label = $"link {result.Calibrated.Links[link].Id}" }
                    ),
                ],
                style
            );
        (double Counted, double Solved)[] flows =
        [
            .. result
                .Observations.SelectMany(fitted => fitted.Observation.Flows.Zip(fitted.Flows))
                .Where(pair => pair.First + pair.Second > 0),
        ];
        return
        [
            new XyChart(
                "parameters",
                "The estimates and their ranges",
                new Axis("Links, by their estimate"),
                new Axis(parameter),
                [
                    Ranked("Estimate", link => result.Estimates[link].Value, SeriesStyle.Points),
                    Ranked("Least that fits", link => result.Estimates[link].Low, SeriesStyle.Steps),
                    Ranked("Greatest that fits", link => result.Estimates[link].High, SeriesStyle.Steps),
                    .. truth is null
                        ? []
                        : (Series[])[Ranked("Original", link => truth[link], SeriesStyle.HollowPoints)],
                ]
            ),
            new XyChart(
                "flows",
                "Counted and calibrated flows",
                new Axis("Counted"),
                new Axis("At the calibrated equilibrium"),
                [
                    new(
                        "Links of the observations",
                        [.. Thinned(flows).Select(pair => new ChartPoint(pair.Counted, pair.Solved))],
                        SeriesStyle.Points
                    ),
                ]
            )
            {
                Caption =
                    flows.Length < PointsCharted
                        ? "A perfect fit lies on the diagonal."
                        : $"A perfect fit lies on the diagonal. One in {1 + flows.Length / PointsCharted} of the counts is shown.",
            },
        ];
    }
}
