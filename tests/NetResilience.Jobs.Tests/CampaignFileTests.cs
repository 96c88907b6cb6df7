using System.Text;
using NetResilience.Formats;
using NetResilience.Jobs.Campaigns;
using NetResilience.Networks;

namespace NetResilience.Jobs.Tests;

public sealed class CampaignFileTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Lists_are_crossed_in_the_order_of_the_file_and_tables_inherit_from_the_top() =>
        Assert.Equal(
            [
                "assign braess --gap=1e-8 --objective=ue",
                "assign braess --gap=1e-8 --objective=so",
                "assign nguyen-dupuis --gap=1e-8 --objective=ue",
                "assign nguyen-dupuis --gap=1e-8 --objective=so",
                "robustness braess --retention=0.9,0.8",
                "robustness braess --retention=0.5",
                "interdict braess --gap=1e-8 --method=enumerate",
                "interdict braess --gap=1e-8 --both-directions --method=enumerate",
            ],
            Check(
                """
                format_version = 1
                networks = ["braess"]
                gap = 0.000_000_01
                [[jobs]]
                analysis = "assign"
                network = ["braess", "nguyen-dupuis"]
                objective = ["ue", "so", "ue"]
                [[jobs]]
                analyses = ["robustness"]
                gap = false
                retention = [[0.9, 0.8], 0.5]
                [[jobs]]
                analysis = "interdict"
                both_directions = [false, true]
                method = "enumerate"
                """
            ).Jobs
        );

    [Fact]
    public void Seeds_go_to_random_searches_and_random_grids_alone() =>
        Assert.Equal(
            [
                "assign braess",
                "assign grid-2 --seed=4",
                "assign grid-2 --seed=5",
                "assign grid-2-1",
                "interdict braess --seed=4",
                "interdict braess --seed=5",
            ],
            Check(
                """
                seeds = [4, 5]
                jobs = [{ analysis = "assign", network = ["braess", "grid-2", "grid-2-1"] },
                    { analysis = "interdict", network = "braess" }]
                """
            ).Jobs
        );

    [Theory]
    [InlineData("closurs = 2", "line 3: unknown key 'closurs'; did you mean 'closures'?")]
    [InlineData(
        "method = [\"exact\",\n\"grsap\"]",
        "line 4: --method must be one of grasp, greedy, enumerate, exact, not 'grsap'; did you mean 'grasp'?"
    )]
    [InlineData("closures = 1.5", "line 3: --closures must be a whole number")]
    [InlineData("closures = true", "line 3: closures needs a value")]
    [InlineData("closures = []", "line 3: the list of closures is empty")]
    [InlineData("closures = 2024-01-01", "line 3: a value of closures must be")]
    [InlineData("both-directions = \"yes\"", "line 3: both-directions must be true or false")]
    [InlineData("friction = [1]", "friction = [[a, b]]")]
    [InlineData("retention = 0.5", "line 3: interdict has no option retention")]
    [InlineData("threads = 2", "line 3: threads says how a campaign runs")]
    [InlineData("candidates = \"absent.csv\"", "line 3: candidates: there is no file 'absent.csv'")]
    [InlineData("method = \"enumerate\"\nstarts = 2", "line 4: --starts cannot apply to --method enumerate")]
    [InlineData("method = \"enumerate\"\nseed = [1, 2]", "line 4: seed cannot apply here")]
    [InlineData("time-limit = [1, 2]", "line 3: time-limit takes one value")]
    [InlineData("[[jobs]]\n[[jobs]]\ntime-limit = 5", "with another time-limit")]
    [InlineData("networks = \"iowa\"", "line 3: network is already set on line 2")]
    [InlineData("[[jobs]]\nnetwork = \"iowa\"", "line 2: this network has no effect")]
    [InlineData("[[jobs]]\ntitle = \"late\"", "line 4: title belongs above")]
    [InlineData("[options]\nclosures = 2", "line 3: 'options' cannot head a table")]
    [InlineData(
        "[[jobs]]\n[[jobs]]\nanalysis = \"interdcit\"",
        "line 5: 'interdcit' is no analysis; did you mean 'interdict'?"
    )]
    [InlineData("[[jobs]]\n[[jobs]]\nnetwork = \"siouxfalls\"", "did you mean 'sioux-falls'?")]
    [InlineData("[[jobs]]\n[[jobs]]\nanalysis = \"evaluate\"", "line 5: evaluate needs --scenarios")]
    [InlineData(
        "[[jobs]]\n[[jobs]]\nanalysis = \"pipeline\"\nunserved-cost = 5",
        "line 6: --unserved-cost cannot apply to --model capped"
    )]
    public void A_fault_is_told_with_its_line_and_cause(string lines, string expected) =>
        Assert.Contains(Check($"analysis = \"interdict\"\nnetwork = \"braess\"\n{lines}").Faults, fault =>
            fault.Contains(expected, StringComparison.Ordinal)
        );

    [Fact]
    public void A_method_that_cannot_solve_its_problem_is_refused_before_anything_runs()
    {
        string scenarios = _folder.Write("s.csv", "scenario,link_id,capacity_kept\ns,1,0\n");
        Assert.Contains(
            "line 4: --method exact needs",
            Assert.Single(
                Check($"analysis = 'protect'\nnetwork = 'braess'\nscenarios = '{scenarios}'\nmethod = 'exact'").Faults
            )
        );
    }

    [Fact]
    public void A_matrix_too_large_to_list_is_refused()
    {
        string hundred = $"[{string.Join(',', Enumerable.Range(1, 100))}]";
        Assert.Contains(
            "more than 100000 jobs",
            Assert.Single(
                Check(
                    $"analysis = 'interdict'\nnetwork = 'braess'\nkeep = {hundred}\n"
                        + $"starts = {hundred}\nseed = {hundred}"
                ).Faults
            )
        );
    }

    [Theory]
    [InlineData("format_version = 2\nsomething = { new = 1 }", "line 1: format version 2 is from a later release")]
    [InlineData("\nanalysis = assign", "line 2: not valid TOML")]
    public void A_file_that_cannot_be_read_at_all_says_why(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Check(text)).Message);

    [Fact]
    public void A_file_saved_on_Windows_reads_the_same()
    {
        File.WriteAllText(
            _folder["c.toml"],
            "title = \"Brücken\"\r\nanalysis = \"assign\"\r\nnetwork = \"braess\"\r\n",
            Encoding.Unicode
        );
        var file = new CampaignFile(_folder["c.toml"], new InputLog(), new FaultList("c.toml"));
        Assert.Equal(("Brücken", 3), (file.Title, Assert.Single(file.Blocks).Find("network")!.Line));
    }

    [Fact]
    public void No_option_of_an_analysis_has_the_name_of_one_of_the_files_own_keys() =>
        Assert.DoesNotContain(AnalysisRegistry.Standard.All.SelectMany(analysis => analysis.Fields), field =>
            CampaignFile.OwnKeys.Contains(field.Name.Replace('-', '_'))
        );

    [Fact]
    [Trait("Tier", "Slow")]
    public void The_examples_pass_the_check()
    {
        string[] examples = Directory.GetFiles(Path.Combine(SharedData.RepositoryRoot, "cluster-config"), "*.toml");
        Assert.NotEmpty(examples);
        Assert.All(examples, example => Assert.True(Campaign.Read(example).List(_folder["out"]).Jobs.Count > 10));
        Assert.Empty(Directory.GetFileSystemEntries(_folder.Root));
    }

    [Fact]
    public void A_fault_is_put_on_its_fields_line_whatever_the_users_text_says()
    {
        // The id reads like the option on line 3, and the fault is that of the option on line 4.
        string[] faults = Check("analysis = 'assign'\nnetwork = 'braess'\ngap = 1e-6\nclose = '`gap` --gap'").Faults;
        Assert.Contains("line 4: --close: the network has no link with id '`gap` --gap'", Assert.Single(faults));
    }

    [Fact]
    public void A_fault_in_a_file_beside_the_network_is_put_on_the_networks_line()
    {
        _folder.Write("net/a_net.tntp", "<END OF METADATA>\n1 2 10 1 1 0.15 4 0 0 1 ;\n");
        _folder.Write("net/a_trips.tntp", "<END OF METADATA>\nOrigin 1\n2 : many;\n");
        string[] faults = Check("analysis = 'assign'\ngap = 1e-6\nnetwork = 'net'").Faults;
        Assert.Contains($"line 3: {Path.Combine("net", "a_trips.tntp")}, line 3", Assert.Single(faults));
    }

    [Fact]
    public void Jobs_that_share_a_network_but_not_its_trips_are_each_checked_on_their_own()
    {
        _folder.Write("good.csv", "o_zone_id,d_zone_id,volume\n1,2,5\n");
        _folder.Write("bad.csv", "o_zone_id,d_zone_id,volume\n1,77,5\n");
        string[] faults = Check("analysis = 'assign'\nnetwork = 'braess'\ntrips = ['good.csv',\n'bad.csv']").Faults;
        Assert.Contains("line 4: bad.csv, line 2", Assert.Single(faults));
    }

    private (string[] Jobs, string[] Faults) Check(string text)
    {
        try
        {
            var runner = new JobRunner(listener: new RecordingListener());
            var campaign = Campaign.Read(_folder.Write("c.toml", text), runner, threads: 2);
            return ([.. campaign.List().Jobs.Select(job => job.Label)], []);
        }
        catch (CampaignException refusal)
        {
            return ([], [.. refusal.Faults]);
        }
    }
}
