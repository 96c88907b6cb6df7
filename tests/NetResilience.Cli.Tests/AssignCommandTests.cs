using System.Text.Json.Nodes;
using NetResilience.Networks;

namespace NetResilience.Cli.Tests;

public sealed class AssignCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    [Trait("Tier", "Slow")]
    public async Task The_written_flows_of_every_reference_network_pass_an_independent_audit()
    {
        foreach (Dictionary<string, string> row in SharedData.Reference("equilibrium.csv"))
        {
            JsonObject result = (
                await Netres.RunAsync(
                    _folder,
                    "assign",
                    SharedData.Tntp(row["network"]),
                    "--toll-weight",
                    row["toll_weight"],
                    "--distance-weight",
                    row["distance_weight"],
                    "--gap",
                    "1e-12",
                    "--out",
                    "out",
                    "--overwrite",
                    "--json"
                )
            ).Json();

            TrafficModel plain = SharedData.Model(row["network"]);
            List<Dictionary<string, string>> links = PlainCsv.Read(_folder["out/links.csv"]);
            var audit = new FlowAudit(
                new TrafficModel(plain.Network, plain.Demand, row.Number("toll_weight"), row.Number("distance_weight")),
                [.. links.Select(link => link.Number("flow"))]
            );
            Assert.Equal("converged", (string?)result["status"]);
            Approx.Equal(row.Number("ue_beckmann"), (double)result["beckmann"]!, 1e-9);
            Approx.Equal(
                row.Number("ue_total_travel_time"),
                links.Sum(link => link.Number("flow") * link.Number("travel_time")),
                1e-6
            );
            Approx.Equal(row.Number("ue_total_travel_time"), (double)result["total_travel_time"]!, 1e-6);
            Approx.Equal((double)result["relative_gap"]!, audit.RelativeGap(audit.RoutableTrips), 0, 2e-14);
            Assert.InRange(audit.WorstImbalance(audit.RoutableTrips), 0, 1e-13 * plain.Demand.TotalVolume);
        }
    }

    [Fact]
    public async Task Trips_with_no_route_are_reported_and_warned_of()
    {
        Outcome outcome = await Netres.RunAsync(_folder, "assign", "braess", "--close", "1, 2", "--json");
        Assert.Equal(6, (double)outcome.Json()["unserved_demand"]!);
        Assert.Contains("warning: 6 trips have no route", outcome.Errors);
    }

    [Fact]
    public async Task Elastic_demand_falls_after_a_closure_as_its_function_says()
    {
        // With link 1 closed only the route 1-4-2 is left, at 50 + 11 × trips.
        JsonObject result = (
            await Netres.RunAsync(_folder, "assign", "braess", "--close", "1", "--elasticity", "-0.5", "--json")
        ).Json();
        double served = 6 - (double)result["unserved_demand"]!;
        Approx.Equal(6 * Math.Exp(-0.5 * ((50 + 11 * served) / 92 - 1)), served, 1e-8);
    }

    [Theory]
    [InlineData("DOTNET_EnableHWIntrinsic")]
    [InlineData("DOTNET_EnableAVX")]
    [Trait("Tier", "Slow")]
    public async Task Switching_off_vector_instructions_changes_no_digit(string setting)
    {
        string[] args = ["assign", "grid-7h", "--objective", "so", "--close", "30", "--elasticity", "-1", "--json"];
        using var scalar = new Netres(
            _folder.Root,
            [.. args, "--out", "scalar"],
            new Dictionary<string, string> { [setting] = "0" }
        );
        Assert.Equal(
            (await Netres.RunAsync(_folder, [.. args, "--out", "vector"])).Digits(),
            (await scalar.EndAsync()).Digits()
        );
        Assert.Equal(File.ReadAllText(_folder["vector/links.csv"]), File.ReadAllText(_folder["scalar/links.csv"]));
    }

    [Fact]
    public async Task A_solve_that_is_cut_short_says_limit()
    {
        Outcome outcome = await Netres.RunAsync(
            _folder,
            "assign",
            "grid-5h",
            "--time-limit",
            "1e-7",
            "--json",
            "--out",
            "out"
        );
        Assert.Equal(
            ("limit", "time-limit"),
            ((string?)outcome.Json()["status"], (string?)outcome.Json()["stop_reason"])
        );
        Assert.Contains("warning: the solve stopped early", outcome.Errors);
        Assert.Equal(
            "converged",
            (string?)(await Netres.RunAsync(_folder, "resume", "out", "--json")).Json()["status"]
        );
    }
}
