using System.CommandLine;
using NetResilience.Cli.Jobs;
using NetResilience.Cluster;
using NetResilience.Networks;

namespace NetResilience.Cli.Commands;

/// <summary>The options behind <see cref="RunSettings"/>.</summary>
internal sealed class RunOptions
{
    public const int MostThreads = 4096;

    private readonly Option<int?> _threads = OptionOf.Count(
        "--threads",
        "The most threads to solve on. Default: one a core.",
        most: MostThreads
    );
    private readonly Option<Endpoint?> _cluster = OptionOf.Address(
        "--cluster",
        "Solves on the cluster with this head, not in this process."
    );
    private readonly ConnectionOptionSet _connection = new();

    public Option<string?> Out { get; } =
        new("--out")
        {
            Description = "The output folder. Default: a folder named after the job, in netres-results.",
            HelpName = "DIR",
        };

    public Option<bool> Overwrite { get; } =
        new("--overwrite") { Description = "Replaces whatever job the output folder holds." };

    public Option<bool> Json { get; } = new("--json") { Description = "Prints result.json instead of the summary." };

    public Option<double?> TimeLimit { get; } =
        OptionOf.Number(
            "--time-limit",
            "SECONDS",
            "Stops early with the best result so far.",
            "above 0 and at most 4000000",
            seconds => seconds is > 0 and <= 4e6
        );

    /// <summary>Those that do not choose the output folder.</summary>
    public Option[] ForResume => [TimeLimit, Json, .. Where];

    /// <summary>Those that say where the tasks run.</summary>
    public Option[] Where => [_threads, _cluster, .. _connection.All];

    private Option[] All => [Out, Overwrite, .. ForResume];

    public void AddTo(Command command) => Array.ForEach(All, command.Add);

    public bool Owns(Option option) => All.Contains(option);

    public TimeSpan? TimeLimitOf(ParseResult parsed) =>
        parsed.GetValue(TimeLimit) is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

    public RunSettings Read(ParseResult parsed)
    {
        if (parsed.Has(_cluster))
            parsed.Refuse(_threads, "with --cluster: each node has its own");
        else
            parsed.Refuse(_connection.All, "without --cluster");
        return new RunSettings(
            parsed.GetValue(Out) is "" ? throw new InputException("--out needs a folder") : parsed.GetValue(Out),
            parsed.GetValue(Overwrite),
            parsed.GetValue(Json),
            parsed.GetValue(_threads) ?? Environment.ProcessorCount,
            TimeLimitOf(parsed),
            parsed.GetValue(_cluster),
            _connection.Read(parsed)
        );
    }
}
