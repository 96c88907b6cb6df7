using System.Text.Json.Nodes;
using System.Xml.Linq;
using NetResilience.Analyses;
using NetResilience.Analyses.Calibration;
using NetResilience.Analyses.Protection;
using NetResilience.Networks;
using NetResilience.Networks.Generators;
using NetResilience.Reports;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Output;
using NetResilience.Reports.Sections;

namespace NetResilience.Cli.Tests;

public sealed class ReportTests : IDisposable
{
    // As the first release stored it, with a member that no release knows. Later ones must read it, so never change
    // its content.
    private const string Version1 = """
        {"format_version":1,"status":"optimal","headline":"Closing link 4 costs 5.","notice":null,
        "lower_bound":5,"upper_bound":5,"details":["A detail."],"later":[1],
        "charts":[{"name":"curve","title":"A curve","caption":null,"kind":"xy",
        "x":{"title":"R","logarithmic":false},"y":{"title":"Time","logarithmic":true},
        "series":[{"name":"Worst","style":"line","x":[1,2],"y":[3,5],"labels":[null,"Both"],"map_states":[null,0]}]},
        {"name":"bars","title":"Bars","kind":"bars","value":{"title":"Time","logarithmic":false},
        "samples":[{"name":"One","values":[2]}],"categories":["Link 4"]}],
        "tables":[{"name":"best","columns":["links","time"],"rows":[["4",1234.5]],"row_count":3}],
        "map":{"geographic":false,"shown":0,"nodes":{"id":["a","b"],"x":[0,1],"y":[0,1]},
        "links":{"id":["4"],"from":[0],"to":[1],"length":[1],"shapes":{}},
        "states":[{"name":"After","flow":[0],"capacity":[0],"travel_time":[null],
        "marks":[{"link":0,"kind":"closed","note":null}]}],"scores":[]}}
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Equal_runs_and_a_rebuild_without_the_inputs_give_the_same_bytes()
    {
        async Task EvaluateAsync(string run, int threads)
        {
            _folder.Write($"{run}.csv", "scenario,link_id,capacity_kept\nx,4,0\ny,1,0.5\n");
            string line = $"evaluate braess --scenarios {run}.csv --out {run} --threads {threads}";
            Outcome outcome = await Netres.RunAsync(_folder, line.Split(' '));
            Assert.Equal(0, outcome.ExitCode);
        }

        await EvaluateAsync("a", threads: 1);
        await EvaluateAsync("b", threads: 3);
        Array.ForEach(["b.csv", "b/report.html", "b/worst.svg"], name => File.Delete(_folder[name]));
        Assert.Equal(0, (await Netres.RunAsync(_folder, "report", "b")).ExitCode);
        Assert.All(
            [
                "report.html",
                "report.json",
                "links.geojson",
                "links.csv",
                "worst.csv",
                "scenario_results.csv",
                "worst.svg",
                "distribution.svg",
            ],
            name => Assert.Equal(File.ReadAllText(_folder[$"a/{name}"]), File.ReadAllText(_folder[$"b/{name}"]))
        );
    }

    [Fact]
    public async Task The_first_format_is_still_read()
    {
        _folder.Write("old/report.json", Version1);
        Assert.Equal(0, (await Netres.RunAsync(_folder, "report", "old")).ExitCode);
        string page = File.ReadAllText(_folder["old/report.html"]);
        Assert.All(
            [
                "<h1>Closing link 4 costs 5.</h1>",
                ">Proven<",
                "Upper bound 5.",
                "<td>1,234.5</td>",
                "the first 1 of 3 rows",
                "<title>Both</title>",
                "Link 4",
            ],
            part => Assert.Contains(part, page)
        );
    }

    [Theory]
    [InlineData("\"format_version\":1", "\"format_version\":2", "from a later release")]
    [InlineData("\"tables\":[", "\"tables\":[[", "line 9: not a readable report")]
    [InlineData("\"headline\"", "\"head\"", "headline is missing")]
    [InlineData("[3,5]", "\"x\"", "not a readable report")]
    [InlineData("[3,5]", "[3,[5]]", "line 5: not a readable report: $.charts[0].series[0].y has the wrong form")]
    [InlineData("1234.5", "{}", "$.tables[0].rows[0] has the wrong form")]
    [InlineData("\"charts\":[", "\"charts\":[null,", "an item of charts is missing")]
    [InlineData("\"format_version\"", "\"version\"", "format_version is missing")]
    [InlineData("\"format_version\":1", "\"format_version\":2,\"warnings\":{}", "from a later release")]
    public void A_damaged_or_later_report_is_refused(string part, string replacement, string message)
    {
        _folder.Write("report.json", Version1.Replace(part, replacement));
        Assert.Contains(message, Assert.Throws<InputException>(() => ResultFiles.Redraw(_folder.Root)).Message);
    }

    [Fact]
    public void A_redrawn_report_is_identical_even_with_values_that_JSON_cannot_hold()
    {
        Cell[] row = [new Cell(null, double.PositiveInfinity), "half a pair: \uD83D", -0.0];
        Report report = ReportSamples.Everything() with
        {
            UpperBound = double.PositiveInfinity,
            Tables = [new ResultTable("odd", ["a", "b", "c"], [row])],
        };
        ReportSamples.Save(report, _folder);
        foreach (OutputFile file in ResultFiles.Redraw(_folder.Root))
        {
            using var redrawn = new MemoryStream();
            file.Write(redrawn);
            Assert.Equal(File.ReadAllBytes(_folder[file.Name]), redrawn.ToArray());
        }
    }

    [Fact]
    public void Fields_give_their_values_to_a_caller_even_if_infinite()
    {
        var protection = new ProtectionOptions([], double.PositiveInfinity);
        var options = new PipelineOptions(new CalibrationOptions(CostForm.Bpr, 0.1, 0.2), protection);
        var trial = new PipelineTrial([1], [1], [0], FlowError: 2, ParameterError: double.NaN, IsConverged: true);
        var result = new PipelineResult(ResultStatus.Converged, [0], [trial], []);

        JsonObject fields = PipelineReport.Of(ClassicNetworks.Braess(), options, result).Fields;

        Assert.Equal("bpr", (string?)fields["cost"]);
        Assert.Equal(2, fields["flow_error"]!["mean"]!.GetValue<double>());
        Assert.Equal(double.PositiveInfinity, (double)fields["budget"]!);
        Assert.Equal(double.NaN, (double)fields["trials"]![0]!["parameter_error"]!);
    }

    [Fact]
    public void Every_kind_of_chart_is_valid_SVG_with_names_as_text()
    {
        Assert.DoesNotContain("<img", File.ReadAllText(ReportSamples.Save(ReportSamples.Everything(), _folder)));
        var charts = Directory
            .GetFiles(_folder.Root, "*.svg")
            .ToDictionary(path => Path.GetFileNameWithoutExtension(path), path => XDocument.Load(path).Root!);
        Assert.Equal(10, charts.Count);
        Assert.All(charts.Values, chart => Assert.DoesNotMatch("NaN|cannot be drawn", chart.ToString()));
        Assert.Contains("</script><img src=x onerror=alert(1)> &", charts["front"].Value);
        Assert.Contains("2 values that the axes cannot show left out", charts["front"].Value);
        Assert.StartsWith("plan,cost\n\"'=1+1 ", File.ReadAllText(_folder["plans.csv"]));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(552, 552)]
    [InlineData(7480225.345, 7480225.345000001)]
    [InlineData(-3, 1e-300)]
    [InlineData(1e-12, 1e18)]
    public void Values_that_are_equal_or_far_apart_can_be_drawn(double first, double second)
    {
        ChartPoint[] points = [new(first, second), new(second, first)];
        Sample[] samples = [new("a", [first, second])];
        IEnumerable<Chart> Charts(Axis axis) =>
            [
                new XyChart($"xy{axis.Title}", "", axis, axis, [new Series("a", points)]),
                new TwoWayHistogram($"grid{axis.Title}", "", axis, axis, points),
                new BarChart($"bars{axis.Title}", "", axis, ["x", "y"], samples),
                new Histogram($"bins{axis.Title}", "", axis, samples),
                new BoxPlot($"box{axis.Title}", "", axis, samples),
            ];
        ReportSamples.Save(
            new Report(ResultStatus.Converged, "")
            {
                Charts = [.. Charts(new Axis("Linear")), .. Charts(new Axis("Log", IsLogarithmic: true))],
            },
            _folder
        );
        Assert.All(Directory.GetFiles(_folder.Root, "*.svg"), path =>
            Assert.DoesNotMatch("NaN|Infinity|cannot be drawn", File.ReadAllText(path))
        );
    }

    [Fact]
    public async Task The_GeoJSON_has_a_line_and_the_figures_of_every_link()
    {
        Assert.Equal(0, (await Netres.RunAsync(_folder, "assign", "iowa", "--close", "3", "--out", "out")).ExitCode);
        JsonArray features = JsonNode.Parse(File.ReadAllText(_folder["out/links.geojson"]))!["features"]!.AsArray();
        Assert.Equal(
            PlainCsv.Read(_folder["out/links.csv"]).Select(link => link.Number("flow")),
            features.Select(feature => (double)feature!["properties"]!["flow"]!)
        );
        Assert.Equal(
            """{"type":"LineString","coordinates":[[-95.7438,43.4013],[-96.1657,43.4259]]}""",
            features[2]!["geometry"]!.ToJsonString()
        );
        JsonNode closed = features[2]!["properties"]!;
        Assert.Equal(
            ("closed", null, true),
            ((string?)closed["marks"], (double?)closed["travel_time"], (double)closed["base_flow"]! > 0)
        );
    }

    [Fact]
    public async Task A_name_reaches_the_terminal_without_control_characters()
    {
        _folder.Write(
            "s.csv",
            $"scenario,link_id,capacity_kept\n\"{ReportSamples.Hostile.Replace("\"", "\"\"")}\",1,0\n"
        );
        Outcome outcome = await Netres.RunAsync(_folder, "evaluate", "braess", "--scenarios", "s.csv");
        Assert.Contains("onerror", outcome.Output);
        Assert.DoesNotContain('\u001B', outcome.Output + outcome.Errors);
    }
}
