using NetResilience.Analyses.Fortification;
using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Ranking;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests;

/// <summary>For one closure, GRASP finds the top of the ranking.</summary>
public class WorstSingleTests
{
    [Fact]
    public async Task On_random_networks_even_with_one_start()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            TrafficModel model = ClosureCases.Model(seed, maxNodes: 24);
            await AssertTopOfRankingAsync(model, starts: 1, unservedCost: seed % 3 == 0 ? 40 : null);
        }
    }

    [Fact]
    public async Task Behind_hundreds_of_links_that_are_busier_and_harder_to_bypass()
    {
        // Each decoy is a route of two links beside another as good. No link of it has a detour from end to end.
        const int Decoys = 200;
        var links = new List<Link>();
        var trips = new List<TripPair>();
        void Add(int from, int to, double time) =>
            links.Add(new Link($"{links.Count}", from, to, 1e6, DelayFunction.Bpr(time)));
        for (int decoy = 0; decoy <= Decoys; decoy++)
        {
            int first = 3 * decoy;
            Add(first, first + 1, 1);
            Add(first + 1, first + 2, 1);
            Add(first, first + 2, decoy < Decoys ? 2.001 : 500);
            trips.Add(new TripPair(first, first + 2, decoy < Decoys ? 100 : 1));
        }

        IEnumerable<Node> nodes = Enumerable.Range(0, 3 * Decoys + 3).Select(node => new Node($"{node}"));
        var model = new TrafficModel(new Network(nodes, links), new Demand(trips));

        await AssertTopOfRankingAsync(model, starts: null, unservedCost: null);
        var options = new FortificationOptions(Closures: 1, Protect: 2) { Method = FortificationMethod.Grasp };
        FortificationResult fortified = await FortificationAnalysis.RunAsync(model, options, ClosureCases.Context());
        Assert.Equal([3 * Decoys, 3 * Decoys + 1], fortified.Steps[^1].Protected.ToArray());
    }

    [SkippableFact]
    [Trait("Tier", "Slow")]
    public async Task On_Winnipeg_whose_worst_link_is_only_the_299th_busiest()
    {
        TrafficModel model = SharedData.Model("Winnipeg");
        InterdictionResult result = await InterdictionAnalysis.RunAsync(
            model,
            new InterdictionOptions(1) { CompareWithRankings = false },
            ClosureCases.Context()
        );
        Assert.Equal("121", model.Network.Links[Assert.Single(result.Best[0].Closure.Links)].Id);
        Approx.Equal(1_952_285, result.Best[0].Value, 1e-6);

        using var pool = new ExpiringPool(5, LinkLossTask.Kind.Name);
        RankResult stopped = await RankAnalysis.RunAsync(
            model,
            new RankOptions { Metrics = [RankMetric.Nri] },
            pool.Context
        );
        Assert.InRange(stopped.Links.Length, 1, 30);
        Assert.Contains(stopped.Links, link => model.Network.Links[link.Link].Id == "121");
    }

    private static async Task AssertTopOfRankingAsync(TrafficModel model, int? starts, double? unservedCost)
    {
        var options = new InterdictionOptions(1)
        {
            CompareWithRankings = false,
            Starts = starts,
            UnservedCost = unservedCost,
        };
        InterdictionResult grasp = await InterdictionAnalysis.RunAsync(model, options, ClosureCases.Context());
        RankResult ranking = await RankAnalysis.RunAsync(
            model,
            new RankOptions { Metrics = [RankMetric.Nri], UnservedCost = unservedCost },
            ClosureCases.Context()
        );

        SolveSummary undamaged = ranking.Undamaged.Summary;
        double top = Math.Max(ranking.Links.Max(link => link.Scores[0]) ?? 0, 0);
        Approx.Equal(
            undamaged.TotalTravelTime + (unservedCost ?? 0) * undamaged.UnservedDemand + top,
            grasp.Best[0].Value,
            1e-8,
            1e-9
        );
    }
}
