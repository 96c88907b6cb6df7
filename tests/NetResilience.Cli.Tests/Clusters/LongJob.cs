using System.Text.Json.Nodes;

namespace NetResilience.Cli.Tests.Clusters;

/// <summary>
/// A job that is long enough on this machine to be disturbed in the middle, and its undisturbed result on one thread.
/// </summary>
internal sealed record LongJob(string[] Arguments, string Digits, long Tasks)
{
    private const double LeastSeconds = 7;

    private static readonly Lazy<Task<LongJob>> Found = new(FindAsync);

    public static Task<LongJob> GetAsync() => Found.Value;

    private static async Task<LongJob> FindAsync()
    {
        using var folder = new TempFolder();
        for (int side = 5; ; side++)
        {
            string[] arguments =
            [
                "interdict",
                $"grid-{side}h",
                "--closures",
                "2",
                "--method",
                "enumerate",
                "--json",
                "--out",
                "out",
            ];
            Outcome outcome = await Netres.RunAsync(folder, [.. arguments, "--threads", "1", "--overwrite"]);
            JsonNode run = outcome.Json()["run"]!;
            if ((double)run["solve_seconds"]! >= LeastSeconds)
                return new LongJob(arguments, outcome.Digits(), (long)run["tasks"]!);
        }
    }
}
