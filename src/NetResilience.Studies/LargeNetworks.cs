using NetResilience.Analyses.Fortification;
using NetResilience.Analyses.Interdiction;
using NetResilience.Reports;
using static NetResilience.Studies.InterdictionPaper;
using static NetResilience.Studies.Tolerances;

namespace NetResilience.Studies;

/// <summary>Tables 6 and 8 and Figure 5 of <see cref="GridStudy"/>, a network at a time.</summary>
internal sealed class LargeNetworks(GridEffort effort, StudyRun run)
{
    /// <summary>The equilibria's relative gap. It is loose, since no proof is sought on these networks.</summary>
    public const double Gap = 1e-5;

    private static readonly int[] PublishedPlanSizes = [1, 4, 8];

    private readonly List<Cell[]> _searchRows = [];
    private readonly List<Cell[]> _policyRows = [];

    /// <param name="column">The network's name in the paper.</param>
    public async Task RunAsync(ClosureSearches network, string column, ComparisonTable table)
    {
        ClosureSearches searches = network with { Gap = Gap };
        InterdictionResult[] found = await Task.WhenAll(
            searches.GreedyAsync(effort.MostClosures, effort.LargeStarts),
            searches.GraspAsync(effort.MostClosures, effort.LargeStarts, withRankings: true)
        );
        FortificationResult[] plans = await Task.WhenAll(
            Policies.Select(policy => searches.ProtectAsync(policy.Method, effort.MostProtected, effort.LargeStarts))
        );

        if (_searchRows.Count == 0)
            AddTables();
        CompareSearches(searches, greedy: found[0], grasp: found[1], column, table);
        foreach ((ProtectionPolicy policy, FortificationResult result) in Policies.Zip(plans))
        {
            AddPolicyRows(searches, policy, result);
            foreach (int size in PublishedPlanSizes.Where(size => size <= effort.MostProtected))
            {
                string item = $"{column}: fall under {policy.Name}, Q = {size}, %";
                table.AddNumber("Table 8", item, Reduction(result, size), Rounding);
            }
        }
    }

    private void AddTables()
    {
        string[] searchColumns =
        [
            "network",
            "closures",
            "links",
            "total_travel_time",
            "rg_total_travel_time",
            "above_rg_percent",
        ];
        string[] policyColumns =
        [
            "network",
            "policy",
            "protected_count",
            "protected",
            "total_travel_time",
            "reduction_percent",
        ];
        run.Tables.Add(new ResultTable("large_networks", searchColumns, _searchRows));
        run.Tables.Add(new ResultTable("protection", policyColumns, _policyRows));
    }

    private void CompareSearches(
        ClosureSearches searches,
        InterdictionResult greedy,
        InterdictionResult grasp,
        string column,
        ComparisonTable table
    )
    {
        ClosureOutcome byGreedy = greedy.Best[0];
        ClosureOutcome byGrasp = grasp.Best[0];

        // Subtracted from zero, because negating would give -0 for a tie.
        double gain = 0 - Shortfall(byGrasp.Value, byGreedy.Value);
        string links = searches.Ids(byGrasp.Closure.Links);
        _searchRows.Add([searches.Name, effort.MostClosures, links, byGrasp.Value, byGreedy.Value, gain]);
        if (effort == GridEffort.Full)
            table.AddNumber("Table 6", $"{column}: MSG-SAS above RG, %", gain, Rounding);

        string title = $"What rankings miss on network {searches.Name}";
        run.AddChart("Figure 5", RankingChart(searches.Name, title, grasp.Comparison));
    }

    private void AddPolicyRows(ClosureSearches searches, ProtectionPolicy policy, FortificationResult result)
    {
        foreach (FortificationStep step in result.Steps)
        {
            string links = searches.Ids(step.Protected);
            double reduction = Reduction(result, step.Count);
            _policyRows.Add([searches.Name, policy.Name, step.Count, links, step.Worst.Value, reduction]);
        }
    }
}
