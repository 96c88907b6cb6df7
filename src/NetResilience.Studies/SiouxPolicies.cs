using NetResilience.Analyses.Fortification;
using NetResilience.Reports;
using NetResilience.Reports.Charts;
using static NetResilience.Reports.Names;
using static NetResilience.Studies.InterdictionPaper;
using static NetResilience.Studies.Tolerances;

namespace NetResilience.Studies;

/// <summary>The protection in Figure 6 and Section 5.3 of <see cref="SiouxInterdictionStudy"/>.</summary>
internal sealed class SiouxPolicies(int mostProtected, int starts, StudyRun run, ComparisonTable table)
{
    private const string FollowsNri = "NRI-P follows the NRI ranking; see Table 7.";

    private const string OwnPolicyCaption =
        "The last line, which the paper leaves as future work, is the best plan against the closures that GRASP finds.";

    private static readonly ProtectionPolicy OwnPolicy = new("netres fortify", FortificationMethod.Grasp);

    private static readonly string[] Columns =
    [
        "network",
        "policy",
        "protected_count",
        "protected",
        "worst_closure",
        "total_travel_time",
        "reduction_percent",
    ];

    private readonly List<Cell[]> _rows = [];

    /// <summary>Its rows grow as the searches end.</summary>
    public ResultTable Table => new("protection", Columns, _rows);

    private bool RunsOwnPolicy => mostProtected > 1;

    /// <param name="level">The network at one level of demand.</param>
    /// <param name="isHeavy">True for the level of Section 5.3.</param>
    public async Task RunAsync(ClosureSearches level, bool isHeavy)
    {
        ProtectionPolicy[] policies = RunsOwnPolicy ? [.. Policies, OwnPolicy] : Policies;
        FortificationResult[] results = await Task.WhenAll(
            policies.Select(policy => level.ProtectAsync(policy.Method, mostProtected, starts))
        );
        run.AddChart("Figure 6", Chart(level, [.. policies.Zip(results, Line)]));
        CompareLargestFalls(level, policies, results);

        FortificationResult byNri = results[0];
        if (isHeavy && byNri.Steps.Length > 3)
        {
            string plan = LinkListText.Format(level.Model.Network, byNri.Steps[3].Protected);
            table.AddText("Section 5.3", "NRI-P's plan of three", plan, FollowsNri);
        }

        foreach ((ProtectionPolicy policy, FortificationResult result) in policies.Zip(results))
            AddRows(level, policy, result);
    }

    private static Series Line(ProtectionPolicy policy, FortificationResult result) =>
        new(policy.Name, [.. result.Steps.Select(step => new ChartPoint(step.Count, Reduction(result, step.Count)))]);

    private XyChart Chart(ClosureSearches level, Series[] lines) =>
        new(
            $"policies_{level.Name.ToLowerInvariant()}",
            $"Policies against three closures on {level.Name}",
            new Axis("Links protected"),
            new Axis("Fall of the worst case found, %"),
            lines
        )
        {
            Caption = RunsOwnPolicy ? OwnPolicyCaption : null,
        };

    private void CompareLargestFalls(ClosureSearches level, ProtectionPolicy[] policies, FortificationResult[] results)
    {
        double[] falls = [.. results.Select(result => result.Steps.Max(step => Reduction(result, step.Count)))];
        double byNri = falls[0];
        double byP1 = falls[1];
        double byP2 = falls[2];
        table.AddNumber("Figure 6", $"{level.Name}: largest fall under NRI-P, %", byNri, Rounding, FollowsNri);
        table.AddNumber("Figure 6", $"{level.Name}: largest fall under UEIM-P2, %", byP2, Rounding);

        static string Named(ProtectionPolicy policy, double fall) =>
            $"{Figure(Math.Round(fall, 1))}% for {policy.Name}";
        table.AddClaim(
            "Figure 6",
            $"{level.Name}: UEIM-P2 beats NRI-P and UEIM-P1",
            byP2 > Math.Max(byNri, byP1),
            "by the largest fall",
            $"The falls are {string.Join(", ", policies.Zip(falls, Named))}."
        );
    }

    private void AddRows(ClosureSearches level, ProtectionPolicy policy, FortificationResult result)
    {
        foreach (FortificationStep step in result.Steps)
        {
            string plan = level.Ids(step.Protected);
            string worst = level.Ids(step.Worst.Closure.Links);
            double reduction = Reduction(result, step.Count);
            _rows.Add([level.Name, policy.Name, step.Count, plan, worst, step.Worst.Value, reduction]);
        }
    }
}
