using System.Globalization;
using CsvHelper;

namespace NetResilience.Studies;

/// <summary>A table, figure or section of a paper, and what the full study does about it.</summary>
/// <param name="Rerun"><c>yes</c>, <c>partly</c> or <c>no</c>.</param>
internal sealed record Exhibit(string Name, string Shows, string Rerun, string Remark);

/// <summary>A number, a set of links or a statement (<c>yes</c>) that a paper gives. Never our output.</summary>
/// <param name="Value">With the digits that the paper prints.</param>
/// <param name="Interval">The paper's confidence interval, where it gives one.</param>
/// <param name="NoVerdictReason">Why no run can be compared with it; null if some can.</param>
internal sealed record PublishedFigure(
    string Exhibit,
    string Item,
    string Value,
    (double Low, double High)? Interval = null,
    string? NoVerdictReason = null
)
{
    public double? Number =>
        double.TryParse(Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null;
}

/// <summary>What the papers say, from the tables embedded from <c>Studies/Papers</c>.</summary>
internal static class Literature
{
    public static IReadOnlyList<Exhibit> Exhibits(Study study) =>
        Read("exhibits.csv", study, cell => new Exhibit(cell("exhibit"), cell("shows"), cell("rerun"), cell("remark")));

    public static IReadOnlyList<PublishedFigure> Figures(Study study) => Read("published.csv", study, ParseFigure);

    private static PublishedFigure ParseFigure(Func<string, string> cell)
    {
        double Number(string column) => double.Parse(cell(column), CultureInfo.InvariantCulture);
        (double, double)? interval = cell("low") is "" ? null : (Number("low"), Number("high"));
        string? noVerdictReason = cell("no_verdict_reason") is "" ? null : cell("no_verdict_reason");
        return new PublishedFigure(cell("exhibit"), cell("item"), cell("value"), interval, noVerdictReason);
    }

    private static List<T> Read<T>(string table, Study study, Func<Func<string, string>, T> convert)
    {
        using var text = new StreamReader(typeof(Literature).Assembly.GetManifestResourceStream(table)!);
        using var csv = new CsvReader(text, CultureInfo.InvariantCulture);
        csv.Read();
        csv.ReadHeader();
        var rows = new List<T>();
        while (csv.Read())
        {
            if (csv.GetField("study") == study.Name)
                rows.Add(convert(column => csv.GetField(column)!));
        }

        return rows;
    }
}
