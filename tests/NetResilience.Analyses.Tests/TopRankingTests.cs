using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Interdiction.Top;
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
        int shared = 0;
        for (int seed = 0; seed < 150; seed++)
        {
            TrafficModel model =
                seed % 3 == 0
                    ? BuiltInNetworks.Find($"grid-5{(seed % 2 == 0 ? "h" : "")}-{seed}")!
                    : ClosureCases.Model(seed, maxNodes: 20);
            if (seed % 5 == 4)
                model = WithMidpoints(model);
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
            int[] chains = SeriesLinks.Chains(model);
            double noise = 1e-6 * full.Undamaged.Summary.TotalTravelTime;
            foreach (
                RankedLink link in top.Links.Where(link => link.Basis == RankBasis.Solved && link.Scores[0] is not null)
            )
            {
                // A chain has the digits of its first link, and those are right for each of the others.
                int first = truth.Keys.Where(other => chains[other] == chains[link.Link]).Min();
                Assert.Equal(truth[first].Scores.ToArray(), link.Scores.ToArray());
                Approx.Equal(truth[link.Link].Scores[0]!.Value, link.Scores[0]!.Value, 1e-6, noise, $"seed {seed}");
                Approx.Equal(truth[link.Link].Scores[1]!.Value, link.Scores[1]!.Value, 1e-9, 1e-9, $"seed {seed}");
                shared += first != link.Link ? 1 : 0;
            }

            Assert.All(top.Links.Where(link => link.Basis != RankBasis.Solved), link => Assert.Null(link.Scores[0]));
            Assert.Equal(top.Unproven == 0, top.Status == ResultStatus.Optimal);
            Assert.Equal(Highest(full, count).Length, Highest(top, count).Length);
            if (top.Status == ResultStatus.Optimal)
                Assert.Equal(Highest(full, count), Highest(top, count), (a, b) => Math.Abs(a - b) <= noise);
            proven += top.Status == ResultStatus.Optimal ? 1 : 0;
            estimated += top.Links.Count(link => link.Basis != RankBasis.Solved);
        }

        Assert.InRange(proven, 30, 150);
        Assert.InRange(shared, 20, 10_000);
        Assert.InRange(estimated, 1000, 10_000);
    }

    [Fact]
    public async Task A_shortlist_has_the_leaders_of_both_rankings_under_any_rules()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            TrafficModel model = seed % 3 == 0 ? BuiltInNetworks.Find($"grid-4-{seed}")! : ClosureCases.Model(seed);
            InterdictionOptions options = ClosureCases.Rules(new InterdictionOptions(1), model, seed);
            ClosureProblem problem = await ClosureProblem.OpenAsync(model, options, ClosureCases.Context());
            if (problem.Size == 0)
                continue;

            LinkLoss[] all = await Rankings.LossesAsync(problem, withImportance: true);
            LinkLoss[] shortlist = (await Shortlist.FindAsync(problem))!;

            foreach (
                Func<LinkLoss, double> score in (Func<LinkLoss, double>[])[loss => loss.Nri, loss => loss.Importance]
            )
            {
                double Greatest(LinkLoss[] losses) => losses.Select(score).Where(double.IsFinite).Append(0).Max();
                Approx.Equal(Greatest(all), Greatest(shortlist), 1e-6, 1e-6, $"seed {seed}");
            }
        }
    }

    [SkippableFact]
    [Trait("Tier", "Slow")]
    public async Task The_top_of_Anaheim_is_that_of_its_full_ranking()
    {
        TrafficModel model = SharedData.Model("Anaheim");
        var options = new RankOptions { Metrics = [RankMetric.Nri] };
        RankResult full = await RankAnalysis.RunAsync(model, options, ClosureCases.Context());
        RankResult top = await RankAnalysis.RunAsync(model, options with { Top = 50 }, ClosureCases.Context());
        static IEnumerable<int> Links(RankResult result) =>
            result.Links.Where(link => link.Scores[0] >= Highest(result, 50)[^1] - 1).Select(link => link.Link).Order();
        Assert.Equal(Links(full), Links(top));
        Assert.Equal(Highest(full, 50), Highest(top, 50), (a, b) => Math.Abs(a / b - 1) < 1e-5);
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

    // Splits each link in two at a node that it shares with the opposite links, so that many are in series.
    private static TrafficModel WithMidpoints(TrafficModel model)
    {
        List<Node> nodes = [.. model.Network.Nodes];
        List<Link> links = [];
        foreach (
            var road in model.Network.Links.GroupBy(link =>
                (Math.Min(link.From, link.To), Math.Max(link.From, link.To))
            )
        )
        {
            int middle = nodes.Count;
            nodes.Add(new Node($"middle {middle}"));
            links.AddRange(
                road.SelectMany(link =>
                    new[] { link with { To = middle }, link with { Id = $"{link.Id} on", From = middle } }
                )
            );
        }

        return model.With(new Network(nodes, links));
    }

    private static double[] Highest(RankResult result, int count) =>
        [.. result.Links.Select(link => link.Scores[0]).OfType<double>().Take(count)];
}
