using NetResilience.Analyses.Ranking;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests;

public class TopRankingTests
{
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_top_has_the_scores_of_the_full_ranking_and_all_of_them_where_it_is_proven()
    {
        int proven = 0;
        int estimated = 0;
        for (int seed = 0; seed < 150; seed++)
        {
            TrafficModel model =
                seed % 3 == 0
                    ? BuiltInNetworks.Find($"grid-5{(seed % 2 == 0 ? "h" : "")}-{seed}")!
                    : ClosureCases.Model(seed, maxNodes: 20);
            var options = new RankOptions
            {
                Metrics = [RankMetric.Nri, RankMetric.Importance],
                UnservedCost = seed % 4 == 1 ? 25 : null,
            };
            int count = 1 + seed % 7;
            RankResult full = await RankAnalysis.RunAsync(model, options, ClosureCases.Context());
            RankResult top = await RankAnalysis.RunAsync(model, options with { Top = count }, ClosureCases.Context());

            Dictionary<int, RankedLink> truth = full.Links.ToDictionary(link => link.Link);
            Assert.Equal(truth.Keys.Order(), top.Links.Select(link => link.Link).Order());
            Assert.All(top.Links, link => Assert.Equal(truth[link.Link].CutOffDemand, link.CutOffDemand));
            Assert.All(top.Links.Where(link => link.Basis == RankBasis.Solved), link =>
                Assert.Equal(truth[link.Link].Scores.ToArray(), link.Scores.ToArray())
            );
            Assert.All(top.Links.Where(link => link.Basis != RankBasis.Solved), link => Assert.Null(link.Scores[0]));
            Assert.Equal(top.Unproven == 0, top.Status == ResultStatus.Optimal);
            Assert.Equal(Highest(full, count).Length, Highest(top, count).Length);
            if (top.Status == ResultStatus.Optimal)
                Assert.Equal(Highest(full, count), Highest(top, count));
            proven += top.Status == ResultStatus.Optimal ? 1 : 0;
            estimated += top.Links.Count(link => link.Basis != RankBasis.Solved);
        }

        Assert.InRange(proven, 30, 150);
        Assert.InRange(estimated, 1000, 10_000);
    }

    [SkippableFact]
    [Trait("Tier", "Slow")]
    public async Task The_top_of_Anaheim_is_that_of_its_full_ranking()
    {
        TrafficModel model = SharedData.Model("Anaheim");
        var options = new RankOptions { Metrics = [RankMetric.Nri] };
        RankResult full = await RankAnalysis.RunAsync(model, options, ClosureCases.Context());
        RankResult top = await RankAnalysis.RunAsync(model, options with { Top = 50 }, ClosureCases.Context());
        Assert.Equal(Highest(full, 50), Highest(top, 50));
        Assert.InRange(top.Links.Count(link => link.NriError is not null), 50, 100);
    }

    [Theory]
    [InlineData("link-estimate/1", 1)]
    [InlineData("link-estimate/1", 3)]
    [InlineData("checked-link-loss/1", 2)]
    public async Task A_stopped_top_claims_nothing(string kind, int tasks)
    {
        using var pool = new ExpiringPool(tasks, kind);
        var options = new RankOptions { Metrics = [RankMetric.Nri], Top = 5 };
        RankResult top = await RankAnalysis.RunAsync(BuiltInNetworks.Find("grid-5")!, options, pool.Context);
        Assert.Equal(ResultStatus.Limit, top.Status);
        Assert.Contains("any link that is not solved may rank higher", top.Warnings[0]);
    }

    private static double[] Highest(RankResult result, int count) =>
        [.. result.Links.Select(link => link.Scores[0]).OfType<double>().Take(count)];
}
