using System.Text.Json.Nodes;
using NetResilience.Analyses;
using NetResilience.Networks;

namespace NetResilience.Jobs.Tests;

public sealed class JobRunnerTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly JobRunner _runner = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_file_gives_an_answer_with_its_own_link_ids_and_nothing_is_written()
    {
        // Two routes whose times do not depend on flow: closing the quick one sends the 10 trips over the slow one.
        _folder.Write(
            "roads.csv",
            "link_id,from_node_id,to_node_id,capacity,free_flow_time,alpha\nslow,1,2,9,7,0\nquick,1,2,9,3,0\n"
        );
        _folder.Write("trips.csv", "o_zone_id,d_zone_id,volume\n1,2,10\n");
        var job = new JobSpec("interdict", "roads.csv")
        {
            Directory = _folder.Root,
            Inputs = { ["trips"] = "trips.csv" },
            Options = { ["method"] = "exact" },
        };

        JobResult result = await _runner.SolveAsync(job);

        Assert.Equal(ResultStatus.Optimal, result.Status);
        Assert.Equal(["quick"], result.LinkIds("links"));
        Assert.Equal(70, (double)result.Fields["total_travel_time"]!);
        Assert.Throws<ArgumentException>(() => result.LinkIds("best"));
        Assert.Equal(2, Directory.GetFileSystemEntries(_folder.Root).Length);
    }

    [Fact]
    public async Task Jobs_from_different_folders_run_at_once()
    {
        async Task<double> TripsServedAsync(int trips)
        {
            _folder.Write($"{trips}/trips.csv", $"o_zone_id,d_zone_id,volume\n1,2,{trips}\n");
            var job = new JobSpec("assign", "braess")
            {
                Directory = _folder[$"{trips}"],
                Inputs = { ["trips"] = "trips.csv" },
            };
            JobResult result = await Task.Run(() =>
                _runner.RunAsync(job, new RunSettings { Folder = _folder[$"{trips}/out"] })
            );
            return (double)result.Fields["total_demand"]!;
        }

        double[] served = await Task.WhenAll(Enumerable.Range(1, 6).Select(TripsServedAsync));
        Assert.Equal([1, 2, 3, 4, 5, 6], served);
    }

    [Theory]
    [InlineData("gap", "0.00000001", "1E-8", true)]
    [InlineData("method", "EXACT", "exact", true)]
    [InlineData("closures", "+02", "2", true)]
    [InlineData("both-directions", "false", null, true)]
    [InlineData("gap", "1e-8", "1.0000000000000002e-8", false)]
    [InlineData("both-directions", "true", null, false)]
    public void A_job_is_known_by_its_values_and_not_by_their_spelling(
        string field,
        string one,
        string? other,
        bool isSame
    )
    {
        string IdWith(JobValue value) =>
            _runner.Read(new JobSpec("interdict", "braess") { Options = { [field] = value } }, default).Record.Id;
        Assert.Equal(isSame, IdWith(one) == IdWith(other is null ? false : other));
    }

    [Fact]
    public void A_fault_names_its_field_and_no_flag()
    {
        var job = new JobSpec("interdict", "braess") { Options = { ["method"] = "enumerate", ["starts"] = 3 } };
        InputException refusal = Assert.Throws<InputException>(() => _runner.Check(job));
        Assert.Equal("starts", refusal.Field);
        Assert.Equal("`starts` cannot apply to `method` enumerate", refusal.Message);
        Assert.Equal("<starts> cannot apply to <method> enumerate", refusal.Text.Spell(name => $"<{name}>"));
    }

    [Fact]
    public void Every_field_that_a_description_names_is_one_of_its_analysis() =>
        Assert.All(AnalysisRegistry.Standard.All, analysis =>
        {
            IEnumerable<string> named = analysis.Fields.SelectMany(field => FieldText.Marked(field.Description).Fields);
            Assert.Empty(named.Except(analysis.Fields.Select(field => field.Name)));
        });

    [Fact]
    public async Task A_folders_record_holds_a_document_that_gives_the_same_result()
    {
        var job = new JobSpec("robustness", "braess") { Options = { ["power"] = "1, 2.0", ["gap"] = "1E-9" } };
        JobResult first = await _runner.RunAsync(job, new RunSettings { Folder = _folder["out"] });

        JsonNode stored = JsonNode.Parse(await File.ReadAllTextAsync(_folder["out/job.json"]))!["job"]!;
        Assert.Equal("""{"gap":1e-9,"power":[1,2]}""", stored["options"]!.ToJsonString());
        JobResult second = await _runner.SolveAsync(JobSpec.Read(_folder.Write("again.json", stored.ToJsonString())));
        Assert.Equal(ResultText.WithoutRun(first.Json), ResultText.WithoutRun(second.Json));
    }

    [Theory]
    [InlineData("\"format_version\": 1", "\"format_version\": 2", "format version 2 is from a later release")]
    [InlineData("\"command\": \"assign\"", "\"command\": null", "not a readable job record")]
    [InlineData("\"command\": \"assign\"", "\"command\": \"teleport\"", "no analysis 'teleport'")]
    [InlineData("\"options\": []", "\"options\": [null]", "not a readable job record")]
    [InlineData("\"outputs\"", "\"other\"", "not a readable job record")]
    public async Task A_damaged_record_is_a_clear_error(string sound, string damaged, string expected)
    {
        await _runner.RunAsync(new JobSpec("assign", "braess"), new RunSettings { Folder = _folder["out"] });
        File.Delete(_folder["out/result.json"]);
        _folder.Write("out/job.json", (await File.ReadAllTextAsync(_folder["out/job.json"])).Replace(sound, damaged));
        InputException refusal = await Assert.ThrowsAsync<InputException>(() => _runner.ResumeAsync(_folder["out"]));
        Assert.Contains(expected, refusal.Message);
        Assert.Contains("job.json", refusal.Message);
    }
}
