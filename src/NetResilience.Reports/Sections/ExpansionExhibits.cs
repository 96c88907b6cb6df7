using NetResilience.Analyses.Expansion;
using NetResilience.Networks;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;

namespace NetResilience.Reports.Sections;

/// <summary>The map, charts and tables of <see cref="ExpansionReport"/>.</summary>
internal sealed class ExpansionExhibits(Network network, ExpansionOptions options, ExpansionResult result)
{
    private const int MostBars = 20;

    private readonly LimitOutcome _last = result.Limits[^1];
    private readonly bool _hasRival = ExpansionReport.HasRival(options);
    private readonly bool _widens = options.Budget > 0 || options.Plan is not null;

    private IEnumerable<int> Links => Enumerable.Range(0, network.Links.Length);

    private string PlanName =>
        options.Plan is not null ? "Given plan"
        : options.Method == ExpansionMethod.Greedy ? "Greedy plan"
        : "Trilevel plan";

    private Axis WorstCase =>
        new(
            result.Limits.All(limit => limit.Unexpanded.Traffic.Objective == limit.Unexpanded.Traffic.TotalTravelTime)
                ? "Total travel time"
                : "Total cost"
        );

    public NetworkMap Map()
    {
        MapState State(string name, TrafficState traffic) =>
            new(name, traffic.Flows, traffic.Capacities) { TravelTimes = traffic.TravelTimes };
        MapState Worst(string name, PlanOutcome plan) =>
            State(name, plan.Traffic) with
            {
                Marks =
                [
                    .. Links
                        .Where(link => plan.Added[link] > 0)
                        .Select(link => new LinkMark(
                            link,
                            MarkKind.Widened,
                            $"{ExpansionReport.Lanes(plan.Added[link])} added"
                        )),
                    .. Links
                        .Where(link => plan.Lost[link] > 0)
                        .Select(link => new LinkMark(
                            link,
                            MarkKind.Damaged,
                            $"{ExpansionReport.Lanes(plan.Lost[link])} lost"
                        )),
                ],
            };
        List<MapState> states =
        [
            State("Undamaged", result.Undamaged.Unexpanded),
            Worst("Worst case, no expansion", _last.Unexpanded),
        ];
        if (_hasRival)
            states.Add(Worst("Worst case, greedy plan", _last.Greedy));
        if (_widens)
            states.Add(Worst($"Worst case, {PlanName.ToLowerInvariant()}", _last.Plan));
        return new NetworkMap(network, states);
    }

    public IEnumerable<Chart> Charts()
    {
        yield return Compare(
            "worst_case",
            "The worst case of each plan",
            [
                ("No expansion", limit => limit.Unexpanded.Traffic.Objective),
                ("Greedy plan", limit => _hasRival ? limit.Greedy.Traffic.Objective : null),
                (PlanName, limit => _widens ? limit.Plan.Traffic.Objective : null),
            ]
        ) with
        {
            Caption =
                "Under the worst disruption found. Each limit has plans of its own, and all of them have faced the same disruptions.",
        };
        if (_last.Iterations.Length > 1)
        {
            Series ByIteration(string name, Func<IterationBounds, double?> value, SeriesStyle style) =>
                new(
                    name,
                    [.. _last.Iterations.Select((step, index) => new ChartPoint(index + 1, value(step) ?? double.NaN))],
                    style
                );
            yield return new XyChart(
                "bounds",
                $"Bounds by iteration, with {ExpansionReport.Lanes(_last.Limit)} lost",
                new Axis("Iteration"),
                WorstCase,
                [
                    ByIteration("Upper bound of the best plan", step => step.UpperBound, SeriesStyle.DashedLine),
                    ByIteration("Its worst case found", step => step.WorstFound, SeriesStyle.Line),
                    ByIteration("Lower bound for all plans", step => step.LowerBound, SeriesStyle.DashedLine),
                ]
            )
            {
                Caption = "The dashed lines are proven. The worst case found rises when the adversary finds more.",
            };
        }

        yield return Compare(
            "adversaries",
            "What each adversary finds without expansion",
            [
                ("Full search", limit => limit.Unexpanded.Traffic.Objective),
                ("Rahdar et al.", limit => limit.Baselines.Paper),
                ("Volume / capacity", limit => limit.Baselines.VolumeOverCapacity),
                ("Congestion index", limit => limit.Baselines.CongestionIndex),
            ]
        ) with
        {
            Caption = "Higher is a better search.",
        };
        if (result.Scenarios.Length > 0)
        {
            PlanComparison[] shown =
            [
                result.Undamaged,
                .. result.Scenarios.OrderByDescending(scenario => scenario.Unexpanded.Objective).Take(MostBars),
            ];
            yield return new BarChart(
                "scenarios",
                result.Scenarios.Length > MostBars ? $"The {MostBars} worst scenarios" : "The scenarios",
                WorstCase,
                [.. shown.Select(scenario => scenario.Name)],
                [
                    new Sample("No expansion", [.. shown.Select(scenario => scenario.Unexpanded.Objective)]),
                    new Sample(PlanName, [.. shown.Select(scenario => scenario.Expanded.Objective)]),
                ]
            );
        }
    }

    public IEnumerable<ResultTable> Tables()
    {
        Cell[] State(TrafficState traffic, int link) =>
            [traffic.Flows[link], traffic.TravelTimes[link], traffic.Capacities[link]];
        PlanOutcome plan = _last.Plan;
        yield return new ResultTable(
            "plan",
            [.. LinkTables.EndColumns, "lanes_added"],
            Links
                .Where(link => plan.Added[link] > 0)
                .Select(link => (Cell[])[.. LinkTables.Ends(network, link), plan.Added[link]])
        );
        yield return new ResultTable(
            "limits",
            [
                "disruption_limit",
                "status",
                "lanes_added",
                "cost",
                "objective",
                "lower_bound",
                "upper_bound",
                "greedy_objective",
                "unexpanded_objective",
                "improvement_percent",
            ],
            result.Limits.Select(limit =>
                (Cell[])
                    [
                        limit.Limit,
                        Names.Of(limit.Status),
                        limit.Plan.Added.Sum(),
                        limit.Plan.Cost,
                        limit.Plan.Traffic.Objective,
                        limit.LowerBound,
                        limit.Plan.UpperBound,
                        _hasRival ? limit.Greedy.Traffic.Objective : (double?)null,
                        limit.Unexpanded.Traffic.Objective,
                        ExpansionReport.Improvement(limit, limit.Plan),
                    ]
            )
        );
        if (result.Scenarios.Length > 0)
        {
            yield return new ResultTable(
                "scenarios",
                [
                    "scenario",
                    "total_travel_time",
                    "increase",
                    "unserved_demand",
                    "unexpanded_total_travel_time",
                    "unexpanded_increase",
                    "unexpanded_unserved_demand",
                ],
                result.Scenarios.Select(scenario =>
                    (Cell[])
                        [
                            scenario.Name,
                            .. Against(scenario.Expanded, result.Undamaged.Expanded),
                            .. Against(scenario.Unexpanded, result.Undamaged.Unexpanded),
                        ]
                )
            );
        }

        yield return new ResultTable(
            "iterations",
            ["disruption_limit", "iteration", "lower_bound", "worst_found", "upper_bound"],
            result.Limits.SelectMany(limit =>
                limit.Iterations.Select(
                    (step, index) => (Cell[])[limit.Limit, index + 1, step.LowerBound, step.WorstFound, step.UpperBound]
                )
            )
        );
        yield return new ResultTable(
            "links",
            [
                .. LinkTables.EndColumns,
                .. LinkTables.StateColumns(),
                "lanes_added",
                "lanes_lost",
                .. LinkTables.StateColumns("base_"),
            ],
            Links.Select(link =>
                (Cell[])
                    [
                        .. LinkTables.Ends(network, link),
                        .. State(plan.Traffic, link),
                        plan.Added[link],
                        plan.Lost[link],
                        .. State(result.Undamaged.Unexpanded, link),
                    ]
            )
        );
    }

    private static Cell[] Against(TrafficState traffic, TrafficState undamaged) =>
        [traffic.TotalTravelTime, traffic.TotalTravelTime - undamaged.TotalTravelTime, traffic.UnservedDemand];

    // Lines against the limit, or bars if there is only one.
    private Chart Compare(string name, string title, (string Name, Func<LimitOutcome, double?> Value)[] rivals)
    {
        rivals = [.. rivals.Where(rival => result.Limits.All(limit => rival.Value(limit) is not null))];
        return result.Limits.Length == 1
            ? new BarChart(
                name,
                title,
                WorstCase,
                [.. rivals.Select(rival => rival.Name)],
                [
                    new Sample(
                        $"{ExpansionReport.Lanes(_last.Limit)} lost",
                        [.. rivals.Select(rival => rival.Value(_last)!.Value)]
                    ),
                ]
            )
            : new XyChart(
                name,
                title,
                new Axis("Disruption limit, in lanes"),
                WorstCase,
                [
                    .. rivals.Select(rival => new Series(
                        rival.Name,
                        [
                            .. result
                                .Limits.OrderBy(limit => limit.Limit)
                                .Select(limit => new ChartPoint(limit.Limit, rival.Value(limit)!.Value)),
                        ]
                    )),
                ]
            );
    }
}
