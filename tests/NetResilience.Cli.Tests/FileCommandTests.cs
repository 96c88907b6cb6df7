using System.Text.Json.Nodes;
using NetResilience.Assignment;
using NetResilience.Formats;
using NetResilience.Networks;

namespace NetResilience.Cli.Tests;

public sealed class FileCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData("sioux_falls_gmnsplus")]
    [InlineData("sioux_falls_path4gmns")]
    public async Task Sioux_Falls_as_GMNS_has_the_equilibrium_of_TNTP(string dialect)
    {
        JsonObject result = (
            await Netres.RunAsync(
                _folder,
                "assign",
                SharedData.PathOf("data", "gmns", dialect),
                "--out",
                "out",
                "--json"
            )
        ).Json();
        Approx.Equal(
            SharedData.Reference("equilibrium.csv").Single(row => row["network"] == "SiouxFalls").Number("ue_beckmann"),
            (double)result["beckmann"]!,
            1e-9
        );
        Assert.Equal(
            Equilibrium.Solve(SharedData.Model("SiouxFalls")).Flows,
            PlainCsv.Read(_folder["out/links.csv"]).Select(link => link.Number("flow"))
        );
    }

    [Fact]
    public async Task Columns_may_be_named_one_by_one_and_check_says_how_it_read_them()
    {
        _folder.Write("roads.csv", "start,end,cap_am,minutes\n1,2,100,5\n");
        string[] columns =
        [
            "--column",
            "from_node_id=start",
            "--column",
            "to=end",
            "--column",
            "capacity=cap_am,time=minutes",
        ];
        JsonObject summary = (await Netres.RunAsync(_folder, ["check", .. columns, "roads.csv", "--json"])).Json();
        Assert.Equal((1, "table of links"), ((int)summary["links"]!, (string?)summary["dialect"]));
        Assert.Contains(summary["assumptions"]!.AsArray(), assumption =>
            ((string)assumption!).Contains("--time-unit sets it")
        );
    }

    [Fact]
    public async Task A_network_is_laid_under_a_hazard_whatever_its_trips_and_is_converted_without_any()
    {
        _folder.Write(
            "net/link.csv",
            "from_node_id,to_node_id,time,geometry\n1,2,5,\"LINESTRING (-93.75 41.55, -93.6 41.6)\"\n"
        );
        Outcome converted = await Netres.RunAsync(_folder, "convert", "net", "--to", "gpkg", "--out", "gis");
        Assert.StartsWith("Wrote network.gpkg", converted.Output);
        (await Netres.RunAsync(_folder, "convert", "net", "--to", "omx", "--out", "gis")).AssertRefused(
            2,
            "only trips"
        );

        _folder.Write("net/demand.csv", "o,d,trips\n1,9,x\n");
        string hazard = Path.Combine(
            SharedData.RepositoryRoot,
            "tests",
            "cases",
            "hazard-property-ignored",
            "g_tr2.geojson"
        );
        Assert.Contains(
            "west,0.02,1,0.5",
            (await Netres.RunAsync(_folder, "scenarios", "net", "--hazard", hazard)).Output
        );
    }

    [Fact]
    public async Task Running_out_of_memory_is_an_error_and_no_abort()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 400_000).Select(node => $"{node},{node + 1},900,1");
        await File.WriteAllLinesAsync(_folder["roads.csv"], rows.Prepend("from,to,capacity,time"));
        var small = new Dictionary<string, string> { ["DOTNET_GCHeapHardLimit"] = "0x3000000" };
        using var process = new Netres(_folder.Root, ["check", "roads.csv"], small);
        (await process.EndAsync()).AssertRefused(2, "out of memory", "48 MiB");
    }

    [SkippableFact]
    public async Task Lima_runs_and_its_check_names_the_speeds()
    {
        string lima = SharedData.PathOf("data", "gmns", "lima_zephyr");
        JsonObject result = (
            await Netres.RunAsync(_folder, "assign", lima, "--length-unit", "ft", "--out", "out", "--json")
        ).Json();
        Assert.Equal(("converged", 0), ((string?)result["status"], (double)result["unserved_demand"]!));
        Assert.Equal(
            "urn:ogc:def:crs:EPSG::3735",
            (string?)JsonNode.Parse(File.ReadAllText(_folder["out/links.geojson"]))!["crs"]!["properties"]!["name"]
        );
        Assert.Contains("- implausible speeds", (await Netres.RunAsync(_folder, "check", lima)).Output);
    }

    [Fact]
    public async Task The_check_says_what_is_there_and_what_is_suspicious()
    {
        _folder.Write(
            "a_net.tntp",
            "<NUMBER OF NODES> 4\n<NUMBER OF LINKS> 3\n<END OF METADATA>\n"
                + "1 2 10 1 1 0.15 4 0 0 1 ;\n2 3 10 1 1 0.15 4 0 0 1 ;\n"
        );
        _folder.Write("a_trips.tntp", "Origin 1\n3 : 5;\nOrigin 3\n1 : 2;\n");
        JsonObject result = (await Netres.RunAsync(_folder, "check", "a_net.tntp", "--json")).Json();
        Assert.Equal(
            (4, 2, 2, 7),
            ((int)result["nodes"]!, (int)result["links"]!, (int)result["pairs"]!, (double)result["total_demand"]!)
        );
        Assert.Equal(
            [
                "unreachable pairs, whose 2 trips have no route (1): 3 to 1",
                "unused nodes, which no link touches (1): 4",
                "a_net.tntp, line 2: the header declares 3 links, but the file has 2",
            ],
            result["findings"]!.AsArray().Select(finding => (string?)finding!["message"])
        );
    }

    [Fact]
    public void Written_networks_read_back_with_the_same_flows()
    {
        for (int seed = 1; seed <= 25; seed++)
        {
            TrafficModel model = RandomNetworks.Awkward(seed);
            SolveSummary expected = Equilibrium.Solve(model).Summary;
            foreach (
                WrittenNetwork written in (WrittenNetwork[])
                    [
                        NetworkWriter.Gmns(model.Network, model.Demand),
                        NetworkWriter.Tntp(model.Network, model.Demand, "x"),
                    ]
            )
            {
                using var folder = new TempFolder();
                foreach ((string name, Action<TextWriter> write) in written.Files)
                {
                    using StreamWriter writer = File.CreateText(folder[name]);
                    write(writer);
                }

                TrafficModel read = new NetworkFiles(folder.Root).ReadModel(new InputLog());
                SolveSummary actual = Equilibrium
                    .Solve(new TrafficModel(read.Network, read.Demand, model.TollWeight, model.DistanceWeight))
                    .Summary;
                Approx.Equal(expected.Beckmann, actual.Beckmann, 1e-8, context: $"seed {seed}");
                Approx.Equal(expected.UnservedDemand, actual.UnservedDemand, 1e-12);
            }
        }
    }

    [SkippableFact]
    public async Task Converting_Anaheim_there_and_back_changes_no_digit()
    {
        Assert.Equal(
            0,
            (await Netres.RunAsync(_folder, "convert", SharedData.Tntp("Anaheim"), "--out", "gmns")).ExitCode
        );
        Assert.Equal(0, (await Netres.RunAsync(_folder, "convert", "gmns", "--out", "tntp")).ExitCode);
        Assert.True(File.Exists(_folder["gmns/link.csv"]) && File.Exists(_folder["tntp/gmns_net.tntp"]));
        Assert.All(["gmns", "tntp"], format =>
            Assert.Equal(
                SharedData.Model("Anaheim").Hash,
                new NetworkFiles(_folder[format]).ReadModel(new InputLog()).Hash
            )
        );
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_copy_of_iowa_and_its_flood_stay_a_stand_in_and_are_not_replaced()
    {
        Assert.Equal(0, (await Netres.RunAsync(_folder, "convert", "iowa", "--out", "copy")).ExitCode);
        (await Netres.RunAsync(_folder, "convert", "iowa", "--out", "copy")).AssertRefused(
            2,
            "would be replaced",
            "--overwrite"
        );
        (
            await Netres.RunAsync(_folder, "convert", "copy", "--to", "gmns", "--out", "copy", "--overwrite")
        ).AssertRefused(2, "this is an input");

        Outcome builtIn = await Netres.RunAsync(
            _folder,
            "evaluate",
            "iowa",
            "--scenarios",
            Path.Combine(SharedData.RepositoryRoot, "data", "iowa", "flood.csv"),
            "--json"
        );
        Assert.Equal(
            builtIn.Digits(),
            (await Netres.RunAsync(_folder, "evaluate", "copy", "--scenarios", "copy/flood.csv", "--json")).Digits()
        );
        Assert.Contains("stand-in", (string?)builtIn.Json()["notice"]);
        Assert.True(
            (double)builtIn.Json()["expected_total_travel_time"]!
                > 1.05 * (double)builtIn.Json()["base_total_travel_time"]!
        );
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Sampled_scenarios_are_evaluated_and_a_full_plan_undoes_them()
    {
        string[] sample =
        [
            "scenarios",
            "nguyen-dupuis",
            "--sample",
            "40",
            "--radius",
            "0.3,1",
            "--capacity-kept",
            "0.4",
            "--seed",
            "5",
        ];
        Assert.Equal(0, (await Netres.RunAsync(_folder, [.. sample, "--out", "s.csv"])).ExitCode);
        Assert.Equal(File.ReadAllText(_folder["s.csv"]), (await Netres.RunAsync(_folder, sample)).Output);
        _folder.Write(
            "plan.csv",
            "link_id,protection\n" + string.Concat(Enumerable.Range(1, 19).Select(link => $"{link},1\n"))
        );

        JsonObject plain = (
            await Netres.RunAsync(_folder, "evaluate", "nguyen-dupuis", "--scenarios", "s.csv", "--json")
        ).Json();
        double[] times =
        [
            .. plain["scenarios"]!.AsArray().Select(scenario => (double)scenario!["total_travel_time"]!).Order(),
        ];
        Assert.Equal(40, times.Length);
        Approx.Equal(times.Average(), (double)plain["expected_total_travel_time"]!, 1e-13);
        Approx.Equal(times[^2..].Average(), (double)plain["cvar_total_travel_time"]!, 1e-13);
        Assert.InRange(
            times.Average(),
            (double)plain["confidence_interval"]!["low"]!,
            (double)plain["confidence_interval"]!["high"]!
        );

        JsonObject planned = (
            await Netres.RunAsync(
                _folder,
                "evaluate",
                "nguyen-dupuis",
                "--scenarios",
                "s.csv",
                "--plan",
                "plan.csv",
                "--json"
            )
        ).Json();
        Assert.Equal((double)planned["base_total_travel_time"]!, (double)planned["cvar"]!);
        Assert.Equal((double)plain["expected_objective"]!, (double)planned["unprotected_expected_objective"]!);
    }

    [Fact]
    public async Task A_folder_of_results_does_not_hide_the_network_of_its_name()
    {
        string[] args = ["assign", "braess", "--out", "braess", "--json"];
        Assert.Equal((await Netres.RunAsync(_folder, args)).Digits(), (await Netres.RunAsync(_folder, args)).Digits());
    }

    [Fact]
    public async Task A_hazard_polygon_becomes_a_scenario_table()
    {
        _folder.Write(
            "h.geojson",
            """{"type":"Feature","properties":{"pga":6},"""
                + """
                "geometry":{"type":"Polygon","coordinates":[[[1.9,0.9],[2.1,0.9],[2,1.1],[1.9,0.9]]]}}
                """
        );
        Outcome outcome = await Netres.RunAsync(
            _folder,
            "scenarios",
            "braess",
            "--hazard",
            "h.geojson",
            "--property",
            "pga",
            "--curve",
            "0:1,8:0"
        );
        Assert.Equal("scenario,probability,link_id,capacity_kept\nhazard,1,4,0.25\n", outcome.Output);
    }

    [Theory]
    [InlineData("scenarios braess", "give either --sample N or --hazard FILE")]
    [InlineData("scenarios braess --sample 5 --centre 1,1", "--centre cannot apply without --radius")]
    [InlineData("scenarios braess --hazard h.geojson --curve 1:0,0:1", "--curve must be rising")]
    [InlineData("evaluate braess", "--scenarios")]
    [InlineData("check braess --length-unit km", "--length-unit cannot apply")]
    [InlineData("check braess --friction 0,-1", "--friction cannot apply")]
    [InlineData("report nowhere", "nowhere: no such folder")]
    public async Task Bad_usage_is_refused(string commandLine, string message) =>
        (await Netres.RunAsync(_folder, commandLine.Split(' '))).AssertRefused(2, message);
}
