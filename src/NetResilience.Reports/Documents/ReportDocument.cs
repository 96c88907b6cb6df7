using System.Text.Json.Serialization;

namespace NetResilience.Reports.Documents;

/// <summary>
/// <c>report.json</c>: all that the page shows. A new document holds exactly what reading it back would give, so a
/// redrawn page is identical. A damaged file may lack any member; <see cref="Members"/> checks them where used.
/// </summary>
internal sealed record ReportDocument
{
    /// <summary>Rises only if a member changes its meaning. Readers pass over members that they do not know.</summary>
    public const int CurrentVersion = 1;

    public int FormatVersion { get; init; }
    public string? Status { get; init; }
    public string? Headline { get; init; }
    public string? Notice { get; init; }
    public double? LowerBound { get; init; }
    public double? UpperBound { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string?[]? Details { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string?[]? Warnings { get; init; }

    public ChartDocument?[]? Charts { get; init; }
    public TableDocument?[]? Tables { get; init; }

    /// <summary>A serialized <see cref="MapDocument"/>. Only the page's script reads it, so it stays text.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public RawJson? Map { get; init; }

    public static ReportDocument Of(Report report) =>
        new()
        {
            FormatVersion = CurrentVersion,
            Status = Names.Of(report.Status),
            Headline = report.Headline,
            Notice = report.Notice ?? report.Map?.Network.Info.Notice,
            LowerBound = FiniteOrNull(report.LowerBound),
            UpperBound = FiniteOrNull(report.UpperBound),
            Details = Members.UnlessAllNull(report.Details),
            Warnings = Members.UnlessAllNull(report.Warnings),
            Charts = [.. report.Charts.Select(ChartDocument.Of)],
            Tables = [.. report.Tables.Select(TableDocument.Of)],
            Map = report.Map is null ? null : MapDocument.Of(report.Map).Serialize(),
        };

    private static double? FiniteOrNull(double? value) => double.IsFinite(value ?? double.NaN) ? value : null;
}

/// <summary>The one member of <c>report.json</c> that every format version has.</summary>
internal sealed record VersionHeader(int? FormatVersion);
