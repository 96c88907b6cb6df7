namespace NetResilience.Cli.Tests;

public sealed class OutputFolderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Another_job_is_replaced_only_when_asked()
    {
        string first = (await Netres.RunAsync(_folder, "interdict", "braess", "--out", "out", "--json")).Digits();
        Assert.Equal(
            first,
            (await Netres.RunAsync(_folder, "interdict", "braess", "--out", "out", "--json", "--threads", "1")).Digits()
        );
        string kept = File.ReadAllText(_folder["out/result.json"]);

        (await Netres.RunAsync(_folder, "assign", "braess", "--out", "out")).AssertRefused(
            2,
            "holds another job (interdict braess)",
            "--overwrite"
        );
        Assert.Equal(kept, File.ReadAllText(_folder["out/result.json"]));

        Outcome replaced = await Netres.RunAsync(_folder, "assign", "braess", "--out", "out", "--overwrite", "--json");
        Assert.Equal(replaced.Output, File.ReadAllText(_folder["out/result.json"]));
        Assert.False(File.Exists(_folder["out/best.csv"]));
    }

    [Theory]
    [InlineData("links.csv")]
    [InlineData("best.csv")]
    [Trait("Tier", "Slow")]
    public async Task A_users_own_file_is_not_replaced(string name)
    {
        _folder.Write($"out/{name}", "mine");
        (await Netres.RunAsync(_folder, "interdict", "braess", "--out", "out")).AssertRefused(
            2,
            name,
            "not from this job"
        );
        Assert.Equal("mine", File.ReadAllText(_folder[$"out/{name}"]));
    }

    [SkippableFact]
    public async Task A_full_disk_is_a_clear_error_and_leaves_no_result()
    {
        Skip.IfNot(File.Exists("/dev/full"), "Needs /dev/full.");
        Directory.CreateDirectory(_folder["out"]);
        File.CreateSymbolicLink(_folder["out/.links.csv.part"], "/dev/full");
        (await Netres.RunAsync(_folder, "assign", "braess", "--out", "out")).AssertRefused(
            2,
            "links.csv: cannot be written",
            "No space left"
        );
        Assert.Equal(["job.json"], Directory.GetFiles(_folder["out"]).Select(Path.GetFileName));
    }
}
