using System.Text.Json.Nodes;

namespace NetResilience.Cli.Tests;

public sealed class StoppedJobTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("expand nguyen-dupuis --budget 20 --disruption 1 --lane-capacity 200 --starts 2 --iterations 2")]
    [InlineData("restore nguyen-dupuis --damage damage.csv --repairs repairs.csv --budget 3")]
    [Trait("Tier", "Slow")]
    public async Task A_job_that_ran_out_of_time_resumes_to_the_digits_of_a_whole_run(string line)
    {
        _folder.Write("damage.csv", "link_id,capacity_kept\n1,0.2\n7,0.2\n");
        _folder.Write("repairs.csv", "link_id,option,cost,capacity_added\n1,full,2,640\n7,half,1,240\n7,full,3,640\n");
        string[] job = [.. line.Split(' '), "--json"];
        Assert.Equal(
            "limit",
            (string?)(await Netres.RunAsync(_folder, [.. job, "--out", "out", "--time-limit", "1e-4"])).Json()["status"]
        );

        Outcome resumed = await Netres.RunAsync(_folder, "resume", "out", "--json");
        JsonNode run = resumed.Json()["run"]!;
        Assert.True((long)run["tasks_from_journal"]! > 0 && (long)run["tasks"]! > 0, run.ToJsonString());
        Assert.Equal((await Netres.RunAsync(_folder, job)).Digits(), resumed.Digits());
    }
}
