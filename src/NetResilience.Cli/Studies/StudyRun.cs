using System.Text.Json.Nodes;
using NetResilience.Analyses;
using NetResilience.Analyses.Work;
using NetResilience.Reports;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;

namespace NetResilience.Cli.Studies;

/// <summary>Ends a study whose time is up. What it has entered until then is reported.</summary>
internal sealed class OutOfTimeException : Exception;

/// <summary>Runs the analyses of a study, and gathers what its report shows. Only <see cref="RunAsync"/> is thread-safe.</summary>
internal sealed class Notebook(Scorecard card, AnalysisContext context)
{
    private readonly Lock _recording = new();

    // Sorted, because analyses that run side by side end in any order.
    private readonly SortedSet<string> _warnings = new(StringComparer.Ordinal);

    public Scorecard Card => card;

    /// <summary>The weakest of the analyses so far.</summary>
    public ResultStatus Status { get; private set; } = ResultStatus.Optimal;

    public IEnumerable<string> Warnings => _warnings;

    /// <summary>Sentences on the data and the effort, which the reader must see before the figures.</summary>
    public List<string> Remarks { get; } = [];

    public NetworkMap? Map { get; set; }

    public List<Chart> Charts { get; } = [];

    public List<ResultTable> Tables { get; } = [];

    /// <summary>The fields of the analyses that are reported in full, by name.</summary>
    public JsonObject Parts { get; } = [];

    /// <param name="outcome">What the result may claim, and what it warns of.</param>
    /// <param name="keepsUnfinished">True to get the result even if the time limit cut it short.</param>
    /// <exception cref="OutOfTimeException">The time limit came first.</exception>
    public async Task<T> RunAsync<T>(
        string stage,
        Func<AnalysisContext, Task<T>> analysis,
        Func<T, (ResultStatus Status, IEnumerable<string> Warnings)> outcome,
        bool keepsUnfinished = false
    )
    {
        context.Cancellation.ThrowIfCancellationRequested();
        if (context.TimeIsUp)
            throw new OutOfTimeException();
        T result = await analysis(context with { Progress = new Staged(stage, context) });
        (ResultStatus status, IEnumerable<string> warnings) = outcome(result);
        if (context.TimeIsUp && !keepsUnfinished)
            throw new OutOfTimeException();
        lock (_recording)
        {
            Status = status > Status ? status : Status;
            _warnings.UnionWith(warnings.Select(warning => $"{stage}: {warning}"));
        }

        return result;
    }

    /// <summary>Adds an analysis's fields under <paramref name="name"/>, and its tables with that name before theirs. The links of the map keep theirs.</summary>
    public void Include(string name, Report part)
    {
        Parts[name] = new JsonObject([
            new("status", Names.Of(part.Status)),
            .. part.Fields.Select(field => KeyValuePair.Create(field.Key, field.Value?.DeepClone())),
        ]);
        Tables.AddRange(
            part.Tables.Select(table => table.Name == "links" ? table : table with { Name = $"{name}_{table.Name}" })
        );
    }

    /// <summary>Adds a chart of our own results that answers to an exhibit of the paper.</summary>
    public void Show(string exhibit, Chart chart) =>
        Charts.Add(chart with { Caption = $"Our counterpart of {exhibit}. {chart.Caption}".TrimEnd() });

    private sealed class Staged(string stage, AnalysisContext context) : IProgress<StageProgress>
    {
        public void Report(StageProgress value) => context.Report($"{stage}: {value.Stage}", value.Done, value.Total);
    }
}
