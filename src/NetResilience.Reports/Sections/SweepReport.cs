using System.Text.Json.Nodes;
using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Restoration;
using NetResilience.Networks;
using NetResilience.Reports.Charts;
using static NetResilience.Reports.Names;
using static NetResilience.Reports.Sections.Phrases;
using static NetResilience.Reports.Sections.RepairWording;

namespace NetResilience.Reports.Sections;

public static class SweepReport
{
    private static readonly (string Name, double Level)[] Quartiles =
    [
        ("min", 0),
        ("lower_quartile", 0.25),
        ("median", 0.5),
        ("upper_quartile", 0.75),
        ("max", 1),
    ];

    private static readonly (string Name, string Title, Func<PlanOutcome, double> Value)[] Criteria =
    [
        ("total_travel_time", "Total travel time", outcome => outcome.TotalTravelTime),
        ("unserved_demand", "Unserved trips", outcome => outcome.UnservedDemand),
    ];

    public static Report Of(TrafficModel model, SweepOptions options, SweepResult result)
    {
        Group[] groups =
        [
            .. from sweepCase in result.Cases
            from front in sweepCase.Fronts
            group new Entry(sweepCase, front, new RepairWording(model, sweepCase.Unrepaired)) by (
                Size: sweepCase.Links.Length,
                front.Budget
            ) into entries
            select new Group(entries.Key.Size, entries.Key.Budget, [.. entries]),
        ];
        (string Name, double[] Values)[] Statistics(Group group) =>
            [
                .. Criteria.Select(criterion => ($"unrepaired_{criterion.Name}", group.Before(criterion.Value))),
                .. Criteria.Select(criterion => (criterion.Name, group.After(criterion.Value))),
                (
                    "total_travel_time_reduction_percent",
                    group.OverPoints((words, outcome) => words.TimeReduction(outcome))
                ),
                (
                    "unserved_demand_reduction_percent",
                    group.OverPoints((words, outcome) => words.TripReduction(outcome))
                ),
                (
                    "recommended_unserved_demand",
                    [.. group.Entries.Select(entry => entry.Front.Recommended.Outcome.UnservedDemand)]
                ),
            ];
        (Group Group, (string Name, double[] Quartiles)[] Figures)[] summary =
        [
            .. groups.Select(group =>
                (group, Statistics(group).Select(figure => (figure.Name, QuartilesOf(figure.Values))).ToArray())
            ),
        ];
        int largest = groups[^1].Size;
        string Median(IEnumerable<double> values) => Figure(Math.Round(QuartilesOf([.. values])[2], 2));
        string Links(SweepCase sweepCase) => string.Join(' ', model.Network.Ids(sweepCase.Links));
        return new Report(
            result.Status,
            $"Found the fronts of {Count(result.Cases.Length, "damage set")} of up to {Count(largest, "link")}, at {Count(result.Cases[0].Fronts.Length, "budget")}."
        )
        {
            Details =
            [
                $"Every affordable plan was tried: {Figure(result.Plans)}, with {Figure(result.Equilibria)} distinct capacity vectors to solve.",
                $"With {Count(largest, "link")} damaged and no repair, the median of unserved trips is {Median(groups[^1].Before(outcome => outcome.UnservedDemand))}.",
                .. groups
                    .Where(group => group.Size == largest)
                    .Select(group =>
                        $"At budget {Figure(group.Budget)} it is {Median(group.Entries.Select(entry => entry.Front.Recommended.Outcome.UnservedDemand))} with the recommended plans, and {Median(group.After(outcome => outcome.UnservedDemand))} over all points of the fronts."
                    ),
            ],
            Warnings = result.Warnings,
            Fields = new JsonObject
            {
                ["elasticity"] = options.Elasticity + 0.0,
                ["damage_sets"] = result.Cases.Length,
                ["plans"] = result.Plans,
                ["equilibria"] = result.Equilibria,
                ["groups"] = Json.List(summary, row => new JsonObject([
                    Field("damaged_links", row.Group.Size),
                    Field("budget", row.Group.Budget),
                    Field("damage_sets", row.Group.Entries.Length),
                    Field("front_points", row.Group.Entries.Sum(entry => entry.Front.Points.Length)),
                    .. row.Figures.Select(figure =>
                        Field(
                            figure.Name,
                            figure.Quartiles is []
                                ? null
                                : new JsonObject(
                                    Quartiles.Zip(figure.Quartiles, (quartile, value) => Field(quartile.Name, value))
                                )
                        )
                    ),
                ])),
            },
            Charts = [.. Charts(groups)],
            Tables =
            [
                new ResultTable(
                    "quartiles",
                    ["damaged_links", "budget", "figure", .. Quartiles.Select(quartile => quartile.Name)],
                    summary.SelectMany(row =>
                        row.Figures.Where(figure => figure.Quartiles is not [])
                            .Select(figure =>
                                (Cell[])
                                    [
                                        row.Group.Size,
                                        row.Group.Budget,
                                        figure.Name,
                                        .. figure.Quartiles.Select(value => (Cell)value),
                                    ]
                            )
                    )
                ),
                new ResultTable(
                    "damage_sets",
                    ["links", "damaged_links", "unserved_demand", "total_travel_time", "consumer_surplus_loss"],
                    result.Cases.Select(one =>
                        (Cell[])
                            [
                                Links(one),
                                one.Links.Length,
                                one.Unrepaired.UnservedDemand,
                                one.Unrepaired.TotalTravelTime,
                                one.Unrepaired.SurplusLoss,
                            ]
                    )
                ),
                new ResultTable(
                    "fronts",
                    ["links", "budget", "plan", "supported", "recommended", .. Figures],
                    from sweepCase in result.Cases
                    let words = new RepairWording(model, sweepCase.Unrepaired)
                    let links = Links(sweepCase)
                    from front in sweepCase.Fronts
                    from point in front.Points
                    select (Cell[])
                        [
                            links,
                            front.Budget,
                            words.Code(point.Plan),
                            Flag(point.IsSupported),
                            Flag(point.Plan.IsSameAs(front.Recommended)),
                            .. words.Cells(point.Plan),
                        ]
                ),
            ],
        };
    }

    private static KeyValuePair<string, JsonNode?> Field(string name, JsonNode? value) => new(name, value);

    private static double[] QuartilesOf(double[] values) =>
        values.Length > 0 && new Distribution(values.Select(value => (value, 1.0))) is var distribution
            ? [.. Quartiles.Select(quartile => distribution.Quantile(quartile.Level))]
            : [];

    private static IEnumerable<Chart> Charts(Group[] groups)
    {
        foreach ((string name, string title, Func<PlanOutcome, double> value) in Criteria)
        {
            yield return new BoxPlot(
                $"{name}_before",
                $"{title} before repair",
                new Axis(title),
                [
                    .. groups
                        .DistinctBy(group => group.Size)
                        .Select(group => new Sample(Count(group.Size, "link"), group.Before(value))),
                ]
            );
            yield return new BoxPlot(
                $"{name}_after",
                $"{title} after repair",
                new Axis(title),
                [
                    .. groups
                        .GroupBy(group => group.Size)
                        .Select(same => new Sample(
                            Count(same.Key, "link"),
                            [.. same.SelectMany(group => group.After(value))]
                        )),
                ]
            )
            {
                Caption = "Over every point of every front, at all budgets.",
            };
        }

        foreach ((int index, Group group) in groups.Where(group => group.Size >= groups[^1].Size - 1).Index())
        {
            ChartPoint[] points =
            [
                .. from entry in @group.Entries
                from point in entry.Front.Points
                select new ChartPoint(
                    entry.Words.TimeReduction(point.Plan.Outcome) ?? double.NaN,
                    entry.Words.TripReduction(point.Plan.Outcome) ?? double.NaN
                ),
            ];
            if (points.Any(point => double.IsFinite(point.X + point.Y)))
            {
                yield return new TwoWayHistogram(
                    $"reductions_{index + 1}",
                    $"Reductions with {Count(group.Size, "damaged link")}, budget {Figure(group.Budget)}",
                    new Axis("Reduction of total travel time (%)"),
                    new Axis("Reduction of unserved trips (%)"),
                    points
                );
            }
        }
    }

    private sealed record Entry(SweepCase Case, BudgetFront Front, RepairWording Words);

    /// <summary>The damage sets of one size, at one budget.</summary>
    private sealed record Group(int Size, double Budget, Entry[] Entries)
    {
        public double[] Before(Func<PlanOutcome, double> value) =>
            [.. Entries.Select(entry => value(entry.Case.Unrepaired))];

        public double[] After(Func<PlanOutcome, double> value) => OverPoints((_, outcome) => value(outcome));

        public double[] OverPoints(Func<RepairWording, PlanOutcome, double?> value) =>
            [
                .. Entries
                    .SelectMany(entry => entry.Front.Points.Select(point => value(entry.Words, point.Plan.Outcome)))
                    .OfType<double>(),
            ];
    }
}
