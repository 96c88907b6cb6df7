using System.CommandLine;
using System.CommandLine.Parsing;
using System.Runtime.InteropServices;
using NetResilience.Analyses.Work;
using NetResilience.Cli.Campaigns;
using NetResilience.Cli.Commands;
using NetResilience.Cli.Studies;
using NetResilience.Cli.Terminal;
using NetResilience.Cluster;
using NetResilience.Networks;

namespace NetResilience.Cli;

internal static class Program
{
    public static RootCommand Commands() => new("What breaks a road network whose drivers reroute.")
    {
        new CheckCommand(),
        new ConvertCommand(),
        new DataCommand(),
        new ScenariosCommand(),
        new EvaluateCommand(),
        new ProtectCommand(),
        new CalibrateCommand(),
        new PipelineCommand(),
        new ReportCommand(),
        new AssignCommand(),
        new RobustnessCommand(),
        new RankCommand(),
        new InterdictCommand(),
        new FortifyCommand(),
        new ExpandCommand(),
        new RestoreCommand(),
        new RestoreSweepCommand(),
        new StudyCommand(),
        new ResumeCommand(),
        new RunCommand(),
        new NodeCommand(),
        new ClusterCommand(),
    };

    /// <summary>Runs a command line. Faults in it are thrown as <see cref="InputException"/>.</summary>
    public static Task<int> InvokeAsync(RootCommand commands, IReadOnlyList<string> args, CancellationToken interruption)
    {
        ParseResult parsed = commands.Parse(args, GivenOptions.Literally);
        if (parsed.Errors.Count > 0 && args.Count > 0)
        {
            string command = string.Join(' ', ["netres", .. parsed.Tokens.Where(token => token.Type == TokenType.Command).Select(token => token.Value)]);
            string cause = parsed.UnmatchedTokens is [string token, ..] ? $"{command} does not take '{token}'" : parsed.Errors[0].Message.TrimEnd('.');
            throw new InputException($"{cause}; see {command} --help");
        }

        return parsed.InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }, interruption);
    }

    private static async Task<int> Main(string[] args)
    {
        // The first signal asks for an orderly stop; a second one ends the process at once.
        using var interruption = new CancellationTokenSource();
        void Interrupt(PosixSignalContext signal)
        {
            signal.Cancel = !interruption.IsCancellationRequested;
            _ = interruption.CancelAsync();
        }

        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
        try
        {
            int code = await InvokeAsync(Commands(), args, interruption.Token);
            return args.Length == 0 ? ExitCodes.BadInput : code;
        }
        catch (OperationCanceledException) when (interruption.IsCancellationRequested)
        {
            Messages.Note("interrupted");
            return ExitCodes.Interrupted;
        }
        catch (Exception fault) when (fault is InputException or TaskFailedException or ClusterException)
        {
            Messages.Error(fault.Message);
            return ExitCodes.Of(fault);
        }
    }
}
