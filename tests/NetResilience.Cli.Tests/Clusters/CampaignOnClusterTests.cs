using System.Text.Json.Nodes;

namespace NetResilience.Cli.Tests.Clusters;

[Trait("Tier", "Slow")]
public class CampaignOnClusterTests
{
    [Fact]
    public async Task A_campaign_uses_every_node_and_gives_the_digits_of_one_thread()
    {
        await using var cluster = new TestCluster();
        cluster.Folder.Write("c.toml", "analysis = ['assign', 'rank']\nnetwork = 'grid-3'\nseed = [1, 2, 3]");
        TestNode[] nodes = [await cluster.StartHeadAsync(threads: 1), await cluster.StartWorkerAsync()];

        JsonObject campaign = (await cluster.AskAsync("run", "c.toml", "--out", "spread", "--json")).Json();
        Assert.Equal(
            campaign.ToJsonString(),
            (await cluster.RunAsync("run", "c.toml", "--out", "alone", "--json", "--threads", "1"))
                .Json()
                .ToJsonString()
        );
        Outcome[] Results(string root) =>
            [
                .. campaign["jobs"]!
                    .AsArray()
                    .Select(job => new Outcome(
                        0,
                        File.ReadAllText(cluster.Folder[$"{root}/{job!["folder"]}/result.json"]),
                        ""
                    )),
            ];
        Assert.Equal(
            Results("alone").Select(result => result.Digits()),
            Results("spread").Select(result => result.Digits())
        );
        Assert.All(nodes, node =>
            Assert.True(Results("spread").Sum(result => TestCluster.TasksOf(result.Json(), node)) > 0)
        );
    }
}
