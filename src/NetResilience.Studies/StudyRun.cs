using System.Text.Json.Nodes;
using NetResilience.Analyses;
using NetResilience.Analyses.Work;
using NetResilience.Reports;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;

namespace NetResilience.Studies;

/// <summary>Ends a study whose time is up. What it has added until then is reported.</summary>
internal sealed class OutOfTimeException : Exception;

/// <summary>
/// Runs the analyses of a study, and gathers what its report shows. Only <see cref="AnalyseAsync"/> is thread-safe.
/// </summary>
internal sealed class StudyRun(ComparisonTable comparisons, AnalysisContext context)
{
    private readonly Lock _recording = new();

    // Sorted, because analyses that run side by side end in any order.
    private readonly SortedSet<string> _warnings = new(StringComparer.Ordinal);

    public ComparisonTable Comparisons => comparisons;

    /// <summary>The weakest of the analyses so far.</summary>
    public ResultStatus Status { get; private set; } = ResultStatus.Optimal;

    public IEnumerable<string> Warnings => _warnings;

    /// <summary>Sentences on the data and the effort, which the reader must see before the figures.</summary>
    public List<string> Remarks { get; } = [];

    public NetworkMap? Map { get; set; }

    public List<Chart> Charts { get; } = [];

    /// <summary>A table's rows may be filled in later, so that a stopped study keeps those that it has.</summary>
    public List<ResultTable> Tables { get; } = [];

    /// <summary>The status and the fields of each analysis that is reported in full, by name.</summary>
    public Dictionary<string, JsonObject> Parts { get; } = [];

    /// <param name="outcome">What the result may claim, and what it warns of.</param>
    /// <param name="keepsUnfinished">True to get the result even if the time limit cut it short.</param>
    /// <exception cref="OutOfTimeException">The time limit came first.</exception>
    public async Task<T> AnalyseAsync<T>(
        string stage,
        Func<AnalysisContext, Task<T>> analysis,
        Func<T, (ResultStatus Status, IEnumerable<string> Warnings)> outcome,
        bool keepsUnfinished = false
    )
    {
        context.Cancellation.ThrowIfCancellationRequested();
        if (context.TimeIsUp)
            throw new OutOfTimeException();
        T result;
        try
        {
            result = await analysis(context with { Progress = new PrefixedProgress(stage, context) });
        }
        catch (NoResultInTimeException)
        {
            throw new OutOfTimeException();
        }

        (ResultStatus status, IEnumerable<string> warnings) = outcome(result);
        if (context.TimeIsUp && !keepsUnfinished)
            throw new OutOfTimeException();
        lock (_recording)
        {
            if (status > Status)
                Status = status;
            _warnings.UnionWith(warnings.Select(warning => $"{stage}: {warning}"));
        }

        return result;
    }

    /// <summary>Reports an analysis in full. Each of its tables but <c>links</c> gets the name as a prefix.</summary>
    public void AddPart(string name, Report part)
    {
        JsonObject fields = part.Fields.DeepClone().AsObject();
        fields.Insert(0, "status", Names.Of(part.Status));
        Parts[name] = fields;
        foreach (ResultTable table in part.Tables)
            Tables.Add(table.Name == "links" ? table : table with { Name = $"{name}_{table.Name}" });
    }

    /// <summary>Adds a chart of our own results as the counterpart of an exhibit of the paper.</summary>
    public void AddChart(string exhibit, Chart chart) =>
        Charts.Add(chart with { Caption = $"Our counterpart of {exhibit}. {chart.Caption}".TrimEnd() });

    private sealed class PrefixedProgress(string stage, AnalysisContext context) : IProgress<StageProgress>
    {
        public void Report(StageProgress value) => context.Report($"{stage}: {value.Stage}", value.Done, value.Total);
    }
}
