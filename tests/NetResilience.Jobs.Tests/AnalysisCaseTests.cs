using NetResilience.Analyses;
using NetResilience.Analyses.Work;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;
using NetResilience.Reports;
using static NetResilience.Jobs.Tests.Cases;

namespace NetResilience.Jobs.Tests;

/// <summary>The inputs in <c>tests/cases</c>, on which release 0.1.0 was wrong or misleading.</summary>
public class AnalysisCaseTests
{
    private const string LooseGap = "check the figures at a gap of 1e-8";

    [Theory]
    [InlineData("cvar-stall", "protect net scenarios=one.csv budget=0.6 cvar-weight=1", "objective", 57_036)]
    [InlineData(
        "capped-unprotected",
        "protect net scenarios=s.csv model=capped budget=1 all-or-nothing=true method=exact",
        "unprotected_objective",
        570_029.76
    )]
    [InlineData("road-pairing", "interdict . both-directions=true method=exact", "objective", 13_000)]
    [InlineData(
        "road-pairing",
        "interdict . both-directions=true method=exact candidates=cand-cost.csv budget=5",
        "objective",
        2000
    )]
    [InlineData("toll-tie", "interdict . toll-weight=1 method=exact", "objective", 2500)]
    [InlineData("toll-tie-renamed", "interdict . toll-weight=1 method=exact", "objective", 2500)]
    [InlineData("cut-hides", "interdict . method=exact trips=tiny.csv cut-off-cost=1", "objective", 100_000)]
    [InlineData("cut-hides", "fortify . protect=1 trips=tiny.csv cut-off-cost=1", "objective", 100_000)]
    public async Task The_figure_is_right(string folder, string command, string field, double expected) =>
        Approx.Equal(expected, (double)(await SolveAsync(folder, command)).Fields[field]!, 1e-6);

    [SkippableTheory]
    [InlineData("scenarios=sf1.csv budget=3", 8_991_030, 1e-6)]
    [InlineData("scenarios=sf10.csv time-value=1e-6", 19.44, 3e-4)]
    [InlineData("scenarios=sf10.csv time-value=1e-6 budget=30", 19.44, 3e-4)]
    [Trait("Tier", "Slow")]
    public async Task Hedging_with_CVaR_reaches_the_optimum_on_Sioux_Falls(
        string options,
        double expected,
        double tolerance
    )
    {
        JobResult result = await SolveAsync(
            "cvar-stall",
            $"protect NET cvar-weight=1 {options}",
            SharedData.Tntp("SiouxFalls")
        );
        Assert.Equal(ResultStatus.Converged, result.Status);
        Approx.Equal(expected, (double)result.Fields["objective"]!, tolerance);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_stopped_proof_is_no_worse_than_hedging()
    {
        JobSpec job = JobOf(
            "capped-scale",
            "protect net scenarios=s.csv model=capped budget=5 time-value=0.001 method=exact"
        );
        JobResult result = await new JobRunner().SolveAsync(
            job,
            new RunSettings { TimeLimit = TimeSpan.FromSeconds(10) }
        );
        Assert.InRange((double)result.Fields["objective"]!, 67.4, 67.44);
    }

    [Fact]
    public async Task One_jammed_pair_hides_no_other()
    {
        JobResult result = await SolveAsync("diluted", "assign . close=1");
        Cell[][] links = [.. result.Report!.Tables.Single().Rows];
        Assert.Equal([129.0, 121.0], links[4..].Select(row => Math.Round(row[3].Number!.Value, 1)));
    }

    [Fact]
    public async Task Cut_sets_that_are_left_out_are_warned_of_with_their_harm()
    {
        JobResult result = await SolveAsync("cut-hides", "interdict . method=exact trips=tiny.csv");
        Assert.Contains(
            "link 1 cuts 0.001 trips off and leaves the rest a travel time of 100,000",
            Assert.Single(result.Report!.Warnings)
        );
        Approx.Equal(100_000, (double)result.Fields["cut_sets"]![0]!["total_travel_time"]!, 1e-6);
    }

    [SkippableFact]
    [Trait("Tier", "Slow")]
    public async Task An_unserved_cost_hides_no_cut_set()
    {
        JobResult result = await SolveAsync(
            "",
            "interdict NET method=exact unserved-cost=300 no-comparison=true",
            SharedData.Tntp("Anaheim")
        );
        Assert.Contains("link 102", result.Headline);
        Assert.Contains("from 1,419,914 to 5,232,437, with 13,602.2 trips unserved", result.Headline);
        Approx.Equal(13_602.2, (double)result.Fields["cut_sets"]![0]!["unserved_demand"]!, 1e-6);
        Assert.True((bool)result.Fields["cut_sets_complete"]!);
    }

    [Fact]
    public async Task A_flood_that_cuts_trips_off_never_looks_good()
    {
        const string Expand = "expand net budget=15 disruption=0.5 flow=ue scenarios=flood.csv";
        JobResult priced = await SolveAsync("expand-scenario", $"{Expand} unserved-cost=200");
        JobResult unpriced = await SolveAsync("expand-scenario", Expand);
        JobResult evaluated = await SolveAsync("expand-scenario", "evaluate net scenarios=flood.csv unserved-cost=200");

        // 2,000 trips at 200, and 500 on an almost empty road of 10 minutes. The added lane reopens nothing.
        Assert.Contains(
            "to 405,000.18, with 2,000 trips unserved; with the plan",
            string.Concat(priced.Report!.Details)
        );
        Assert.Equal(2000, (double)priced.Fields["scenarios"]![0]!["unserved_demand"]!);
        Assert.Contains("scenario flood cuts 2,000 trips off", string.Concat(unpriced.Report!.Details));
        Assert.Null(unpriced.Report.Tables.Single(table => table.Name == "scenarios").Rows.Single()[2].Number);
        Assert.Contains("is 405,000.18, against 48,572.2 undamaged, with 2,000 trips unserved", evaluated.Headline);
    }

    [Fact]
    public async Task Protection_is_measured_by_the_loss_that_it_avoids()
    {
        const string Protect = "protect net scenarios=one.csv";
        JobResult some = await SolveAsync("cvar-stall", $"{Protect} budget=0.6");
        JobResult none = await SolveAsync("cvar-stall", $"{Protect} budget=0");

        // 416,242.5 unprotected, 57,036 with the plan, and 48,572.2 undamaged.
        Approx.Equal(367_670.3, (double)some.Fields["avoidable_loss"]!, 1e-6);
        Approx.Equal(97.698, (double)some.Fields["loss_avoided_percent"]!, 1e-5);
        Assert.Contains("avoids 97.7% of the avoidable loss", some.Headline);
        Assert.Equal(ResultStatus.Optimal, none.Status);
        Assert.All(["gap", "loss_gap_percent", "loss_avoided_percent"], field =>
            Assert.Equal(0, (double)none.Fields[field]!)
        );
    }

    [Theory]
    [InlineData("expand-loose-gap", "expand net links=l.csv budget=1 disruption=0.7 flow=ue method=greedy")]
    [InlineData("cvar-stall", "evaluate net scenarios=one.csv")]
    [InlineData("cvar-stall", "protect net scenarios=one.csv budget=1")]
    [InlineData("", "rank braess")]
    [InlineData("", "robustness braess")]
    [InlineData("", "interdict braess")]
    [InlineData("", "fortify braess method=grasp")]
    [InlineData("", "calibrate braess generate=trips count=2")]
    [InlineData("", "pipeline braess trials=1 model=congestion")]
    [InlineData("../../examples", "restore nguyen-dupuis damage=damage.csv repairs=repairs.csv budget=15")]
    [InlineData("../../examples", "restore-sweep nguyen-dupuis repairs=repairs.csv budget=15 most-damaged=1")]
    public async Task A_loose_gap_is_warned_of(string folder, string command)
    {
        Assert.Contains(LooseGap, string.Concat((await SolveAsync(folder, $"{command} gap=0.01")).Report!.Warnings));
        Assert.DoesNotContain(
            LooseGap,
            string.Concat((await SolveAsync(folder, $"{command} gap=1e-8")).Report!.Warnings)
        );
    }

    [Theory]
    [InlineData("assign nguyen-dupuis gap=0.05", "the totals can be off")]
    [InlineData("assign nguyen-dupuis objective=so elasticity=-1", "even with nothing closed")]
    public async Task An_assignment_says_why_its_figures_may_surprise(string command, string warning) =>
        Assert.Contains(warning, Assert.Single((await SolveAsync("", command)).Report!.Warnings));

    [Fact]
    public async Task Expansion_says_that_its_default_flows_are_a_system_optimum() =>
        Assert.Contains(
            "at the system optimum",
            (await SolveAsync("expand-scenario", "expand net budget=15 disruption=0.5")).Headline
        );

    [SkippableTheory]
    [InlineData("interdict NET closures=13 method=enumerate")]
    [InlineData("fortify NET closures=13")]
    [InlineData("restore NET damage=damage-50.csv repairs=repairs-50.csv budget=200 method=exact")]
    public async Task A_search_that_cannot_end_is_refused_without_a_limit(string command)
    {
        string network = SharedData.Tntp("Chicago-Sketch");
        InputException refusal = await Assert.ThrowsAsync<InputException>(() =>
            SolveAsync("chicago", command, network)
        );
        Assert.Contains("give it a `time-limit`", refusal.Message);
    }

    [Theory]
    [InlineData("rank braess", "before any link was scored")]
    [InlineData("fortify braess", "before it had a plan; no closure had been found")]
    public async Task A_headline_claims_nothing_that_there_was_no_time_for(string command, string headline)
    {
        JobResult result = await new JobRunner().SolveAsync(
            JobOf("", command),
            new RunSettings { TimeLimit = TimeSpan.FromTicks(1) }
        );
        Assert.Contains(headline, result.Headline);
    }

    [Fact]
    public async Task A_job_that_has_no_figure_in_time_reports_none()
    {
        var runner = new JobRunner(AnalysisRegistry.Standard.With(new LateDefinition()));
        JobResult result = await runner.SolveAsync(new JobSpec("late", "braess"));
        Assert.Equal(ResultStatus.Limit, result.Status);
        Assert.Equal(
            ["format_version", "command", "status", "units", "warnings", "run"],
            result.Fields.Select(field => field.Key)
        );
        Assert.Equal("time ran out before anything", Assert.Single(result.Report!.Warnings));
    }

    private sealed class LateDefinition() : AnalysisDefinition("late", "", "")
    {
        protected override IEnumerable<JobField> OwnFields => [];

        public override PreparedAnalysis Prepare(JobInputs job) =>
            new(_ => throw new NoResultInTimeException("anything"));
    }
}
