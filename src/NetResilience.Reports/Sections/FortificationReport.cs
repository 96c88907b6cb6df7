using System.Text.Json.Nodes;
using NetResilience.Analyses;
using NetResilience.Analyses.Fortification;
using NetResilience.Networks;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;
using static NetResilience.Reports.Names;
using static NetResilience.Reports.Sections.Phrases;

namespace NetResilience.Reports.Sections;

public static class FortificationReport
{
    public static Report Of(TrafficModel model, FortificationOptions options, FortificationResult result)
    {
        var words = new ClosureWording(model.Network, options);
        (FortificationStep bare, FortificationStep plan) = (result.Steps[0], result.Steps[^1]);
        double Reduction(FortificationStep step) => PercentBelow(bare.Worst.Value, step.Worst.Value) ?? 0;
        JsonObject Step(FortificationStep step)
        {
            JsonObject row = words.Fields(step.Worst);
            row.Insert(0, "protect", step.Count);
            row.Insert(1, "protected", words.Ids(step.Protected));
            (row["reduction_percent"], row["proven"]) = (Reduction(step), step.IsProven);
            return row;
        }

        JsonObject fields = words.Fields(Names.Of(options.Method), plan.Worst, result.Undamaged, result.Damaged);
        fields.Insert(2, "protect", options.Protect);
        fields.Insert(3, "protected", words.Ids(plan.Protected));
        fields["unprotected_total_travel_time"] = bare.Worst.TotalTravelTime;
        fields["reduction_percent"] = Reduction(plan);
        fields["steps"] = Json.List(result.Steps, Step);
        fields["cut_sets"] = words.List(result.CutSets);
        fields["cut_sets_complete"] = result.CutSetsAreComplete;

        string found = plan.IsProven ? "" : " found";
        string headline =
            Reduction(plan) > 0
                ? $"Protecting {words.Named(plan.Protected)} lowers the worst case{found} by {Figure(Math.Round(Reduction(plan), 1))}%, from {Figure(bare.Worst.Value)} to {Figure(plan.Worst.Value)}."
                : $"Protecting {words.Named(plan.Protected)} leaves the worst case{found} at {Figure(plan.Worst.Value)}.";
        var details = new List<string>
        {
            $"The worst{found} is then {words.Closing(plan.Worst.Closure, result.Damaged)}; undamaged, total travel time is {Figure(result.Undamaged.Summary.TotalTravelTime)}.",
        };
        if (result.Status != ResultStatus.Optimal && result.LowerBound is { } lower)
            details.Add($"No plan of this size can bring the worst case below {Figure(lower)}.");
        if (result.Status != ResultStatus.Optimal)
        {
            details.Add(
                result.UpperBound is { } upper
                    ? $"This plan leaves no closure above {Figure(upper)}."
                    : "This plan may leave a worse closure than the search found."
            );
        }

        LinkMark[] shields = [.. LinkMark.All(plan.Protected, MarkKind.Protected)];
        ChartPoint[] curve =
        [
            .. result.Steps.Select(step => new ChartPoint(step.Count, step.Worst.Value)
            {
                Label = $"Protecting {words.Named(step.Protected)}; worst: {words.Named(step.Worst.Closure.Links)}",
            }),
        ];
        return new Report(result.Status, headline)
        {
            Details = [.. details, .. words.Unserved(plan.Worst, result.CutSets, result.CutSetsAreComplete)],
            LowerBound = result.LowerBound,
            UpperBound = result.UpperBound,
            Warnings = ClosureWording.Warnings(result.Warnings, result.Undamaged),
            Fields = fields,
            Map = new NetworkMap(
                model.Network,
                [
                    MapState.Of("Undamaged", result.Undamaged, shields),
                    MapState.Of(
                        "Worst case left",
                        result.Damaged,
                        [.. shields, .. MapParts.Damage(model.Network, result.Damaged)]
                    ),
                ]
            ),
            Charts =
            [
                new XyChart(
                    "worst_case",
                    "The worst case against the protection",
                    new Axis($"Number of {words.Units} protected"),
                    new Axis(words.ValueName),
                    [new Series($"Method {Names.Of(options.Method)}", curve)]
                )
                {
                    Caption = "Each point has a plan of its own, which need not contain the one before.",
                },
            ],
            Tables =
            [
                new ResultTable(
                    "steps",
                    [
                        "protect",
                        "protected",
                        "links",
                        "total_travel_time",
                        "unserved_demand",
                        "objective",
                        "reduction_percent",
                        "proven",
                    ],
                    result.Steps.Select(step =>
                        (Cell[])
                            [
                                step.Count,
                                words.Spaced(step.Protected),
                                words.Spaced(step.Worst.Closure.Links),
                                step.Worst.TotalTravelTime,
                                step.Worst.UnservedDemand,
                                step.Worst.Value,
                                Reduction(step),
                                Flag(step.IsProven),
                            ]
                    )
                ),
                words.Table(result.CutSets),
                LinkTables.Flows(model.Network, result.Damaged, result.Undamaged),
            ],
        };
    }
}
