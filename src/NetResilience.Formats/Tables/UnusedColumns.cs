using System.Text.RegularExpressions;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>Tells of the columns that no reader took, by whether they may change a result.</summary>
internal static partial class UnusedColumns
{
    /// <param name="noun">"column" or "property".</param>
    public static void Report(
        string path,
        int? line,
        IEnumerable<string> headers,
        ColumnRequest request,
        InputLog log,
        string noun = "column"
    )
    {
        if (request.IgnoresOthers)
            return;
        string[] descriptive = [.. headers.Where(header => OnlyDescribes(header, request))];
        string[] suspect = [.. headers.Except(descriptive).Where(header => MayMatter().IsMatch(header))];
        string[] others = [.. headers.Except(descriptive).Except(suspect)];
        if (suspect.Length > 0)
        {
            FieldText advice = FieldText.Plain("; rename one that is meant");
            if (request.Choices is not null)
                advice = $"; {ColumnChoices.Option} FIELD=COLUMN takes one that is meant";
            log.Warn(path, line, $"{NotUsed(suspect, noun)}, and may matter to the result{advice}");
        }

        if (others.Length > 0)
        {
            log.Warn(
                path,
                line,
                $"{NotUsed(others, noun)}, and by name {(others.Length > 1 ? "have" : "has")} no bearing on the result"
            );
        }

        if (descriptive.Length > 0)
            log.Assume($"In {Path.GetFileName(path)}, {NotUsed(descriptive, noun)}, being only descriptive.");
    }

    private static bool OnlyDescribes(string header, ColumnRequest request)
    {
        string name = ColumnNames.Simplify(header);
        bool IsCutFrom(string whole) => header.Length == 10 && whole.StartsWith(name, StringComparison.Ordinal);
        return name is "fid" or "ogcfid" or "objectid"
            || request.Descriptive.Any(known => known == name || IsCutFrom(known));
    }

    // Every name is given, since any of them may be the one that matters.
    private static string NotUsed(string[] headers, string noun)
    {
        string names = Wording.Some([.. headers.Select(header => Wording.Quote(header))], most: 40);
        string plural = noun.EndsWith('y') ? $"{noun[..^1]}ies" : $"{noun}s";
        return headers.Length == 1 ? $"the {noun} {names} is not used" : $"the {plural} {names} are not used";
    }

    [GeneratedRegex(
        "cap|lane|spe?e?d|time|ff|toll|dir|one.?way|mode|use|access|vdf|alpha|beta|bpr|conic|centroid|zone|clos|open|"
            + "status|active|avail|pc[eu]|period|prob|event|aep|scenario|depth|penalt|delay|cost|len|dist(?!rict)|"
            + "vol|trip|demand|factor|weight|share|damage|duration|ban|restrict|flow|travel|_(ab|ba|am|pm|[0-9])$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex MayMatter();
}
