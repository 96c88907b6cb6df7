using NetResilience.Analyses.Work;
using NetResilience.Jobs;

namespace NetResilience.Cli.Output;

/// <summary>Prints a run's news, and spells fields as flags.</summary>
internal sealed class TerminalListener(Terminal terminal) : JobListener
{
    private readonly Lock _lock = new();
    private ProgressBar? _progress;

    public static string Flag(string field) => $"--{field}";

    public override string Spell(string field) => Flag(field);

    public override void OnNote(string text) => terminal.Note(text);

    public override void OnWarning(string text) => terminal.Warn(text);

    public override void OnStopped(string folder) =>
        terminal.Note($"finished tasks are kept; to go on: netres resume {folder}");

    public override void OnProgress(StageProgress progress)
    {
        lock (_lock)
        {
            _progress ??= new ProgressBar(terminal);
            _progress.Report(progress);
        }
    }

    public override void OnProgressEnd()
    {
        lock (_lock)
        {
            _progress?.Dispose();
            _progress = null;
        }
    }
}
