using NetResilience.Analyses;
using NetResilience.Analyses.Work;
using NetResilience.Reports;

namespace NetResilience.Studies;

/// <summary>Runs a study, and lays its results out as a report.</summary>
internal static class StudyReport
{
    public static async Task<Report> RunAsync(Study study, StudySetup setup, AnalysisContext context)
    {
        var run = new StudyRun(new ComparisonTable(Literature.Figures(study)), context);
        bool isFinished = true;
        try
        {
            await study.RunAsync(setup, run);
        }
        catch (OutOfTimeException)
        {
            isFinished = false;
        }

        return Of(study, setup, run, isFinished);
    }

    private static Report Of(Study study, StudySetup setup, StudyRun run, bool isFinished)
    {
        ResultStatus status = isFinished ? run.Status : ResultStatus.Limit;
        List<string> remarks = [.. run.Remarks];
        if (status == ResultStatus.Optimal)
            remarks.Add("What is proven is our own figures, not that they agree with the paper.");
        List<string> warnings = [.. run.Warnings];
        if (!isFinished)
            warnings.Add("the time limit ended the study, and only its finished parts are reported");

        // The figures that the run worked out come first.
        Comparison[] comparisons =
        [
            .. run.Comparisons.Rows(WhyMissing(setup, isFinished)).OrderBy(row => row.Ours is null),
        ];
        var fields = new StudyFields
        {
            Study = study.Name,
            Paper = study.Paper,
            Quick = setup.IsQuick,
            Remarks = remarks,
            Verdicts = VerdictCounts.Of(comparisons),
            Comparison = [.. comparisons.Select(ComparisonFields.Of)],
            Exhibits = [.. Literature.Exhibits(study).Select(ExhibitFields.Of)],
            Parts = run.Parts,
        };
        return new Report(status, Headline(fields))
        {
            Details = [.. remarks, .. Differences(comparisons)],
            Warnings = warnings,
            Fields = fields.Serialize(),
            Map = run.Map,
            Charts = run.Charts,
            Tables = [.. Tables(fields), .. run.Tables],
        };
    }

    private static string WhyMissing(StudySetup setup, bool isFinished)
    {
        if (!isFinished)
            return "Time ran out before this was worked out.";
        return setup.IsQuick ? "The reduced form does not work this out." : "This network gives no such figure.";
    }

    private static bool HasVerdict(VerdictCounts counts) => counts.Reproduces + counts.Differs > 0;

    private static string Headline(StudyFields fields)
    {
        string subject = fields.Quick ? $"{fields.Paper}, in reduced form" : fields.Paper;
        string figures = $"{fields.Comparison.Length} published figures and statements";
        VerdictCounts counts = fields.Verdicts;
        if (!HasVerdict(counts))
            return $"{subject}: these results are our own, and give no verdict on the {figures}.";

        string reproduce = counts.Reproduces == 1 ? "1 reproduces" : $"{counts.Reproduces} reproduce";
        string differ = counts.Differs == 1 ? "1 differs" : $"{counts.Differs} differ";
        return $"{subject}: of {figures}, {reproduce}, {differ} and {counts.CannotBeCompared} cannot be compared.";
    }

    private static IEnumerable<string> Differences(Comparison[] comparisons) =>
        from row in comparisons
        where row.Verdict == Verdict.Differs
        group row.Published.Item by row.Published.Exhibit into items
        select $"Differs in {items.Key}: {string.Join("; ", items)}.";

    private static ResultTable[] Tables(StudyFields fields)
    {
        // Without a verdict, the answer is our own result: its map and charts then come before these tables.
        bool isAnswer = HasVerdict(fields.Verdicts);
        IEnumerable<Cell[]> comparisons = fields.Comparison.Select(row => row.Cells());
        IEnumerable<Cell[]> exhibits = fields.Exhibits.Select(row => row.Cells());
        return
        [
            new ResultTable("comparison", ComparisonFields.Columns, comparisons) { IsAnswer = isAnswer },
            new ResultTable("exhibits", ExhibitFields.Columns, exhibits) { IsAnswer = isAnswer },
        ];
    }
}
