using System.Globalization;
using NetResilience.Analyses;
using NetResilience.Networks;
using static NetResilience.Jobs.Tests.Cases;

namespace NetResilience.Jobs.Tests;

/// <summary>
/// The files in <c>tests/cases</c> that release 0.1.0 misread or refused, and other tools' own models.
/// </summary>
public sealed class FileCaseTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("zones-passed-through", "assign .", 300, "100 trips pass through a zone")]
    [InlineData("zones-passed-through", "assign . through-zones=barred", 1200, null)]
    [InlineData("every-node-a-centroid", "assign .", 0, "every node is a centroid")]
    [InlineData("every-node-a-centroid", "assign . through-zones=allowed", 2000, null)]
    [InlineData("capacity-already-total", "assign . length-unit=m", 19475.07, "5,400 a lane")]
    [InlineData("capacity-already-total", "assign . length-unit=m capacity-is=total", 20086.67, null)]
    [InlineData("direction-and-modes", "assign links.csv trips=demand.csv", 2000, "modes has no cars")]
    [InlineData("time-in-hours", "assign links.csv trips=demand.csv length-unit=m", 5, "3,600 km/h")]
    [InlineData(
        "time-in-hours",
        "assign links.csv trips=demand.csv length-unit=m time-unit=h",
        300,
        "capacity is missing"
    )]
    [InlineData("blank-oneway", "assign ow2.csv trips=t21.csv", 500.0005, "read as two-way")]
    [InlineData("leading-zero-node", "assign roads_n0.csv trips=list.csv", 353310.4, "'02' and '2'")]
    [InlineData("capacity-unit-ignored", "assign cap_day.csv trips=list.csv", 84016.34, "(veh/day)")]
    [InlineData(
        "projected-nodes-km",
        "assign nolen.csv trips=list.csv nodes=n_utm.geojson",
        78468.94,
        "measured from the coordinates"
    )]
    [InlineData("trips-to-a-non-zone", "assign .", 50, "not one of the 2 zones")]
    [InlineData("empty-cells", "assign .", 1500, "in 2 rows, capacity is blank")]
    [InlineData("no-capacity-no-lanes", "assign .", 1000, "each link has one lane")]
    [InlineData("placeholder-geometry", "assign .", 1000, "geometry is not a line")]
    [InlineData("negative-toll", "assign .", 50, "is read as 0")]
    [InlineData("empty-extra-zone", "assign .", 1000, "1 zone without trips")]
    [InlineData("ab-ba-columns", "assign links.csv trips=demand.csv", 575, null)]
    [InlineData("one-id-both-directions", "assign .", 1600, null)]
    [InlineData("zone-of-many-nodes", "assign .", 1000, "best node of its zone")]
    [InlineData("polynomial-costs", "assign links.csv trips=demand.csv", 600, "'Ton', is read as the volume")]
    [InlineData("trips-without-semicolons", "assign .", 190, null)]
    [InlineData("availability-table", "assign links.csv trips=trips.csv", 2000, null)]
    public async Task The_total_is_right_and_what_looks_wrong_is_warned_of(
        string folder,
        string command,
        double total,
        string? warning
    )
    {
        JobResult result = await SolveAsync(folder, command);
        Approx.Equal(total, (double)result.Fields["total_travel_time"]!, 2e-6);
        if (warning is null)
            Assert.Empty(result.InputWarnings());
        else
            Assert.Contains(result.InputWarnings(), given => given.Contains(warning));
    }

    [Theory]
    [InlineData(
        "thousands",
        "assign captab.csv trips=t21.csv",
        "line 2: capacity '2.000' may have decimals or thousands"
    )]
    [InlineData("negative-toll", "assign . toll-weight=1", "line 8: toll -1 is negative")]
    [InlineData(
        "ab-ba-columns",
        "assign links.csv trips=demand.csv column=capacity=cap_am",
        "capacity=cap_am cannot apply"
    )]
    public async Task What_would_change_the_answer_is_refused(string folder, string command, string message) =>
        Assert.Contains(message, (await Assert.ThrowsAsync<InputException>(() => SolveAsync(folder, command))).Message);

    [Fact]
    public async Task Scenario_tables_are_read_as_they_are_meant()
    {
        JobResult shares = await SolveAsync(
            "capacity-lost-share",
            "evaluate roads.csv trips=list.csv scenarios=p_lostshare.csv"
        );
        Assert.Contains("look like shares", Assert.Single(shares.InputWarnings()));
        JobResult accents = await SolveAsync(
            "scenario-name-nfd",
            "evaluate roads.csv trips=list.csv scenarios=nfd.csv"
        );
        Assert.Single(accents.Fields["scenarios"]!.AsArray());
        JobResult available = await SolveAsync(
            "availability-table",
            "evaluate links.csv trips=demand.csv scenarios=hazard.csv"
        );
        Assert.Equal(3000, (double)available.Fields["expected_total_travel_time"]!);

        // The same scenarios, as shares and with the sign before the number.
        JobResult plain = await SolveAsync(
            "capacity-lost-share",
            "evaluate roads.csv trips=list.csv scenarios=scen.csv"
        );
        JobResult percent = await SolveAsync(
            "ordinary-forms-refused",
            "evaluate roads.csv trips=list.csv scenarios=p_pct_tr.csv"
        );
        Assert.Equal(plain.Headline, percent.Headline);
    }

    [Theory]
    [InlineData("toll-weight=1", "no link has a toll")]
    [InlineData("distance-weight=1", "no link has a length")]
    [InlineData("capacity-is=total", "has several lanes")]
    [InlineData("speed-unit=kph", "no link takes its time from a speed")]
    [InlineData("length-unit=km", "every link gives its own")]
    [InlineData("through-zones=allowed", "no node bars through traffic")]
    [InlineData("layer=roads", "no layers or sheets")]
    [InlineData("matrix=am", "only one table of trips")]
    public async Task An_option_that_changes_nothing_is_warned_of(string option, string reason)
    {
        JobResult result = await SolveAsync("ab-ba-columns", $"assign links.csv trips=demand.csv {option}");
        Assert.Contains(result.InputWarnings(), warning =>
            warning.Contains($"`{option.Split('=')[0]}` changes no") && warning.Contains(reason)
        );
    }

    [Theory]
    [InlineData("assign .", null)]
    [InlineData("assign . time-unit=h", "h")]
    public async Task A_TNTP_file_keeps_its_unit_of_time(string command, string? unit)
    {
        JobResult result = await SolveAsync("trips-without-semicolons", command);
        Assert.Equal(
            (190, unit),
            ((double)result.Fields["total_travel_time"]!, (string?)result.Fields["units"]!["time"])
        );
    }

    [Fact]
    public async Task No_analysis_closes_the_links_that_join_a_zone_to_its_nodes()
    {
        JobResult worst = await SolveAsync("zone-of-many-nodes", "interdict . closures=1 method=exact");
        Assert.Equal(["1"], worst.LinkIds("links"));
        JobResult ranked = await SolveAsync("zone-of-many-nodes", "rank .");
        Assert.Equal(2, ranked.Fields["links"]!.AsArray().Count);
        JobResult widened = await SolveAsync(
            "zone-of-many-nodes",
            "expand . budget=0 disruption=0.1 flow=ue lane-capacity=1000 unserved-cost=100"
        );
        Assert.DoesNotContain(Link.ZoneAccessPrefix, widened.Json.Split("\"run\"")[0]);
    }

    [SkippableTheory]
    [InlineData("assign gmns-plus/01_Anaheim", "GMNS Plus (TAPLite)", 1_419_914)]
    [InlineData("assign gmns-plus/22_Winnipeg", "GMNS Plus (TAPLite)", 925_815)]
    [InlineData("assign aequilibrae/sioux_falls.zip through-zones=allowed", "AequilibraE", 7_480_225)]
    [InlineData("assign gis/SiouxFalls.gpkg trips=omx/demand.omx through-zones=allowed", "AequilibraE", 7_480_225)]
    [InlineData("assign dtalite/tucson gap=1e-6", "GMNS", 2_708_017)]
    [InlineData("assign taplite/turn_restriction", "GMNS Plus (TAPLite)", 200)]
    public async Task Another_tools_model_gives_its_known_total(string command, string dialect, double total)
    {
        JobResult result = await SolveAsync(SharedData.PathOf("data", "real"), command);
        Approx.Equal(total, (double)result.Fields["total_travel_time"]!, 2e-6);
        Assert.Equal(dialect, (string?)result.Fields["run"]!["dialect"]);
        Assert.NotEmpty(result.Fields["run"]!["assumptions"]!.AsArray());
    }

    [SkippableTheory]
    [InlineData("grid2demand/asu capacity-is=total")]
    [InlineData("grid2demand/san-francisco")]
    [InlineData("path4gmns/ASU")]
    [InlineData("path4gmns/Lima_Network")]
    [InlineData("taplite/sf_conic trips=taplite/sf_conic/sov_sf.csv")]
    [InlineData("taplite/sf_multimodal trips=taplite/sf_multimodal/sov_sf.csv")]
    public async Task Another_tools_model_runs_at_plausible_speeds(string arguments)
    {
        JobResult result = await SolveAsync(SharedData.PathOf("data", "real"), $"assign {arguments} gap=1e-4");
        Assert.Equal(ResultStatus.Converged, result.Status);
        Assert.DoesNotContain(result.InputWarnings(), warning => warning.Contains("implausible"));
    }

    [SkippableFact]
    public async Task GDAL_reads_the_links_of_a_result()
    {
        JobSpec job = JobOf(
            "projected-nodes-km",
            "assign nolen.csv trips=list.csv nodes=n_utm.geojson close=3 gpkg=true"
        );
        JobResult result = await new JobRunner().RunAsync(job, new RunSettings { Folder = _folder.Root });
        string[] read = OtherTools
            .Python(
                _folder,
                """
                file = ogr.Open('links.gpkg')
                links = file.GetLayer('links')
                print(links.GetSpatialRef().GetAuthorityCode(None), links.GetFeatureCount(), *links.GetExtent())
                print(sum(link['flow'] * link['travel_time'] for link in links if link['marks'] != 'closed'))
                """
            )
            .Split('\n');
        Assert.Equal("26915 9 437450.0 459960.0 4595560.0 4606650.0", read[0]);
        Approx.Equal(
            (double)result.Fields["total_travel_time"]!,
            double.Parse(read[1], CultureInfo.InvariantCulture),
            1e-12
        );
    }
}
