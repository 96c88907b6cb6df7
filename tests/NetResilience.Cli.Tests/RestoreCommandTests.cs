using System.Text.Json.Nodes;

namespace NetResilience.Cli.Tests;

public sealed class RestoreCommandTests : IDisposable
{
    private const string Restore = "restore braess --damage damage.csv --repairs repairs.csv";

    private readonly TempFolder _folder = new();

    public RestoreCommandTests()
    {
        _folder.Write("damage.csv", "link_id,capacity_kept\n1,0\n2,0\n4,0\n");
        _folder.Write(
            "repairs.csv",
            "link_id,option,cost,capacity_added,duration\n1,full,2,1,3\n2,full,3,1,1\n4,full,1,1,1\n"
        );
        _folder.Write("untimed.csv", "link_id,option,cost,capacity_added\n1,full,2,1\n");
        _folder.Write("negative.csv", "link_id,option,cost,capacity_added\n1,full,-2,1\n");
        _folder.Write("unknown.csv", "link_id,option,cost,capacity_added\n99,full,2,1\n");
        _folder.Write("plan.csv", "link_id,option\n1,full\n2,full\n");
        _folder.Write("wrong.csv", "link_id,option\n1,half\n");
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Fixed_demand_reconnects_Braess_and_leaves_its_middle_link_closed()
    {
        JsonObject result = await RunAsync($"{Restore} --budget 6,0.5 --elasticity 0 --out out");
        Assert.Equal(
            ("optimal", "exact", true),
            ((string)result["status"]!, (string)result["method"]!, (bool)result["whole_front"]!)
        );
        Assert.Equal(
            [(0, 6 * 83), (6, 0)],
            result["front"]!
                .AsArray()
                .Select(point =>
                    ((double)point!["unserved_demand"]!, Math.Round((double)point["total_travel_time"]!, 4))
                )
        );
        Assert.Equal("""{"1":"full","2":"full"}""", result["recommended"]!["plan"]!.ToJsonString());
        Approx.Equal(6 * (83 - 92), (double)result["recommended"]!["consumer_surplus_loss"]!, 1e-7);
        Assert.Equal(100, (double)result["recommended"]!["unserved_demand_reduction_percent"]!);
        Assert.Equal(6, (double)result["zones"]![0]!["unrepaired_unserved_from"]!);

        // A budget too small for any repair.
        Assert.Empty(Assert.Single(result["budgets"]![0]!["front"]!.AsArray())!["plan"]!.AsObject());
        Assert.Contains("data-state", await File.ReadAllTextAsync(_folder["out/report.html"]));
    }

    [Fact]
    public async Task A_given_plan_is_ordered_with_its_quick_repair_first()
    {
        JsonNode order = (await RunAsync($"{Restore} --plan plan.csv --crews 1 --elasticity 0"))["order"]!;
        Assert.Equal(
            [("2", 1), ("1", 4)],
            order["repairs"]!.AsArray().Select(slot => ((string)slot!["link_id"]!, (double)slot["end"]!))
        );

        // For one unit of time six trips are cut off, at ten times 92; for three they take 116.
        Approx.Equal(6 * (920 - 92) + 3 * 6 * (116 - 92), (double)order["accumulated_loss"]!, 1e-7);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task The_sweep_has_a_group_for_each_size_and_budget()
    {
        JsonObject result = await RunAsync(
            "restore-sweep braess --repairs repairs.csv --budget 2,6 --most-damaged 2 --out out"
        );
        Assert.Equal((6, 3 * 2 + 3 * 4), ((int)result["damage_sets"]!, (int)result["equilibria"]!));
        Assert.Equal(
            [(1, 2), (1, 6), (2, 2), (2, 6)],
            result["groups"]!.AsArray().Select(group => ((int)group!["damaged_links"]!, (double)group["budget"]!))
        );
        Assert.True(File.Exists(_folder["out/reductions_4.svg"]));
    }

    [Theory]
    [InlineData($"{Restore} --budget 5 --elasticity 0.5", "--elasticity must be 0 (fixed demand), or negative")]
    [InlineData(
        "restore braess --damage damage.csv --repairs negative.csv --budget 5",
        "negative.csv, line 2: cost -2 is negative"
    )]
    [InlineData(
        "restore braess --damage damage.csv --repairs unknown.csv --budget 5",
        "unknown.csv, line 2: the network has no link with id"
    )]
    [InlineData(
        "restore braess --damage damage.csv --repairs untimed.csv --budget 5 --crews 1",
        "--crews needs a duration"
    )]
    [InlineData($"{Restore} --plan wrong.csv", "wrong.csv, line 2: the repairs have no option")]
    [InlineData(Restore, "needs --budget")]
    public async Task Bad_input_is_refused(string commandLine, string message) =>
        (await Netres.RunAsync(_folder, commandLine.Split(' '))).AssertRefused(2, message);

    private async Task<JsonObject> RunAsync(string commandLine) =>
        (await Netres.RunAsync(_folder, [.. commandLine.Split(' '), "--json"])).Json();
}
