using System.CommandLine;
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
    private static readonly (string Name, Func<Command> Make)[] Makers =
    [
        ("check", () => new CheckCommand()),
        ("convert", () => new ConvertCommand()),
        ("data", () => new DataCommand()),
        ("scenarios", () => new ScenariosCommand()),
        ("evaluate", () => new EvaluateCommand()),
        ("protect", () => new ProtectCommand()),
        ("calibrate", () => new CalibrateCommand()),
        ("pipeline", () => new PipelineCommand()),
        ("report", () => new ReportCommand()),
        ("assign", () => new AssignCommand()),
        ("robustness", () => new RobustnessCommand()),
        ("rank", () => new RankCommand()),
        ("interdict", () => new InterdictCommand()),
        ("fortify", () => new FortifyCommand()),
        ("expand", () => new ExpandCommand()),
        ("restore", () => new RestoreCommand()),
        ("restore-sweep", () => new RestoreSweepCommand()),
        ("study", () => new StudyCommand()),
        ("resume", () => new ResumeCommand(Commands)),
        ("run", () => new RunCommand(() => Commands())),
        ("node", () => new NodeCommand()),
        ("cluster", () => new ClusterCommand()),
    ];

    /// <param name="first">A line's first word. If it names a command, the others are not built, which saves start-up time.</param>
    public static RootCommand Commands(string? first = null)
    {
        var root = new RootCommand("What breaks a road network whose drivers reroute.");
        bool isNamed = Array.Exists(Makers, maker => maker.Name == first);
        foreach ((string name, Func<Command> make) in Makers)
        {
            if (!isNamed || name == first)
                root.Add(make());
        }

        return root;
    }

    private static async Task<int> Main(string[] args)
    {
        if (args is ["assign", ..])
            AssignCommand.Rehearse();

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
            int code = await CommandLine.InvokeAsync(
                Commands(args is [string first, ..] ? first : null),
                args,
                interruption.Token
            );
            return args.Length == 0 ? ExitCodes.BadInput : code;
        }
        catch (OperationCanceledException) when (interruption.IsCancellationRequested)
        {
            Messages.Note("interrupted");
            return ExitCodes.Interrupted;
        }
        catch (Exception fault) when (fault is InputException or TaskFailedException or ClusterException)
        {
            Messages.Error(
                ((fault as InputException)?.Text ?? (fault as ClusterException)?.Text)?.Spell(name => $"--{name}")
                    ?? fault.Message
            );
            return ExitCodes.Of(fault);
        }
    }
}
