using NetResilience.Networks;

namespace NetResilience.Jobs.Tests;

public sealed class JobIdentityTests : IDisposable
{
    private const string Links = "link_id,from,to,lanes,capacity,time\n1.1,1,2,3,10,5\n1.10,1,2,3,10,50\n";

    private readonly TempFolder _folder = new();
    private readonly JobRunner _runner = new();

    public JobIdentityTests() => _folder.Write("t.csv", "origin,destination,trips\n1,2,30\n");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_same_bytes_as_GMNS_and_as_a_table_are_two_jobs()
    {
        _folder.Write("roads.csv", Links);
        _folder.Write("roads/link.csv", Links);
        string IdOn(string network) =>
            IdOf(new JobSpec("assign", network) { Directory = _folder.Root, Inputs = { ["trips"] = "t.csv" } });

        Assert.NotEqual(IdOn("roads.csv"), IdOn("roads"));
        Assert.Equal(IdOn("roads/link.csv"), IdOn("roads"));
    }

    [Fact]
    public void A_file_that_serves_two_inputs_is_known_by_which_they_are()
    {
        const string Header = "link_id,capacity_kept,option,cost,capacity_added\n";
        _folder.Write("p.csv", Header + "1,0.25,fix,5,100\n");
        _folder.Write("q.csv", Header + "1,0.25,fix,15,600\n7,0,fix,18,800\n");
        string IdWith(string repairs) =>
            IdOf(
                new JobSpec("restore", "nguyen-dupuis")
                {
                    Directory = _folder.Root,
                    Inputs =
                    {
                        ["damage"] = "q.csv",
                        ["repairs"] = repairs,
                        ["plan"] = "p.csv",
                    },
                }
            );

        Assert.NotEqual(IdWith("p.csv"), IdWith("q.csv"));
    }

    [Fact]
    public async Task A_number_in_a_document_names_the_link_with_those_digits()
    {
        _folder.Write("roads.csv", Links);
        const string Text = """
            {"analysis": "assign", "inputs": {"network": "roads.csv", "trips": "t.csv"}, "options": {"close": [1.10]}}
            """;
        JobResult result = await _runner.SolveAsync(JobSpec.Read(_folder.Write("a.json", Text)));
        Assert.Equal(["1.10"], result.LinkIds("closed"));
    }

    [Theory]
    [InlineData("""{"analysis": "assign", "inputs": {"network": "braess", "tripz": null}}""", "no option 'tripz'")]
    [InlineData("""{"analysis": "assign", "inputs": {"network": "braess", "trips": null}}""", "replace this document")]
    [InlineData("\n", "empty")]
    public async Task A_document_is_neither_ignored_nor_replaced(string text, string cause)
    {
        string path = _folder.Write("job.json", text);
        var settings = new RunSettings
        {
            Folder = cause.Contains("tripz") ? _folder["out"] : _folder.Root,
            Overwrite = true,
        };
        InputException fault = await Assert.ThrowsAsync<InputException>(() =>
            _runner.RunAsync(JobSpec.Read(path), settings)
        );
        Assert.Contains(cause, fault.Message);
        Assert.Equal(text, await File.ReadAllTextAsync(path));
    }

    private string IdOf(JobSpec job) => _runner.Read(job, CancellationToken.None).Record.Id;
}
