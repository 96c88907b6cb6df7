using System.Text.Json.Nodes;
using NetResilience.Analyses;
using NetResilience.Networks;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;
using NetResilience.Reports.Output;

namespace NetResilience.Reports;

/// <summary>An analysis's answer as users get it. Nothing in it may differ between two equal runs.</summary>
/// <param name="Headline">The answer in a sentence.</param>
public sealed record Report(ResultStatus Status, string Headline)
{
    /// <summary>Lines of the summary below the headline.</summary>
    public IReadOnlyList<string> Details { get; init; } = [];

    /// <summary>What must be said of the network wherever its figures are shown.</summary>
    public string? Notice { get; init; }

    /// <summary>Of the times in the result; null if the network does not say.</summary>
    public TimeUnit? TimeUnit { get; init; }

    public double? LowerBound { get; init; }

    public double? UpperBound { get; init; }

    /// <summary>The analysis's own fields of <c>result.json</c>.</summary>
    public JsonObject Fields { get; init; } = [];

    public NetworkMap? Map { get; init; }

    public IReadOnlyList<Chart> Charts { get; init; } = [];

    /// <summary>Saved whole as CSV; <c>report.html</c> shows the first rows of each.</summary>
    public IReadOnlyList<ResultTable> Tables { get; init; } = [];

    /// <summary>Further files for the output folder, such as a network.</summary>
    public IReadOnlyList<OutputFile> Files { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];
}
