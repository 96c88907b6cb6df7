using System.Runtime.InteropServices;
using NetResilience.Cli.Output;
using NetResilience.Jobs;
using NetResilience.Studies;

namespace NetResilience.Cli;

internal static class Program
{
    public static AnalysisRegistry Analyses => AnalysisRegistry.Standard.With(new StudyDefinition());

    private static async Task<int> Main(string[] args)
    {
        if (args is ["assign", ..])
            Rehearsal.Start();

        // The first signal asks for an orderly stop; a second one ends the process at once.
        using var interruption = new CancellationTokenSource();
        void Interrupt(PosixSignalContext signal)
        {
            signal.Cancel = !interruption.IsCancellationRequested;
            _ = interruption.CancelAsync();
        }

        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
        var terminal = new Terminal(Console.Out, Console.Error) { ShowsStatus = !Console.IsErrorRedirected };
        return await new CommandLine(Analyses, terminal).RunAsync(args, interruption.Token);
    }
}
