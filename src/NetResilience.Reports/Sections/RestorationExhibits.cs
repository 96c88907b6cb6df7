using NetResilience.Analyses.Restoration;
using NetResilience.Networks;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;
using static NetResilience.Reports.Names;
using static NetResilience.Reports.Sections.Phrases;

namespace NetResilience.Reports.Sections;

/// <summary>The map, charts and tables of <see cref="RestorationReport"/>. The map has the undamaged network, and then each plan that has an equilibrium.</summary>
internal sealed class RestorationExhibits(Network network, RestorationResult result, RepairWording words)
{
    private const int MostDotsPerBudget = 400;
    private const int MostZones = 15;
    private const int LongestCode = 40;

    private static readonly Axis Unserved = new("Unserved trips");

    public NetworkMap Map() =>
        new(
            network,
            [
                MapState.Of("Undamaged", result.Undamaged.Links),
                .. result.Equilibria.Select(solved => State(solved.Plan, solved.Equilibrium)),
            ]
        )
        {
            Shown = StateOf(result.Chosen),
        };

    public IEnumerable<Chart> Charts(UnservedZone[] zones)
    {
        if (!result.Fronts.IsEmpty)
        {
            yield return new XyChart(
                "criteria",
                "Unserved trips against travel time",
                Unserved,
                new Axis("Total travel time"),
                [.. Fronts(outcome => outcome.TotalTravelTime), .. Others()]
            )
            {
                Caption =
                    "Select a point of a front to see its plan on the map"
                    + (
                        result.Fronts.All(front => front.Points.All(point => StateOf(point.Plan) is not null))
                            ? "."
                            : "; this report holds the maps of only some."
                    )
                    + " Hollow points are other plans that a budget is the first to afford, or an even sample of them. Travel time falls to the right because fewer people travel.",
            };
        }

        if (result.Fronts.Any(front => front.Points.Length > 1))
        {
            yield return new XyChart(
                "surplus",
                "Loss of consumer surplus along the fronts",
                Unserved,
                new Axis("Loss of consumer surplus"),
                Fronts(outcome => outcome.SurplusLoss)
            )
            {
                Caption = "The lowest point of each front is the one recommended.",
            };
            yield return new XyChart(
                "mean_ratio",
                "Mean travel-time ratio along the fronts",
                Unserved,
                new Axis("Mean free-flow time / travel time"),
                Fronts(outcome => outcome.MeanTimeRatio)
            );
            yield return new XyChart(
                "min_ratio",
                "The slowest link along the fronts",
                Unserved,
                new Axis("Least free-flow time / travel time"),
                Fronts(outcome => outcome.MinTimeRatio)
            );
        }

        if (
            zones
                .Where(zone => Math.Max(zone.UnrepairedFrom, zone.From) >= 0.005)
                .OrderByDescending(zone => Math.Max(zone.UnrepairedFrom, zone.From))
                .Take(MostZones)
                .ToArray()
            is [_, ..] worst
        )
        {
            yield return new BarChart(
                "zones",
                "Where the unserved trips would have started",
                Unserved,
                [.. worst.Select(zone => zone.Label)],
                [
                    new Sample("No repair", [.. worst.Select(zone => zone.UnrepairedFrom)]),
                    new Sample("With the plan", [.. worst.Select(zone => zone.From)]),
                ]
            );
        }

        if (result.Order is { Repairs.IsEmpty: false } order)
        {
            ChartPoint Step(RecoveryStep step, int index) =>
                new(step.Time, step.Outcome.SurplusLoss)
                {
                    Label =
                        index == 0
                            ? "No repair"
                            : $"Repaired: {string.Join(", ", order.Repairs.Where(slot => slot.End == step.Time).Select(slot => words.Id(slot.Repair)))}",
                };
            yield return new XyChart(
                "recovery",
                "Recovery",
                new Axis("Time, in the unit of the durations"),
                new Axis("Loss of consumer surplus"),
                [new Series("Loss", [.. order.Curve.Select(Step)], SeriesStyle.Steps)]
            )
            {
                Caption = "The order makes the area between the curve and its final level as small as it can.",
            };
        }
    }

    public IEnumerable<ResultTable> Tables(UnservedZone[] zones)
    {
        if (result.Method is not null)
        {
            yield return new ResultTable(
                "front",
                ["budget", "plan", "supported", "recommended", .. RepairWording.Figures],
                result.Fronts.SelectMany(front =>
                    front.Points.Select(point =>
                        (Cell[])
                            [
                                front.Budget,
                                words.Code(point.Plan),
                                Flag(point.IsSupported),
                                Flag(point.Plan.IsSameAs(front.Recommended)),
                                .. words.Cells(point.Plan),
                            ]
                    )
                )
            );
        }

        yield return new ResultTable(
            "chosen_plan",
            ["link_id", "option"],
            result.Chosen.Repairs.Select(repair => (Cell[])[words.Id(repair), repair.Name])
        );
        if (result.Order is { } order)
        {
            yield return new ResultTable(
                "order",
                ["link_id", "option", "crew", "start", "end"],
                order.Repairs.Select(slot =>
                    (Cell[])[words.Id(slot.Repair), slot.Repair.Name, slot.Crew, slot.Start, slot.End]
                )
            );
            yield return new ResultTable(
                "recovery",
                ["time", "consumer_surplus_loss", "unserved_demand", "total_travel_time"],
                order.Curve.Select(step =>
                    (Cell[])
                        [step.Time, step.Outcome.SurplusLoss, step.Outcome.UnservedDemand, step.Outcome.TotalTravelTime]
                )
            );
        }

        yield return new ResultTable(
            "unserved_by_zone",
            ["zone_id", .. UnservedZone.Figures],
            zones.Select(zone => (Cell[])[zone.Id, .. zone.Values.Select(value => (Cell)value)])
        );
        yield return new ResultTable(
            "plans",
            ["plan", .. RepairWording.Figures],
            result
                .Plans.OrderBy(plan => plan.Outcome.SurplusLoss)
                .Select(plan => (Cell[])[words.Code(plan), .. words.Cells(plan)])
        );
    }

    // The largest budget is drawn first, so that the points which a smaller one shares with it stay in sight.
    private Series[] Fronts(Func<PlanOutcome, double> value) =>
        [
            .. result
                .Fronts.Reverse()
                .Select(front => new Series(
                    $"Front at {Figure(front.Budget)}",
                    [
                        .. front.Points.Select(point =>
                            Point(point.Plan, value, point.IsSupported ? "" : "; unsupported")
                        ),
                    ],
                    SeriesStyle.Points
                )),
        ];

    private IEnumerable<Series> Others()
    {
        HashSet<string> onFronts =
        [
            .. result.Fronts.SelectMany(front => front.Points).Select(point => words.Code(point.Plan)),
        ];
        return from plan in result.Plans
            where !onFronts.Contains(words.Code(plan))
            group plan by result
                .Fronts.FirstOrDefault(front => plan.Cost <= front.Budget, result.Fronts[^1])
                .Budget into plans
            orderby plans.Key descending
            let stride = (plans.Count() - 1) / MostDotsPerBudget + 1
            select new Series(
                $"Others within {Figure(plans.Key)}",
                [
                    .. plans
                        .Where((_, index) => index % stride == 0)
                        .Select(plan => Point(plan, outcome => outcome.TotalTravelTime, "")),
                ],
                SeriesStyle.HollowPoints
            );
    }

    private ChartPoint Point(RepairPlan plan, Func<PlanOutcome, double> value, string note) =>
        new(plan.Outcome.UnservedDemand, value(plan.Outcome)) { Label = Name(plan) + note, MapState = StateOf(plan) };

    private string Name(RepairPlan plan) =>
        plan.Repairs.IsEmpty ? "No repair" : $"Cost {Figure(plan.Cost)}: {words.Phrase(plan)}";

    private int? StateOf(RepairPlan plan) =>
        result
            .Equilibria.Index()
            .Where(solved => solved.Item.Plan.IsSameAs(plan))
            .Select(solved => (int?)solved.Index + 1)
            .FirstOrDefault();

    private MapState State(RepairPlan plan, ZonedEquilibrium equilibrium)
    {
        IEnumerable<LinkMark> damaged = MapParts
            .Damage(network, equilibrium.Links)
            .Where(mark => plan.Repairs.All(repair => repair.Link != mark.Link));
        IEnumerable<LinkMark> repaired = plan.Repairs.Select(repair => new LinkMark(
            repair.Link,
            MarkKind.Repaired,
            $"option {repair.Name} adds {Figure(repair.CapacityAdded)}"
        ));
        string summary = words.Code(plan) is { Length: <= LongestCode } code
            ? code
            : $"{Count(plan.Repairs.Length, "repair")}, {Figure(Math.Round(plan.Outcome.UnservedDemand, 2))} unserved";
        string name = plan.Repairs.IsEmpty ? Name(plan) : $"Cost {Figure(plan.Cost)}: {summary}";
        return MapState.Of(name, equilibrium.Links, damaged.Concat(repaired)) with
        {
            NodeScore =
                plan.Outcome.UnservedDemand >= 0.005 ? new MapScore("unserved_trips", equilibrium.UnservedFrom) : null,
        };
    }
}
