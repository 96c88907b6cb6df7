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
    public void Rounding_allows_half_of_the_last_printed_digit(string published, double ours, bool agrees) =>
        Assert.Equal(
            agrees ? Verdict.Reproduces : Verdict.Differs,
            Judge(new("T", "x", published), card => card.Number("T", "x", ours, Tolerances.Rounding)).Verdict
        );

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
            Assert.Equal(Verdict.Reproduces, Judge(published, card => card.Number("T", "x", inside, rule)).Verdict);
            Assert.Equal(Verdict.Differs, Judge(published, card => card.Number("T", "x", outside, rule)).Verdict);
        }

        Assert.Equal(
            Verdict.Differs,
            Judge(new("T", "x", "yes"), card => card.Claim("T", "x", holds: false, "rule")).Verdict
        );
        Assert.Equal(
            Verdict.Reproduces,
            Judge(new("T", "x", "no"), card => card.Claim("T", "x", holds: false, "rule")).Verdict
        );
        Assert.Equal(
            Verdict.Differs,
            Judge(new("T", "x", "links 1 2"), card => card.Text("T", "x", "links 1 3")).Verdict
        );
    }

    [Fact]
    public void An_equal_figure_is_no_reproduction_where_something_bars_the_comparison()
    {
        var published = new PublishedFigure("T", "x", "40");
        Comparison[] rows =
        [
            Judge(published, card =>
                card.Barred("Other data.").Barred(null).Barred("Too brief.").Number("T", "x", 40, Tolerances.Equal)
            ),
            Judge(published with { Obstacle = "No unit." }, card => card.Number("T", "x", 40, Tolerances.Equal)),
            Judge(published, card => card.Skip("T", "No flood.")),
            Judge(published, _ => { }),
        ];
        Assert.All(rows, row => Assert.Equal((Verdict.CannotBeCompared, null), (row.Verdict, row.Tolerance)));
        Assert.Equal(["Other data.", "No unit.", "No flood.", "Missing."], rows.Select(row => row.Why));
    }

    [Fact]
    public async Task A_study_claims_no_more_than_its_weakest_analysis()
    {
        var book = new Notebook(new Scorecard([]), new AnalysisContext(new ThreadWorkPool(1)));
        var seen = new List<ResultStatus>();
        foreach (
            ResultStatus status in (ResultStatus[])
                [
                    ResultStatus.Optimal,
                    ResultStatus.Converged,
                    ResultStatus.Heuristic,
                    ResultStatus.Optimal,
                    ResultStatus.Limit,
                ]
        )
        {
            await book.RunAsync("part", _ => Task.FromResult(status), found => (found, []));
            seen.Add(book.Status);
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
        var card = new Scorecard(Literature.Figures(new IowaStudy()));
        Network fromFiles = new NetworkFiles(Path.Combine(SharedData.RepositoryRoot, "data", "iowa"))
            .ReadModel(new InputLog())
            .Network;
        Assert.Contains("stand-in", IowaData.Obstacle(fromFiles, card));
        Assert.Equal(IowaStandIn.Flood(fromFiles).Damage, IowaData.Flood(fromFiles)!.Damage.AsEnumerable());
        Assert.Contains("not the authors'", IowaData.Obstacle(ClassicNetworks.Braess().Network, card));

        // The paper's size, with the roads of its Table 4 among the 66 of two lanes.
        (int, int)[] flooded =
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
        IEnumerable<(int One, int Other)> roads = flooded.Concat(
            from step in (int[])[2, 3]
            from node in Enumerable.Range(1, 78)
            select (node, node + step)
        );
        var theirs = new Network(
            Enumerable.Range(1, 85).Select(node => new Node($"{node}")),
            roads
                .SelectMany(road => ((int From, int To)[])[road, (road.Other, road.One)])
                .Select(
                    (ends, i) =>
                        new Link($"{i}", ends.From - 1, ends.To - 1, i < 132 ? 4000 : 2000, DelayFunction.Bpr(1))
                )
        );
        Assert.Null(IowaData.Obstacle(theirs, card));
        Approx.Equal(16.4 * 2000, IowaData.Flood(theirs)!.Damage.Sum(damage => 4000 - damage.CapacityLeft), 1e-12);
    }

    [SkippableFact]
    public void Sioux_Falls_is_known_by_its_content()
    {
        TrafficModel model = SharedData.Model("SiouxFalls");
        Assert.Null(SiouxFalls.Obstacle(model));
        Assert.NotNull(SiouxFalls.Obstacle(SharedData.Model("SiouxFalls", demandScale: 1.01)));
        Assert.NotNull(
            SiouxFalls.Obstacle(
                model.With(
                    new Network(
                        model.Network.Nodes,
                        model.Network.Links.SetItem(9, model.Network.Links[9] with { Capacity = 5000 })
                    )
                )
            )
        );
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

    private static Comparison Judge(PublishedFigure published, Action<Scorecard> enter)
    {
        var card = new Scorecard([published]);
        enter(card);
        return card.Comparisons("Missing.").Single();
    }
}
