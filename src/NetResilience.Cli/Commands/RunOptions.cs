using System.CommandLine;

namespace NetResilience.Cli.Commands;

/// <summary>Where and for how long a job runs. None of it is part of what the job is.</summary>
internal sealed record RunSettings(string? Folder, bool Overwrite, bool Json, int Threads, TimeSpan? TimeLimit);

/// <summary>The options behind <see cref="RunSettings"/>.</summary>
internal sealed class RunOptions
{
    private readonly Option<string?> _out = new("--out") { Description = "The output folder. Default: a folder named after the job, in netres-results.", HelpName = "DIR" };
    private readonly Option<bool> _overwrite = new("--overwrite") { Description = "Replaces whatever job the output folder holds." };
    private readonly Option<bool> _json = new("--json") { Description = "Prints result.json instead of the summary." };
    private readonly Option<int?> _threads = OptionOf.Count("--threads", "The most threads to solve on. Default: one a core.", most: 4096);
    private readonly Option<double?> _timeLimit =
        OptionOf.Number("--time-limit", "SECONDS", "Stops early with the best result so far.", "above 0 and at most 4000000", seconds => seconds is > 0 and <= 4e6);

    private Option[] All => [_timeLimit, _out, _overwrite, _json, _threads];

    public void AddTo(Command command) => Array.ForEach(All, command.Add);

    public bool Owns(Option option) => All.Contains(option);

    public RunSettings Read(ParseResult parsed) => new(
        parsed.GetValue(_out),
        parsed.GetValue(_overwrite),
        parsed.GetValue(_json),
        parsed.GetValue(_threads) ?? Environment.ProcessorCount,
        parsed.GetValue(_timeLimit) is { } seconds ? TimeSpan.FromSeconds(seconds) : null);
}
