namespace NetResilience.Cli.Tests;

/// <summary>The heavy libraries take longer to load than a small solve does.</summary>
public sealed class StartupTests : IDisposable
{
    private static readonly string[] Heavy =
    [
        "Akka",
        "DotNetty",
        "Sqlite",
        "OrTools",
        "Protobuf",
        "Tomlyn",
        "PureHDF",
        "MiniExcel",
        "ProjNet",
        "NetTopologySuite.IO",
        "Hashing",
    ];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("--help")]
    [InlineData("assign", "braess", "--close", "4")]
    public async Task Help_and_a_local_assign_load_no_heavy_library(params string[] args) =>
        Assert.DoesNotContain(await LoadedAsync(args), name =>
            Heavy.Any(heavy => name.Contains(heavy, StringComparison.OrdinalIgnoreCase))
        );

    [Theory]
    [InlineData("negative-toll")]
    [InlineData("empty-cells")]
    public Task Nor_does_an_assign_on_TNTP_or_CSV_files(string folder) =>
        Help_and_a_local_assign_load_no_heavy_library(
            "assign",
            Path.Combine(SharedData.RepositoryRoot, "tests", "cases", folder)
        );

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_job_of_many_tasks_loads_actors_and_the_journal()
    {
        string[] loaded = await LoadedAsync("rank", "braess");
        Assert.Contains("Akka", loaded);
        Assert.Contains("Microsoft.Data.Sqlite", loaded);
    }

    private async Task<string[]> LoadedAsync(params string[] args)
    {
        var environment = new Dictionary<string, string>
        {
            ["DOTNET_STARTUP_HOOKS"] = typeof(StartupHook).Assembly.Location,
            [StartupHook.ListVariable] = _folder["loaded.txt"],
        };
        using var process = new Netres(_folder.Root, args, environment);
        Outcome outcome = await process.EndAsync();
        Assert.True(outcome.ExitCode == 0, outcome.Errors);
        string[] loaded = await File.ReadAllLinesAsync(_folder["loaded.txt"]);
        Assert.Contains("System.CommandLine", loaded);
        return loaded;
    }
}
