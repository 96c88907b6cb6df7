using System.Diagnostics;
using System.Runtime.CompilerServices;
using NetResilience.Analyses.Work;
using NetResilience.Reports;

namespace NetResilience.Cli.Terminal;

/// <summary>Shows progress on standard error: a bar on a terminal, and in a log a line now and then.</summary>
internal sealed class ProgressBar : IProgress<StageProgress>, IAsyncDisposable
{
    private const int BarWidth = 20;

    private readonly long _began = Stopwatch.GetTimestamp();
    private readonly bool _isLog = Console.IsErrorRedirected;
    private readonly Timer _timer;
    private volatile StrongBox<StageProgress>? _latest;

    public ProgressBar()
    {
        var interval = TimeSpan.FromSeconds(_isLog ? 10 : 0.2);
        _timer = new Timer(_ => Draw(), null, interval, interval);
    }

    public void Report(StageProgress value) => _latest = new StrongBox<StageProgress>(value);

    public async ValueTask DisposeAsync()
    {
        await _timer.DisposeAsync();
        Messages.ShowStatus("");
    }

    private void Draw()
    {
        if (_latest is not { Value: var (stage, done, total) })
            return;
        TimeSpan elapsed = Stopwatch.GetElapsedTime(_began);
        string text =
            $@"{(int)elapsed.TotalHours}:{elapsed:mm\:ss} {stage}{(total > 1 ? $" {Names.Figure(done)}/{Names.Figure(total)}" : "")}";
        if (_isLog)
        {
            Messages.Note(text);
            return;
        }

        int filled = total > 0 ? (int)Math.Clamp(BarWidth * done / total, 0, BarWidth) : 0;
        string line = $"[{new string('#', filled).PadRight(BarWidth, '.')}] {text}";
        Messages.ShowStatus(line[..Math.Min(line.Length, Console.WindowWidth > 1 ? Console.WindowWidth - 1 : 79)]);
    }
}
