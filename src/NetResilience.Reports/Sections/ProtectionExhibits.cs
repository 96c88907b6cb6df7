using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Protection;
using NetResilience.Networks;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;

namespace NetResilience.Reports.Sections;

/// <summary>The map, charts and tables of <see cref="ProtectionReport"/>.</summary>
internal sealed class ProtectionExhibits(Network network, RecourseModel model, ProtectionResult result)
{
    private const int LinksCharted = 30;

    public NetworkMap Map()
    {
        LinkMark[] protection =
        [
            .. result
                .Plan.Where(link => link.Protection > 0)
                .Select(link => MapParts.Protection(link.Link, link.Protection)),
        ];
        MapScore Score(string name, Func<ProtectedLink, double?> value) =>
            MapParts.Score(name, network, result.Plan.Select(link => (link.Link, value(link))));
        string worst = $"After {result.Worst.Scenario.Name}{(result.Trial.Scenarios.Length > 1 ? " (the worst)" : "")}";
        return new NetworkMap(
            network,
            [
                State("The plan", result.Undamaged, protection),
                State($"{worst}, without it", result.WorstUnprotected),
                State($"{worst}, with it", result.WorstProtected, protection),
            ]
        )
        {
            Shown = 0,
            Scores =
            [
                Score("protection", link => link.Protection),
                Score("damage_probability", link => link.DamageProbability),
            ],
        };
    }

    public IEnumerable<Chart> Charts(ProtectedLink[] chosen)
    {
        if (chosen.Length > 0)
        {
            ProtectedLink[] shown = [.. chosen.Take(LinksCharted)];
            yield return new BarChart(
                "plan",
                "The most protected links",
                new Axis("Share of the damage spared"),
                network.Ids(shown.Select(link => link.Link)),
                [new("Protection", [.. shown.Select(link => link.Protection)])]
            );
        }

        if (result.Trial.Scenarios is { Length: > 1 } scenarios)
        {
            Sample Costs(string name, Func<EvaluatedScenario, double> cost) =>
                new(name, [.. scenarios.Select(cost)])
                {
                    Weights = [.. scenarios.Select(scenario => scenario.Scenario.Probability)],
                };
            yield return new Histogram(
                "distribution",
                "Scenario costs before and after protection",
                new Axis("Travel time plus the price of unserved trips"),
                [
                    Costs("With the plan", scenario => scenario.Outcome.Objective),
                    Costs("Without it", scenario => scenario.Unprotected.Objective),
                ]
            );
        }

        if (result.Rounds.Length < 2)
            yield break;
        Series ByRound(string name, Func<HedgingRound, double> value) =>
            new(name, [.. result.Rounds.Select((round, i) => new ChartPoint(i + 1, value(round)))]);
        Series Level(string name, double value) =>
            new(name, [new(1, value), new(result.Rounds.Length, value)], SeriesStyle.DashedLine);
        yield return new XyChart(
            "convergence",
            "Convergence of hedging",
            new Axis("Round"),
            new Axis("Distance", IsLogarithmic: true),
            [
                ByRound("Disagreement g(k)", round => round.Disagreement),
                ByRound("Movement of the plan", round => round.Movement),
            ]
        );
        Series[] bounds =
        [
            ByRound("Estimate", round => round.Estimate),
            Level("The plan (upper bound)", result.Trial.Objective),
            .. result.LowerBound is { } bound ? [Level("Lower bound", bound)] : (Series[])[],
        ];
        yield return new XyChart(
            "bounds",
            "The objective and its bounds",
            new Axis("Round"),
            new Axis("Objective"),
            bounds
        )
        {
            Caption =
                "The estimate lets each scenario keep its own plan, and is no bound. The best objective lies between the dashed lines.",
        };
    }

    public IEnumerable<ResultTable> Tables()
    {
        static ResultTable Outcomes(string name, PlanTrial trial) =>
            new(
                name,
                [
                    "scenario",
                    "probability",
                    "total_travel_time",
                    "unserved_demand",
                    "cost",
                    "unprotected_total_travel_time",
                    "unprotected_unserved_demand",
                    "unprotected_cost",
                ],
                trial.Scenarios.Select(row =>
                    (Cell[])
                        [
                            row.Scenario.Name,
                            row.Scenario.Probability,
                            row.Outcome.TotalTravelTime,
                            row.Outcome.UnservedDemand,
                            row.Outcome.Objective,
                            row.Unprotected.TotalTravelTime,
                            row.Unprotected.UnservedDemand,
                            row.Unprotected.Objective,
                        ]
                )
            );
        if (!result.Plan.IsEmpty)
        {
            yield return new ResultTable(
                "plan",
                ["link_id", "protection"],
                result.Plan.Select(link => (Cell[])[network.Links[link.Link].Id, link.Protection])
            );
        }

        yield return new ResultTable(
            "vulnerable_links",
            [.. LinkTables.EndColumns, "protection", "spent", "full_cost", "damage_probability", "rho"],
            result.Plan.Select(entry =>
                (Cell[])
                    [
                        .. LinkTables.Ends(network, entry.Link),
                        entry.Protection,
                        entry.Protection * entry.FullCost,
                        entry.FullCost,
                        entry.DamageProbability,
                        entry.Rho,
                    ]
            )
        );
        yield return Outcomes("scenario_results", result.Trial);
        if (result.FreshTrial is { } fresh)
            yield return Outcomes("fresh_results", fresh);
        if (!result.Rounds.IsEmpty)
        {
            yield return new ResultTable(
                "rounds",
                ["round", "disagreement", "movement", "estimate"],
                result.Rounds.Select((round, i) => (Cell[])[i + 1, round.Disagreement, round.Movement, round.Estimate])
            );
        }

        yield return LinkTables.Flows(network, State("", result.WorstProtected), State("", result.Undamaged));
    }

    // In the capped model, times are those of the undamaged links.
    private MapState State(string name, AssignResult state, params IEnumerable<LinkMark> marks) =>
        MapState.Of(name, state, marks.Concat(MapParts.Damage(network, state))) with
        {
            TravelTimes =
                model == RecourseModel.Capped
                    ?
                    [
                        .. network.Links.Select(
                            (link, index) =>
                                link.IsClosed ? double.NaN : link.Delay.TravelTime(state.Flows[index], link.Capacity)
                        ),
                    ]
                    : null,
        };
}
