using System.Text.Json.Nodes;

namespace NetResilience.Cli.Tests;

public class LooseGapTests
{
    [Theory]
    [InlineData("restore braess --damage damage.csv --repairs repairs.csv --budget 3 --method exact --crews 1")]
    [InlineData("protect braess --scenarios scenarios.csv --budget 1 --method exact --all-or-nothing")]
    [Trait("Tier", "Slow")]
    public async Task A_proof_at_the_default_gap_is_only_a_heuristic_at_a_loose_one(string commandLine)
    {
        using var folder = new TempFolder();
        folder.Write("damage.csv", "link_id,capacity_kept\n1,0\n4,0\n");
        folder.Write("repairs.csv", "link_id,option,cost,capacity_added,duration\n1,full,2,1,3\n4,full,1,1,1\n");
        folder.Write("scenarios.csv", "scenario,link_id,capacity_kept\na,1,0.5\nb,5,0.5\n");
        string[] args = [.. commandLine.Split(' '), "--json"];

        Assert.Equal("optimal", (string?)(await Netres.RunAsync(folder, args)).Json()["status"]);
        JsonObject loose = (await Netres.RunAsync(folder, [.. args, "--gap", "1e-3"])).Json();
        Assert.Equal("heuristic", (string?)loose["status"]);
        Assert.Contains("too loose", loose["warnings"]!.ToJsonString());
    }
}
