using System.Text.Json.Nodes;

namespace NetResilience.Cli.Tests;

public class ProtectionCommandTests
{
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task The_plan_is_a_table_that_evaluate_scores_the_same_on_the_given_and_on_fresh_scenarios()
    {
        using var folder = new TempFolder();
        foreach (string seed in (string[])["1", "2"])
        {
            await Netres.RunAsync(
                folder,
                "scenarios",
                "nguyen-dupuis",
                "--sample",
                "20",
                "--failure-probability",
                "0.1",
                "--capacity-kept",
                "0.3",
                "--seed",
                seed,
                "--out",
                $"s{seed}.csv"
            );
        }

        JsonObject result = (
            await Netres.RunAsync(
                folder,
                "protect",
                "nguyen-dupuis",
                "--scenarios",
                "s1.csv",
                "--fresh",
                "s2.csv",
                "--budget",
                "3",
                "--json",
                "--out",
                "out"
            )
        ).Json();

        async Task<JsonObject> EvaluateAsync(string table) =>
            (
                await Netres.RunAsync(
                    folder,
                    "evaluate",
                    "nguyen-dupuis",
                    "--scenarios",
                    table,
                    "--plan",
                    "out/plan.csv",
                    "--json"
                )
            ).Json();
        (JsonObject given, JsonObject fresh, double cost) = (
            await EvaluateAsync("s1.csv"),
            await EvaluateAsync("s2.csv"),
            result["plan"]!.AsObject().Sum(link => (double)link.Value!)
        );
        Assert.Equal("converged", (string?)result["status"]);
        Assert.Equal(3, cost, 1e-9);
        Approx.Equal(cost + (double)given["expected_objective"]!, (double)result["objective"]!, 1e-12);
        Approx.Equal((double)given["unprotected_expected_objective"]!, (double)result["unprotected_objective"]!, 1e-12);
        Approx.Equal(
            cost + (double)fresh["objective_confidence_interval"]!["high"]!,
            (double)result["fresh"]!["confidence_interval"]!["high"]!,
            1e-12
        );
        Assert.InRange((double)result["lower_bound"]!, 1, (double)result["upper_bound"]!);
        Assert.All(["report.html", "links.geojson", "convergence.svg", "bounds.svg", "distribution.svg"], name =>
            Assert.True(File.Exists(folder[$"out/{name}"]), name)
        );
    }

    [Theory]
    [InlineData("a,1,1,0", "--rho 0", "--rho must be a number above 0")]
    [InlineData("a,1,1,0", "--rho -5", "--rho must be a number above 0")]
    [InlineData("", "", "s.csv, line 1: the table lists no scenario")]
    [InlineData("a,0.5,1,0\nb,0.7,2,0", "", "sum to 1.2, not 1")]
    [InlineData("a,-0.5,1,0\nb,1.5,2,0", "", "s.csv, line 2")]
    [InlineData("a,1,1,0", "--model capped --method exact --rho 5", "--rho cannot apply to --method exact")]
    [InlineData("a,1,1,0", "--method exact", "--method exact needs --model capped or --all-or-nothing")]
    [Trait("Tier", "Slow")]
    public async Task Bad_protection_input_is_refused(string rows, string options, string message)
    {
        using var folder = new TempFolder();
        folder.Write("s.csv", $"scenario,probability,link_id,capacity_kept\n{rows}\n");

        (
            await Netres.RunAsync(
                folder,
                [
                    "protect",
                    "braess",
                    "--scenarios",
                    "s.csv",
                    .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
                ]
            )
        ).AssertRefused(2, message);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Generated_observations_read_back_and_the_calibrated_network_has_the_original_equilibrium()
    {
        using var folder = new TempFolder();
        JsonObject generated = (
            await Netres.RunAsync(
                folder,
                "calibrate",
                "braess",
                "--generate",
                "trips",
                "--count",
                "6",
                "--json",
                "--out",
                "made"
            )
        ).Json();
        folder.Write(
            "net.csv",
            "link_id,from_node_id,to_node_id,capacity,free_flow_time\n1,1,3,1,0\n2,1,4,1,50\n"
                + "3,3,2,1,50\n4,3,4,1,10\n5,4,2,1,0\n"
        );

        JsonObject read = (
            await Netres.RunAsync(
                folder,
                "calibrate",
                "net.csv",
                "--observations",
                "made/observations.csv",
                "--cost",
                "linear",
                "--bounds",
                "0,100",
                "--json",
                "--out",
                "read"
            )
        ).Json();

        Assert.All([generated, read], result => Assert.InRange((double)result["flow_error"]!, 0, 1e-5));
        Assert.All(read["parameters"]!.AsObject(), link =>
            Assert.InRange(
                (double)link.Value!,
                (double)read["identified"]![link.Key]!["low"]!,
                (double)read["identified"]![link.Key]!["high"]!
            )
        );
        foreach (
            string[] network in (string[][])
                [
                    ["made"],
                    ["read", "--trips", "made/demand.csv"],
                ]
        )
        {
            (await Netres.RunAsync(folder, ["assign", .. network, "--json", "--out", "flows", "--overwrite"])).Json();
            Assert.All(PlainCsv.Read(folder["flows/links.csv"]).Zip([4, 2, 2, 2, 4]), link =>
                Assert.Equal(link.Second, double.Parse(link.First["flow"], provider: null), 1e-4)
            );
        }
    }

    [Theory]
    [InlineData("4,2,2,2,3", "--trips t.csv", "o.csv: observation 'am' breaks flow conservation at node 2")]
    [InlineData("4,2,2,2", "--trips t.csv", "o.csv, line 2: observation 'am' has no flow for link 5")]
    [InlineData("4,2,2,2,4", "", "name that table with --trips")]
    [InlineData("4,2,2,2,4", "--trips t.csv --bounds 3,1", "--bounds must be two numbers")]
    [Trait("Tier", "Slow")]
    public async Task Bad_observations_are_refused(string flows, string options, string message)
    {
        using var folder = new TempFolder();
        folder.Write(
            "o.csv",
            $"observation,link_id,flow\n"
                + $"{string.Concat(flows.Split(',').Select((flow, link) => $"am,{link + 1},{flow}\n"))}"
        );
        folder.Write("t.csv", "observation,o_zone_id,d_zone_id,volume\nam,1,2,6\n");

        (
            await Netres.RunAsync(
                folder,
                [
                    "calibrate",
                    "braess",
                    "--observations",
                    "o.csv",
                    .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
                ]
            )
        ).AssertRefused(2, message);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task The_pipeline_has_the_same_digits_on_one_thread_and_two()
    {
        using var folder = new TempFolder();
        string[] job =
        [
            "pipeline",
            "allen-nguyen-dupuis",
            "--cost",
            "linear",
            "--trials",
            "2",
            "--json",
            "--out",
            "out",
            "--threads",
        ];

        Outcome outcome = await Netres.RunAsync(folder, [.. job, "1"]);

        Assert.Equal(outcome.Digits(), (await Netres.RunAsync(folder, [.. job, "2"])).Digits());
        Assert.InRange((double)outcome.Json()["u_o"]!["mean"]!, 0.1, 1);
        Assert.True(File.Exists(folder["out/plans.svg"]));
    }
}
