using NetResilience.Analyses.Fortification;
using NetResilience.Analyses.Interdiction;
using NetResilience.Reports.Charts;

namespace NetResilience.Studies;

/// <summary>A rule for choosing the links to protect, under its name in the paper.</summary>
internal sealed record ProtectionPolicy(string Name, FortificationMethod Method);

/// <summary>The settings and measures of Starita and Scaparra (2020), which two studies share.</summary>
internal static class InterdictionPaper
{
    public const string Citation = "Starita and Scaparra (2020)";
    public const string GraspRemark = "Our GRASP adds a second kind of start and more swaps to the paper's MSG-SAS.";

    /// <summary>The paper's for up to three closures; for more it takes ten times as many.</summary>
    public const int UsualStarts = 500;

    public static ProtectionPolicy[] Policies { get; } =
    [
        new("NRI-P", FortificationMethod.Nri),
        new("UEIM-P1", FortificationMethod.P1),
        new("UEIM-P2", FortificationMethod.P2),
    ];

    /// <summary>The table of the paper that compares the methods at this number of closures.</summary>
    public static string MethodsTable(int closures) => $"Table {closures + 1}";

    /// <summary>By how many per cent a value is below another. Zero within the error of the equilibria.</summary>
    public static double Shortfall(double value, double of) =>
        of > 0 && Math.Abs(1 - value / of) > 1e-8 ? 100 * (1 - value / of) : 0;

    /// <summary>By how many per cent the worst case falls with so many links protected.</summary>
    public static double Reduction(FortificationResult result, int protect)
    {
        FortificationStep step = result.Steps[Math.Min(protect, result.Steps.Length - 1)];
        return Shortfall(step.Worst.Value, result.Steps[0].Worst.Value);
    }

    /// <summary>How far closing the top of each ranking falls short of the worst closure found.</summary>
    public static XyChart RankingChart(string network, string title, IEnumerable<RankingComparison> rows)
    {
        Series Line(string ranking, Func<RankingComparison, ClosureOutcome?> top, SeriesStyle style)
        {
            IEnumerable<ChartPoint> points =
                from row in rows
                let outcome = top(row)
                where outcome is not null
                select new ChartPoint(row.Closures, Shortfall(outcome.Value, row.Found.Value));
            return new Series($"{ranking}, {network}", [.. points], style);
        }

        Series[] lines =
        [
            Line("NRI", row => row.ByNri, SeriesStyle.Line),
            Line("IMP", row => row.ByImportance, SeriesStyle.DashedLine),
        ];
        return new XyChart(
            $"rankings_{network.ToLowerInvariant()}",
            title,
            new Axis("Links closed"),
            new Axis("Shortfall, % of the worst found"),
            [.. lines.Where(line => line.Points.Count > 0)]
        );
    }
}
