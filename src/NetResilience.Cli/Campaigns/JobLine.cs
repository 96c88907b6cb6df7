using System.CommandLine;
using System.Text.RegularExpressions;
using NetResilience.Cli.Commands;
using NetResilience.Cli.Jobs;
using NetResilience.Networks;

namespace NetResilience.Cli.Campaigns;

/// <summary>One cell of a campaign's matrix: the command line that it stands for.</summary>
/// <param name="Line">Where its analysis is named.</param>
internal sealed record JobLine(AnalysisCommand Command, int Line, Setting Network, IReadOnlyList<Setting> Options)
{
    public string Label => string.Join(' ', [Command.Name, Network.Text, .. Options.Select(option => option.Argument)]);

    /// <summary>Thread-safe, which the parser is not.</summary>
    public static ParseResult Parse(AnalysisCommand command, IEnumerable<Setting> options, string network)
    {
        lock (command.Options)
            return command.Parse([.. options.Select(option => option.Argument), "--", network], CommandLine.Literally);
    }

    /// <summary>Null if the option is not given.</summary>
    public string? ValueOf(string key) =>
        Options.FirstOrDefault(option => option.Key == key) is { } given ? given.Text ?? "true" : null;

    public JobLine With(Setting option) => option.IsOff ? this : this with { Options = [.. Options, option] };

    /// <summary>Reads the job's input, from the current directory. Side by side with others, a solve gets one thread.</summary>
    /// <exception cref="InputException">The line or its input is faulty.</exception>
    public (PreparedJob Job, TimeSpan? TimeLimit) Read(CancellationToken interruption)
    {
        ParseResult parsed = Parse(Command, Options, Network.Text!);
        if (parsed.Errors is [var fault, ..])
            throw new InputException(fault.Message.TrimEnd('.'));
        TimeSpan? limit = Command.Run.TimeLimitOf(parsed);
        return (Command.ReadJob(parsed, limit, interruption), limit);
    }

    /// <summary>The line of the file or option that a message names first, or else that of the analysis.</summary>
    public int LineOf(string message)
    {
        Setting? file = Options
            .Append(Network)
            .Where(setting => setting.Text is { } text && message.StartsWith(text, StringComparison.Ordinal))
            .MaxBy(setting => setting.Text!.Length);
        Setting? named = Options
            .Select(option =>
                (Option: option, Mention: Regex.Match(message, $@"{Regex.Escape(option.OptionName)}(?![\w-])"))
            )
            .Where(found => found.Mention.Success)
            .OrderBy(found => found.Mention.Index)
            .Select(found => found.Option)
            .FirstOrDefault();
        return (file ?? named)?.Line ?? Line;
    }
}
