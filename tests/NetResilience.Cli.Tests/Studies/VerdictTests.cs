using System.Text.RegularExpressions;
using NetResilience.Analyses;
using NetResilience.Analyses.Work;
using NetResilience.Formats;
using NetResilience.Networks;
using NetResilience.Networks.Generators;
using NetResilience.Studies;

namespace NetResilience.Cli.Tests.Studies;

public class VerdictTests
{
    [Theory]
    [InlineData("7.38e4", 73_849, true)]
    [InlineData("7.38e4", 73_851, false)]
    [InlineData("7.38e4", 73_749, false)]
    [InlineData("0.0", 0.04, true)]
    [InlineData("0.0", 0.06, false)]
    [InlineData("11", 11.4, true)]
    [InlineData("11", 10.4, false)]
    [InlineData("11", double.NaN, false)]
    public void Rounding_allows_half_of_the_last_printed_digit(string published, double ours, bool agrees)
    {
        Comparison row = Judge(new("T", "x", published), table => table.AddNumber("T", "x", ours, Tolerances.Rounding));
        Assert.Equal(agrees ? Verdict.Reproduces : Verdict.Differs, row.Verdict);
    }

    [Fact]
    public void Every_tolerance_can_pass_and_can_fail()
    {
        var published = new PublishedFigure("T", "x", "40", Interval: (30, 60));
        (Tolerance Rule, double Inside, double Outside)[] cases =
        [
            (Tolerances.Equal, 40, 40.001),
            (Tolerances.AtMost, 1, 41),
            (Tolerances.PapersInterval, 59, 29),
            (Tolerances.PapersInterval, 31, 61),
            (Tolerances.Percent(5), 41.9, 42.1),
            (Tolerances.Points(5), 35.1, 34.9),
        ];
        foreach ((Tolerance rule, double inside, double outside) in cases)
        {
            Assert.Equal(
                Verdict.Reproduces,
                Judge(published, table => table.AddNumber("T", "x", inside, rule)).Verdict
            );
            Assert.Equal(Verdict.Differs, Judge(published, table => table.AddNumber("T", "x", outside, rule)).Verdict);
        }

        Assert.Equal(
            Verdict.Differs,
            Judge(new("T", "x", "yes"), table => table.AddClaim("T", "x", holds: false, "rule")).Verdict
        );
        Assert.Equal(
            Verdict.Reproduces,
            Judge(new("T", "x", "no"), table => table.AddClaim("T", "x", holds: false, "rule")).Verdict
        );
        Assert.Equal(
            Verdict.Differs,
            Judge(new("T", "x", "links 1 2"), table => table.AddText("T", "x", "links 1 3")).Verdict
        );
    }

    [Fact]
    public void An_equal_figure_is_no_reproduction_where_there_is_a_reason_to_give_no_verdict()
    {
        var published = new PublishedFigure("T", "x", "40");
        Comparison[] rows =
        [
            Judge(published, table =>
                table
                    .WithoutVerdicts("Other data.")
                    .WithoutVerdicts(null)
                    .WithoutVerdicts("Too brief.")
                    .AddNumber("T", "x", 40, Tolerances.Equal)
            ),
            Judge(published with { NoVerdictReason = "No unit." }, table =>
                table.AddNumber("T", "x", 40, Tolerances.Equal)
            ),
            Judge(published, table => table.Skip("T", "No flood.")),
            Judge(published, _ => { }),
        ];
        Assert.All(rows, row => Assert.Equal((Verdict.CannotBeCompared, null), (row.Verdict, row.Tolerance)));
        Assert.Equal(["Other data.", "No unit.", "No flood.", "Missing."], rows.Select(row => row.Why));
    }

    [Fact]
    public async Task A_study_claims_no_more_than_its_weakest_analysis()
    {
        var run = new StudyRun(new ComparisonTable([]), new AnalysisContext(new ThreadWorkPool(1)));
        ResultStatus[] statuses =
        [
            ResultStatus.Optimal,
            ResultStatus.Converged,
            ResultStatus.Heuristic,
            ResultStatus.Optimal,
            ResultStatus.Limit,
        ];
        var seen = new List<ResultStatus>();
        foreach (ResultStatus status in statuses)
        {
            await run.AnalyseAsync("part", _ => Task.FromResult(status), found => (found, []));
            seen.Add(run.Status);
        }

        Assert.Equal(
            [
                ResultStatus.Optimal,
                ResultStatus.Converged,
                ResultStatus.Heuristic,
                ResultStatus.Heuristic,
                ResultStatus.Limit,
            ],
            seen
        );
    }

    [Fact]
    public void The_stand_in_is_known_from_files_too_and_only_a_network_like_the_authors_gets_verdicts()
    {
        var table = new ComparisonTable(Literature.Figures(new IowaStudy()));
        var files = new NetworkFiles(Path.Combine(SharedData.RepositoryRoot, "data", "iowa"));
        Network fromFiles = files.ReadModel(new InputLog()).Network;
        Assert.Contains("stand-in", IowaData.Mismatch(fromFiles, table));
        Assert.Equal(IowaStandIn.Flood(fromFiles).Damage, IowaData.Flood(fromFiles)!.Damage.AsEnumerable());
        Assert.Contains("not the authors'", IowaData.Mismatch(ClassicNetworks.Braess().Network, table));

        Network theirs = NetworkLikeTheAuthors();
        Assert.Null(IowaData.Mismatch(theirs, table));
        Approx.Equal(16.4 * 2000, IowaData.Flood(theirs)!.Damage.Sum(damage => 4000 - damage.CapacityLeft), 1e-12);
    }

    [SkippableFact]
    public void Sioux_Falls_is_known_by_its_content()
    {
        TrafficModel model = SharedData.Model("SiouxFalls");
        Assert.Null(SiouxFalls.Mismatch(model));
        Assert.NotNull(SiouxFalls.Mismatch(SharedData.Model("SiouxFalls", demandScale: 1.01)));
        Link narrowed = model.Network.Links[9] with { Capacity = 5000 };
        var edited = new Network(model.Network.Nodes, model.Network.Links.SetItem(9, narrowed));
        Assert.NotNull(SiouxFalls.Mismatch(model.With(edited)));
    }

    [SkippableTheory]
    [InlineData("iowa-expansion", "rahdar-2022-expansion")]
    [InlineData("sioux-falls-robustness", "nagurney-robustness-slides")]
    [InlineData("sioux-falls-interdiction", "starita-2020-interdiction")]
    [InlineData("grid-interdiction", "starita-2020-interdiction")]
    [InlineData("sioux-falls-restoration", "zhao-2020-restoration")]
    [InlineData("hybrid-protection", "allen-2021-protection")]
    public void Every_published_number_stands_in_its_paper(string study, string paper)
    {
        static IEnumerable<string> Numbers(string text) =>
            Regex.Matches(text, @"\d+(\.\d+)?(e\d)?").Select(match => match.Value);
        HashSet<string> printed =
        [
            .. Numbers(File.ReadAllText(SharedData.PathOf("papers", $"{paper}.txt")).Replace("×10^", "e")),
        ];
        IReadOnlyList<PublishedFigure> figures = Literature.Figures(Study.All.Single(known => known.Name == study));

        Assert.NotEmpty(figures);
        Assert.Distinct(figures.Select(figure => (figure.Exhibit, figure.Item)));
        Assert.All(figures.SelectMany(figure => Numbers($"{figure.Value} {figure.Interval}")), number =>
            Assert.Contains(number, printed)
        );
    }

    // The paper's size, with the roads of its Table 4 among the 66 of two lanes.
    private static Network NetworkLikeTheAuthors()
    {
        List<(int One, int Other)> roads =
        [
            (60, 71),
            (71, 79),
            (49, 54),
            (64, 74),
            (74, 82),
            (66, 67),
            (44, 57),
            (58, 59),
            (59, 70),
            (69, 70),
        ];
        for (int step = 2; step <= 3; step++)
        {
            for (int node = 1; node <= 78; node++)
                roads.Add((node, node + step));
        }

        var links = new List<Link>();
        foreach ((int index, (int one, int other)) in roads.Index())
        {
            double capacity = index < 66 ? 4000 : 2000;
            links.Add(new Link($"{links.Count}", one - 1, other - 1, capacity, DelayFunction.Bpr(1)));
            links.Add(new Link($"{links.Count}", other - 1, one - 1, capacity, DelayFunction.Bpr(1)));
        }

        return new Network(Enumerable.Range(1, 85).Select(node => new Node($"{node}")), links);
    }

    private static Comparison Judge(PublishedFigure published, Action<ComparisonTable> enter)
    {
        var table = new ComparisonTable([published]);
        enter(table);
        return table.Rows("Missing.").Single();
    }
}
