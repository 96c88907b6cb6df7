using System.Text.Json.Nodes;
using NetResilience.Analyses;
using NetResilience.Analyses.Work;
using NetResilience.Reports;

namespace NetResilience.Studies;

/// <summary>Runs a study, and lays its notebook out as a report.</summary>
internal static class StudyReport
{
    public static async Task<Report> RunAsync(Study study, StudySetup setup, AnalysisContext context)
    {
        var book = new Notebook(new Scorecard(Literature.Figures(study)), context);
        bool isFinished = true;
        try
        {
            await study.RunAsync(setup, book);
        }
        catch (OutOfTimeException)
        {
            isFinished = false;
        }

        string whyMissing =
            !isFinished ? "Time ran out before this was worked out."
            : setup.IsQuick ? "The reduced form does not work this out."
            : "This network gives no such figure.";
        Comparison[] comparisons = [.. book.Card.Comparisons(whyMissing).OrderBy(row => row.Finding is null)];
        IReadOnlyList<Exhibit> exhibits = Literature.Exhibits(study);

        // Without a verdict, the answer is our own result: its map and charts then come before the tables.
        bool hasVerdict = Array.Exists(comparisons, row => row.Verdict != Verdict.CannotBeCompared);
        var table = new ResultTable(
            "comparison",
            ["exhibit", "item", "published", "ours", "verdict", "tolerance", "why"],
            comparisons.Select(row =>
                (Cell[])
                    [
                        row.Published.Exhibit,
                        row.Published.Item,
                        row.Published.Number is { } number ? (Cell)number : row.Published.Value,
                        row.Finding?.Ours ?? default,
                        Words(row.Verdict),
                        row.Tolerance,
                        row.Why,
                    ]
            )
        )
        {
            IsAnswer = hasVerdict,
        };
        var coverage = new ResultTable(
            "exhibits",
            ["exhibit", "shows", "rerun_by_full_study", "remark"],
            exhibits.Select(one => (Cell[])[one.Name, one.Shows, one.Rerun, one.Remark])
        )
        {
            IsAnswer = hasVerdict,
        };
        ResultStatus status = isFinished ? book.Status : ResultStatus.Limit;
        if (status == ResultStatus.Optimal)
            book.Remarks.Add("What is proven is our own figures, not that they agree with the paper.");
        return new Report(status, $"{study.Paper}{(setup.IsQuick ? ", in reduced form" : "")}: {Tally(comparisons)}.")
        {
            Details = [.. book.Remarks, .. Differences(comparisons)],
            Warnings =
            [
                .. book.Warnings,
                .. isFinished
                    ? []
                    : (string[])["the time limit ended the study, and only its finished parts are reported"],
            ],
            Fields = new JsonObject
            {
                ["study"] = study.Name,
                ["paper"] = study.Paper,
                ["quick"] = setup.IsQuick,
                ["remarks"] = Json.List(book.Remarks, remark => remark),
                ["verdicts"] = new JsonObject(
                    Enum.GetValues<Verdict>()
                        .Select(verdict =>
                            KeyValuePair.Create(
                                Words(verdict).Replace(' ', '_'),
                                (JsonNode?)comparisons.Count(row => row.Verdict == verdict)
                            )
                        )
                ),
                ["comparison"] = Rows(table),
                ["exhibits"] = Rows(coverage),
                ["parts"] = book.Parts,
            },
            Map = book.Map,
            Charts = book.Charts,
            Tables = [table, coverage, .. book.Tables],
        };
    }

    private static string Words(Verdict verdict) => Names.Of(verdict).Replace('-', ' ');

    private static string Tally(Comparison[] comparisons)
    {
        int Count(Verdict verdict) => comparisons.Count(row => row.Verdict == verdict);
        (int same, int other, int open) = (
            Count(Verdict.Reproduces),
            Count(Verdict.Differs),
            Count(Verdict.CannotBeCompared)
        );
        return same + other == 0
            ? $"these results are our own, and give no verdict on the {open} published figures and statements"
            : $"of {comparisons.Length} published figures and statements, {same} reproduce{(same == 1 ? "s" : "")}, {other} differ{(other == 1 ? "s" : "")} and {open} cannot be compared";
    }

    private static IEnumerable<string> Differences(Comparison[] comparisons) =>
        comparisons
            .Where(row => row.Verdict == Verdict.Differs)
            .GroupBy(row => row.Published.Exhibit)
            .Select(rows => $"Differs in {rows.Key}: {string.Join("; ", rows.Select(row => row.Published.Item))}.");

    private static JsonArray Rows(ResultTable table) =>
        Json.List(table.Rows, row => new JsonObject(
            table.Columns.Zip(row, (column, cell) =>
                KeyValuePair.Create(column, cell.Text is { } text ? (JsonNode?)text : cell.Number)
            )
        ));
}
