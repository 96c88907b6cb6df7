using System.CommandLine;
using System.CommandLine.Parsing;
using NetResilience.Analyses;
using NetResilience.Cli.Commands;
using NetResilience.Formats.PublicData;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Cli.Campaigns;

/// <summary>
/// Checks each key and value by itself against the commands' own definitions, and crosses the sound ones.
/// Files are looked for from the current directory, but not read.
/// </summary>
internal sealed class JobMatrix(IReadOnlyList<AnalysisCommand> commands, Faults faults)
{
    private const int MostJobs = 100_000;

    private readonly Dictionary<string, string?> _networkFaults = [];
    private double _jobs;

    /// <summary>Each line is without its seeds, since only its input tells whether they apply.</summary>
    public List<(JobLine Line, Axis? Seeds)> Expand(IEnumerable<Block> blocks) => [.. blocks.SelectMany(Expand)];

    private static Option? OptionOf(AnalysisCommand command, string key) =>
        command.JobOptions.Append(command.Run.TimeLimit).FirstOrDefault(option => option.Name == $"--{key}");

    private static IEnumerable<string> KeysOf(AnalysisCommand command) =>
        command.JobOptions.Append(command.Run.TimeLimit).Select(option => option.Name[2..]);

    private static IEnumerable<string> Beside(string path)
    {
        string folder = Path.GetDirectoryName(Path.TrimEndingDirectorySeparator(path)) ?? "",
            listed = Path.Combine(".", folder);
        return Directory.Exists(listed)
            ? Directory
                .EnumerateFileSystemEntries(listed, "*", new EnumerationOptions())
                .Select(entry => Path.Combine(folder, Path.GetFileName(entry)))
            : [];
    }

    private static string? NetworkFault(string name)
    {
        try
        {
            return
                Path.Exists(name)
                || DataSet.Find(name) is not null
                || BuiltInNetworks.TakesSeed(name)
                || BuiltInNetworks.Find(name) is not null
                ? null
                : $"{Wording.Quote(name)} is no file or folder, seen from the campaign's, and no built-in or public network"
                    + Spelling.Suggestion(
                        name,
                        [
                            .. BuiltInNetworks
                                .Names.Split(',', StringSplitOptions.TrimEntries)
                                .Select(known => known.Split(' ')[0]),
                            .. DataSet.All.Select(set => set.Name),
                            .. Beside(name),
                        ]
                    );
        }
        catch (InputException fault)
        {
            return fault.Message;
        }
    }

    private static string? ValueFault(AnalysisCommand command, Option option, Setting value)
    {
        if (value.IsOff)
            return null;
        if ((option.ValueType == typeof(bool)) != (value.Text is null))
        {
            return value.Text is null
                ? $"{value.Key} needs a value, not true"
                : $"{value.Key} must be true or false, without quotes";
        }

        if (option is FileOption)
        {
            return Path.Exists(value.Text)
                ? null
                : $"{value.Key}: there is no file '{value.Text}', seen from the campaign's folder{Spelling.Suggestion(value.Text!, Beside(value.Text!))}";
        }

        ParseResult parsed = JobLine.Parse(command, [value], "NET");
        if (
            parsed.Errors.FirstOrDefault(error =>
                (error.SymbolResult as OptionResult ?? error.SymbolResult?.Parent as OptionResult)?.Option == option
            )
            is not { } fault
        )
        {
            return null;
        }

        string[] choices = option.HelpName?.Split('|', ',') ?? [];
        string? hint =
            choices.Any(choice => choice.Any(char.IsLower))
                ? value
                    .Text!.Split(',', StringSplitOptions.TrimEntries)
                    .Except(choices)
                    .Select(item => Spelling.Suggestion(item, choices))
                    .FirstOrDefault()
            : choices.Length > 1 && !value.Text!.Contains(',')
                ? $"; a list makes a job of each value, so write one value of several parts as {value.Key} = [[a, b]]"
            : null;
        return fault.Message.TrimEnd('.') + hint;
    }

    private List<(JobLine, Axis?)> Expand(Block block)
    {
        Axis[] options = [.. block.Axes.Where(axis => axis.Key is not (Setting.Analysis or Setting.Network))];
        Axis[] known = [.. options.Where(IsKnown)];
        Setting[] analyses = Required(block, Setting.Analysis, AnalysisFault);
        Setting[] networks = Required(block, Setting.Network, name =>
            _networkFaults.TryGetValue(name, out string? fault) ? fault : _networkFaults[name] = NetworkFault(name)
        );
        var lines = new List<(JobLine, Axis?)>();
        foreach (Setting analysis in analyses)
        {
            // Without a key that was meant, the jobs would show faults that are not there.
            AnalysisCommand command = commands.First(command => command.Name == analysis.Text);
            Axis[] axes = [.. known.Select(axis => axis with { Values = SoundValues(command, axis) })];
            if (
                known.Length < options.Length
                || !HasRoom(block, axes.Aggregate((double)networks.Length, (jobs, axis) => jobs * axis.Values.Count))
            )
            {
                continue;
            }

            IEnumerable<JobLine> crossed = networks.Select(network => new JobLine(command, analysis.Line, network, []));
            foreach (Axis axis in axes.Where(axis => axis.Key != Setting.Seed))
                crossed = crossed.SelectMany(line => axis.Values.Select(line.With));
            lines.AddRange(crossed.Select(line => (line, Array.Find(axes, axis => axis.Key == Setting.Seed))));
        }

        return lines;
    }

    private bool HasRoom(Block block, double jobs)
    {
        if ((_jobs += jobs) > MostJobs)
            faults.Add(block.Line, $"the campaign has more than {MostJobs} jobs; split it");
        return _jobs <= MostJobs;
    }

    private Setting[] Required(Block block, string key, Func<string, string?> faultOf)
    {
        if (block.Find(key) is { } axis)
            return Sound(axis, value => value.Text is { } text ? faultOf(text) : $"{key} must be a name in quotes");
        if (!block.Axes.Any(other => Spelling.Suggestion(other.Key, [key]) is not null))
        {
            faults.Add(
                block.Line,
                $"no {key} is named; add a line such as {key} = \"{(key == Setting.Analysis ? "assign" : "braess")}\""
            );
        }

        return [];
    }

    private Setting[] Sound(Axis axis, Func<Setting, string?> faultOf)
    {
        var sound = new List<Setting>();
        foreach (Setting value in axis.Values)
        {
            if (faultOf(value) is { } fault)
                faults.Add(value.Line, fault);
            else
                sound.Add(value);
        }

        return [.. sound];
    }

    private string? AnalysisFault(string name) =>
        commands.Any(command => command.Name == name)
            ? null
            : $"{Wording.Quote(name)} is no analysis{Spelling.Suggestion(name, commands.Select(command => command.Name)) ?? $"; there are {string.Join(", ", commands.Select(command => command.Name))}"}";

    private bool IsKnown(Axis axis)
    {
        if (commands.Any(command => OptionOf(command, axis.Key) is not null))
            return true;
        faults.Add(
            axis.Line,
            commands[0].Options.Any(option => option.Name == $"--{axis.Key}")
                ? $"{axis.Key} says how a campaign runs, not what it is; give netres run --{axis.Key} instead"
                : $"unknown key {Wording.Quote(axis.Key)}{Spelling.Suggestion(axis.Key, commands.SelectMany(KeysOf).Concat(CampaignFile.OwnKeys)) ?? "; the keys are analysis, network, and the options in netres ANALYSIS --help"}"
        );
        return false;
    }

    private Setting[] SoundValues(AnalysisCommand command, Axis axis)
    {
        if (axis is { Key: Setting.TimeLimit, Values.Count: > 1 })
            faults.Add(axis.Line, "time-limit takes one value: jobs that differ only in it are one job");
        if (OptionOf(command, axis.Key) is { } option)
            return Sound(axis, value => ValueFault(command, option, value));
        string advice = Spelling.Suggestion(axis.Key, KeysOf(command))
            ?? $"; move it to a [[jobs]] without {command.Name}";
        return Sound(axis, value => value.IsOff ? null : $"{command.Name} has no option {axis.Key}{advice}");
    }
}
