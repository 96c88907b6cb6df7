using System.Diagnostics;
using NetResilience.Analyses.Work;
using NetResilience.Reports;

namespace NetResilience.Cli.Output;

/// <summary>Shows progress on standard error: a bar on a screen, and in a log a line now and then.</summary>
internal sealed class ProgressBar : IDisposable
{
    private const int BarWidth = 20;

    private readonly long _began = Stopwatch.GetTimestamp();
    private readonly Lock _lock = new();
    private readonly Terminal _terminal;
    private readonly Timer _timer;
    private StageProgress? _latest;

    public ProgressBar(Terminal terminal)
    {
        _terminal = terminal;
        var interval = TimeSpan.FromSeconds(terminal.ShowsStatus ? 0.2 : 10);
        _timer = new Timer(_ => Draw(), null, interval, interval);
    }

    public void Report(StageProgress progress)
    {
        lock (_lock)
            _latest = progress;
    }

    public void Dispose()
    {
        _timer.Dispose();
        lock (_lock)
        {
            _latest = null;
            _terminal.ShowStatus("");
        }
    }

    private static string Bar(StageProgress progress, string text)
    {
        int filled = progress.Total > 0 ? (int)Math.Clamp(BarWidth * progress.Done / progress.Total, 0, BarWidth) : 0;
        string line = $"[{new string('#', filled).PadRight(BarWidth, '.')}] {text}";
        int width = Console.WindowWidth > 1 ? Console.WindowWidth - 1 : 79;
        return line[..Math.Min(line.Length, width)];
    }

    private void Draw()
    {
        lock (_lock)
        {
            if (_latest is not { } progress)
                return;
            TimeSpan elapsed = Stopwatch.GetElapsedTime(_began);
            string count = progress.Total > 1 ? $" {Names.Figure(progress.Done)}/{Names.Figure(progress.Total)}" : "";
            string text = $@"{(int)elapsed.TotalHours}:{elapsed:mm\:ss} {progress.Stage}{count}";
            if (_terminal.ShowsStatus)
                _terminal.ShowStatus(Bar(progress, text));
            else
                _terminal.Note(text);
        }
    }
}
