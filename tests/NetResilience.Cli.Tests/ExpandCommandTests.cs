using System.Text.Json.Nodes;

namespace NetResilience.Cli.Tests;

public sealed class ExpandCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    // Two roads in a row, of 10 and 2 minutes, with 2,500 trips over both.
    public ExpandCommandTests()
    {
        Directory.CreateDirectory(_folder["net"]);
        _folder.Write("net/config.csv", "long_length,speed\nmile,mph\n");
        _folder.Write("net/node.csv", "node_id,x_coord,y_coord,zone_id\n1,0,0,1\n2,10,0,2\n3,12,0,3\n");
        _folder.Write(
            "net/link.csv",
            "link_id,from_node_id,to_node_id,directed,length,lanes,capacity,free_speed\n"
                + "wide,1,2,true,10,2,2000,60\nnarrow,2,3,true,2,1,2000,60\n"
        );
        _folder.Write("net/demand.csv", "o_zone_id,d_zone_id,volume\n1,3,2500\n");
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_plan_is_chosen_reported_and_read_back()
    {
        _folder.Write("slip.csv", "scenario,link_id,capacity_kept\nslip,wide,0.25\n");
        _folder.Write("rules.csv", "link_id,cost,max_lost\nwide,7,\nnarrow,9,0\n");
        JsonObject result = (
            await ExpandAsync(
                "--budget 10 --disruption 0,1.6 --method exact --links rules.csv --scenarios "
                    + "slip.csv --out chosen --json"
            )
        ).Json();
        Assert.Equal(
            ("optimal", """{"wide":1}""", 7.0),
            ((string?)result["status"], result["expanded"]!.ToJsonString(), (double)result["cost"]!)
        );
        Assert.Equal("""{"narrow":1}""", result["limits"]![0]!["expanded"]!.ToJsonString());
        Assert.Equal("""{"wide":1.6}""", result["unexpanded_disruption"]!.ToJsonString());
        Assert.All(["total_travel_time", "base_total_travel_time", "lower_bound", "upper_bound"], field =>
            Approx.Equal(34_000, (double)result[field]!, 1e-7)
        );
        Approx.Equal(437_550, (double)result["unexpanded_total_travel_time"]!, 1e-12);
        Approx.Equal(
            10 * (1000 + 5 * 1000 + 32.8 * 500) + 9000,
            (double)result["scenarios"]![0]!["unexpanded_total_travel_time"]!,
            1e-12
        );
        Assert.All(["report.html", "links.geojson", "worst_case.svg", "adversaries.svg", "scenarios.csv"], file =>
            Assert.True(File.Exists(_folder[$"chosen/{file}"]), file)
        );

        JsonObject assessed = (await ExpandAsync("--plan chosen/plan.csv --disruption 0.6 --json")).Json();
        Assert.Equal(
            ("""{"wide":1}""", """{"narrow":0.6}"""),
            (assessed["expanded"]!.ToJsonString(), assessed["disruption"]!.ToJsonString())
        );
        Approx.Equal(110_710, (double)assessed["total_travel_time"]!, 1e-12);
    }

    [Theory]
    [InlineData("--budget -1 --disruption 1", "--budget must be a number from 0")]
    [InlineData("--budget 1 --disruption 4", "4 lanes is more than all 3 lanes")]
    [InlineData("--budget 1", "needs --disruption")]
    [InlineData("--budget 1 --disruption 1 --gap 1e-4", "--gap cannot apply")]
    [Trait("Tier", "Slow")]
    public async Task Bad_options_are_refused(string options, string cause) =>
        (await ExpandAsync(options)).AssertRefused(2, cause);

    [Theory]
    [InlineData("link_id,max_added\nwide,1\nnarrow,1.5\n", "line 3: max_added 1.5 is not a whole number")]
    [InlineData("link_id,max_lost\nnarrow,0.25\n", "line 2: max_lost 0.25 is not a multiple of 0.1")]
    [InlineData("link_id,max_lost\nnarrow,2\n", "line 2: max_lost 2 is more than the 1 lanes of link narrow")]
    [InlineData("link_id,min_added,max_added\nwide,2,1\n", "line 2: min_added 2 is above max_added 1")]
    [InlineData("link_id\nwide\n", "line 1: the table needs one of the columns")]
    [Trait("Tier", "Slow")]
    public async Task A_bad_table_of_links_is_refused_by_line(string table, string cause)
    {
        _folder.Write("rules.csv", table);
        (await ExpandAsync("--budget 1 --disruption 1 --links rules.csv")).AssertRefused(2, "rules.csv", cause);
    }

    [Fact]
    public async Task A_solver_failure_ends_with_a_message()
    {
        _folder.Write("net/demand.csv", "o_zone_id,d_zone_id,volume\n1,3,1e15\n");
        _folder.Write(
            "net/link.csv",
            File.ReadAllText(_folder["net/link.csv"]).Replace("true,10,", "true,1e15,", StringComparison.Ordinal)
        );
        (await ExpandAsync("--budget 0 --disruption 1 --distance-weight 1e15 --demand-scale 1e15")).AssertRefused(
            3,
            "the LP solver failed",
            "extreme size"
        );
    }

    private Task<Outcome> ExpandAsync(string options) =>
        Netres.RunAsync(_folder, ["expand", "net", .. options.Split(' ')]);
}
