using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Scenarios;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Analyses.Tests;

public class EvaluationTests
{
    private static readonly Network Iowa = IowaStandIn.Model().Network;

    [Fact]
    public async Task Braess_scenarios_have_their_closed_forms()
    {
        // Without link 4 each of six drivers takes 83. Without links 1 and 2 none can leave, at ten times the 92 of a
        // trip.
        EvaluationResult result = await RunAsync(
            ClassicNetworks.Braess(),
            new([new("calm", 0.7, []), new("bridge", 0.2, [new(3, 0)]), new("cut", 0.1, [new(0, 0), new(1, 0)])])
        );
        Approx.Equal(920, result.UnservedCost, 1e-9);
        Approx.Equal(
            0.7 * 552 + 0.2 * 498,
            result.DistributionOf(scenario => scenario.Outcome.TotalTravelTime).Mean,
            1e-9
        );
        Approx.Equal(
            (0.1 * 5520 + 0.15 * 552) / 0.25,
            result.DistributionOf(scenario => scenario.Outcome.Objective).TailMean(0.75),
            1e-9
        );
        Assert.Equal(
            (ResultStatus.Converged, "cut", 6),
            (result.Status, result.Worst.Scenario.Name, result.WorstEquilibrium.Summary.UnservedDemand)
        );
    }

    [Fact]
    public async Task Each_scenario_equals_a_cold_solve_with_and_without_the_plan_on_any_threads()
    {
        TrafficModel model = BuiltInNetworks.Find("grid-3h")!;
        var plan = new Dictionary<int, double>
        {
            [0] = 1,
            [3] = 0.25,
            [7] = 0.5,
        };
        var options = new EvaluationOptions([
            .. Sample(model.Network, 0.2, 150, sampling => sampling with { CapacityKept = 0.2 }),
        ])
        {
            Plan = plan,
            UnservedCost = 500,
        };
        EvaluationResult result = await RunAsync(model, options);
        Assert.Equal(150, result.Scenarios.Length);
        foreach ((Scenario scenario, ScenarioOutcome outcome, ScenarioOutcome unprotected) in result.Scenarios)
        {
            double Cold(Func<int, double> protection)
            {
                IEnumerable<Link> links = model.Network.Links.Select(
                    (link, index) =>
                        scenario.Damage.Any(damage => damage.Link == index)
                            ? link with
                            {
                                Capacity = link.Capacity * (1 - 0.8 * (1 - protection(index))),
                            }
                            : link
                );
                return Equilibrium
                    .Solve(
                        model.With(new Network(model.Network.Nodes, links)),
                        behaviour: new TravelBehaviour { UnservedCost = 500 }
                    )
                    .Summary.TotalTravelTime;
            }

            Approx.Equal(Cold(plan.GetValueOrDefault), outcome.TotalTravelTime, 1e-6);
            Approx.Equal(Cold(_ => 0), unprotected.TotalTravelTime, 1e-6);
        }

        Assert.Equal(result.Scenarios.ToArray(), (await RunAsync(model, options, threads: 1)).Scenarios.ToArray());
    }

    [Fact]
    public async Task A_run_without_time_says_limit_and_has_one_scenario()
    {
        var options = new EvaluationOptions([
            new("a", 0, [new(0, 0)]),
            new("b", 0.1, [new(1, 0)]),
            new("c", 0.7, [new(2, 0)]),
            new("d", 0.2, [new(3, 0)]),
        ]);
        EvaluationResult result = await EvaluationAnalysis.RunAsync(
            ClassicNetworks.Braess(),
            options,
            new AnalysisContext(new ThreadWorkPool(1)) { TimeLimit = new CancellationToken(true) }
        );
        Assert.Equal(ResultStatus.Limit, result.Status);
        Assert.Equal(["c"], result.Scenarios.Select(scenario => scenario.Scenario.Name));
        Assert.Contains("1 of 4 scenarios", Assert.Single(result.Warnings));
    }

    [Fact]
    public void Quantiles_tail_and_interval_of_one_to_twenty()
    {
        var values = new Distribution(Enumerable.Range(1, 20).Select(value => ((double)value, 0.05)));
        Assert.Equal(
            (1, 10, 19, 20),
            (values.Quantile(0.05), values.Quantile(0.5), values.Quantile(0.95), values.Quantile(0.951))
        );
        Approx.Equal(10.5, values.Mean, 1e-14);
        Approx.Equal(19.5, values.TailMean(0.9), 1e-14);
        Approx.Equal((20 + 0.5 * 19) / 1.5, values.TailMean(0.925), 1e-14);

        // Student's t with 19 degrees of freedom is 2.093 in the tables.
        Approx.Equal(10.5 + 2.093 * Math.Sqrt(35.0 / 20), values.ConfidenceInterval()!.Value.High, 1e-5);
        Assert.Null(new Distribution([(1, 0.4), (2, 0.6)]).ConfidenceInterval());
    }

    [Fact]
    public void Links_fail_independently_at_their_rate_and_by_the_seed()
    {
        Scenario[] sample = [.. Sample(Iowa, 0.05, 4000)];
        double mean = sample.Average(scenario => scenario.Damage.Length);
        Approx.Equal(332 * 0.05, mean, 0.015);
        Approx.Equal(332 * 0.05 * 0.95, sample.Average(scenario => Math.Pow(scenario.Damage.Length - mean, 2)), 0.08);
        Assert.Equal(
            sample[..10].SelectMany(scenario => scenario.Damage),
            Sample(Iowa, 0.05, 10).SelectMany(scenario => scenario.Damage)
        );
        Assert.NotEqual(
            sample[0].Damage.ToArray(),
            Sample(Iowa, 0.05, 1, sampling => sampling with { Seed = 2 }).Single().Damage.ToArray()
        );
    }

    [Fact]
    public void An_event_damages_just_the_roads_within_its_radius()
    {
        var centre = new Position(-93.3, 41.9);
        double Kilometres(Link link) =>
            Enumerable
                .Range(0, 201)
                .Min(step =>
                {
                    (Position a, Position b) = (
                        Iowa.Nodes[link.From].Position!.Value,
                        Iowa.Nodes[link.To].Position!.Value
                    );
                    return Geography.Distance(
                            centre,
                            new Position(double.Lerp(a.X, b.X, step / 200.0), double.Lerp(a.Y, b.Y, step / 200.0)),
                            isGeographic: true
                        ) / 1000;
                });
        int[] within = [.. Enumerable.Range(0, 332).Where(link => Kilometres(Iowa.Links[link]) <= 50)];
        var area = new EventArea(50, 50) { Centre = centre };
        Assert.InRange(within.Length, 10, 100);
        Assert.Equal(
            within,
            Sample(Iowa, 1, 1, sampling => sampling with { Area = area }).Single().Damage.Select(damage => damage.Link)
        );

        Scenario[] fading =
        [
            .. Sample(Iowa, 1, 1000, sampling => sampling with { Area = area with { Fades = true }, ByRoad = true }),
        ];
        Approx.Equal(
            within.Sum(link => 1 - Kilometres(Iowa.Links[link]) / 50),
            fading.Average(scenario => scenario.Damage.Length),
            0.05
        );
        Assert.All(fading, scenario =>
            Assert.Equal(0, scenario.Damage.Sum(damage => Iowa.Links[damage.Link].From - Iowa.Links[damage.Link].To))
        );
    }

    private static IEnumerable<Scenario> Sample(
        Network network,
        double probability,
        int count,
        Func<SamplingOptions, SamplingOptions>? change = null
    ) =>
        new ScenarioSampler(
            network,
            (change ?? (same => same))(new SamplingOptions([.. network.Links.Select(_ => probability)]))
        ).Draw(count);

    private static Task<EvaluationResult> RunAsync(TrafficModel model, EvaluationOptions options, int threads = 3) =>
        EvaluationAnalysis.RunAsync(model, options, new AnalysisContext(new ThreadWorkPool(threads)));
}
