using System.CommandLine;
using System.CommandLine.Parsing;
using NetResilience.Analyses.Work;
using NetResilience.Cli.Commands;
using NetResilience.Cli.Output;
using NetResilience.Cluster;
using NetResilience.Jobs;
using NetResilience.Jobs.Campaigns;
using NetResilience.Networks;
using NetResilience.Studies;

namespace NetResilience.Cli;

/// <summary>Parses a line of arguments, runs its command, and turns faults into messages and exit codes.</summary>
internal sealed class CommandLine(AnalysisRegistry analyses, Terminal terminal)
{
    private readonly JobRunner _runner = new(analyses, new TerminalListener(terminal));

    /// <param name="first">
    /// A line's first word. If it names a command, the others are not built, to start sooner.
    /// </param>
    public RootCommand Commands(string? first = null)
    {
        List<CommandMaker> makers = Makers();
        if (makers.Find(maker => maker.Name == first) is { } named)
            makers = [named];
        var root = new RootCommand("What breaks a road network whose drivers reroute.");
        foreach (CommandMaker maker in makers)
            root.Add(maker.Make());
        return root;
    }

    public async Task<int> RunAsync(string[] args, CancellationToken interruption)
    {
        try
        {
            var configuration = new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
                Output = terminal.Output,
                Error = terminal.Errors,
            };
            int code = await Parse(args).InvokeAsync(configuration, interruption);
            return args.Length == 0 ? ExitCodes.BadInput : code;
        }
        catch (OperationCanceledException) when (interruption.IsCancellationRequested)
        {
            terminal.Note("interrupted");
            return ExitCodes.Interrupted;
        }
        catch (Exception fault) when (RanOutOfMemory(fault))
        {
            long megabytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20;
            terminal.Error(
                $"out of memory: this process may use about {megabytes} MiB, which is too little for its "
                    + $"input; give it more, or fewer --threads"
            );
            return ExitCodes.BadInput;
        }
        catch (CampaignException campaign)
        {
            foreach (string fault in campaign.Faults)
                terminal.Error(fault);
            terminal.Note("nothing was run");
            return ExitCodes.BadInput;
        }
        catch (Exception fault) when (fault is InputException or TaskFailedException or ClusterException)
        {
            FieldText? text = (fault as InputException)?.Text ?? (fault as ClusterException)?.Text;
            terminal.Error(text?.Spell(TerminalListener.Flag) ?? fault.Message);
            return ExitCodes.Of(fault);
        }
    }

    private static bool RanOutOfMemory(Exception? fault) =>
        fault is not null && (fault is OutOfMemoryException || RanOutOfMemory(fault.InnerException));

    private List<CommandMaker> Makers() =>
        [
            .. analyses.All.Select(analysis => new CommandMaker(analysis.Name, () => CommandOf(analysis))),
            new("run", () => new RunCommand(_runner, terminal)),
            new("resume", () => new ResumeCommand(_runner, terminal)),
            new("report", () => new ReportCommand(terminal)),
            new("check", () => new CheckCommand(_runner, terminal)),
            new("convert", () => new ConvertCommand(_runner, terminal)),
            new("scenarios", () => new ScenariosCommand(_runner, terminal)),
            new("data", () => new DataCommand(_runner, terminal)),
            new("node", () => new NodeCommand(analyses, terminal)),
            new("cluster", () => new ClusterCommand(terminal)),
        ];

    private AnalysisCommand CommandOf(AnalysisDefinition analysis)
    {
        var command = new AnalysisCommand(analysis, _runner, terminal);
        if (analysis is StudyDefinition)
            command.Add(new StudyListCommand(command, terminal));
        return command;
    }

    private ParseResult Parse(string[] args)
    {
        // An id may begin with '@', so arguments are never taken for response files.
        var literally = new ParserConfiguration { ResponseFileTokenReplacer = null };
        ParseResult parsed = Commands(args is [string first, ..] ? first : null).Parse(args, literally);
        if (parsed.Errors.Count == 0 || args.Length == 0)
            return parsed;

        IEnumerable<Token> commands = parsed.Tokens.Where(token => token.Type == TokenType.Command);
        string command = string.Join(' ', ["netres", .. commands.Select(token => token.Value)]);
        string cause = parsed.UnmatchedTokens is [string unmatched, ..]
            ? $"{command} does not take '{unmatched}'"
            : parsed.Errors[0].Message.TrimEnd('.');
        throw new InputException($"{cause}; see {command} --help");
    }

    private sealed record CommandMaker(string Name, Func<Command> Make);
}
