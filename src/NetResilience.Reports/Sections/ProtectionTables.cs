using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Protection;
using NetResilience.Networks;

namespace NetResilience.Reports.Sections;

/// <summary>The tables of <see cref="ProtectionReport"/>, but for <c>links.csv</c>.</summary>
internal static class ProtectionTables
{
    public static IEnumerable<ResultTable> All(Network network, ProtectionResult result)
    {
        if (!result.Plan.IsEmpty)
            yield return Plan(network, result);
        yield return VulnerableLinks(network, result);
        yield return Outcomes("scenario_results", result.Trial);
        if (result.FreshTrial is not null)
            yield return Outcomes("fresh_results", result.FreshTrial);
        if (!result.Rounds.IsEmpty)
            yield return Rounds(result);
    }

    private static ResultTable Plan(Network network, ProtectionResult result)
    {
        Cell[] Row(ProtectedLink link) => [network.Id(link.Link), link.Protection];
        return new ResultTable("plan", ["link_id", "protection"], result.Plan.Select(Row));
    }

    private static ResultTable VulnerableLinks(Network network, ProtectionResult result)
    {
        Cell[] Row(ProtectedLink link)
        {
            Cell[] ends = LinkTables.Ends(network, link.Link);
            double spent = link.Protection * link.FullCost;
            return [.. ends, link.Protection, spent, link.FullCost, link.DamageProbability, link.Rho];
        }

        string[] columns = [.. LinkTables.EndColumns, "protection", "spent", "full_cost", "damage_probability", "rho"];
        return new ResultTable("vulnerable_links", columns, result.Plan.Select(Row));
    }

    private static ResultTable Outcomes(string name, PlanTrial trial)
    {
        static Cell[] Cells(ScenarioOutcome outcome) =>
            [outcome.TotalTravelTime, outcome.UnservedDemand, outcome.Objective];
        static Cell[] Row(EvaluatedScenario row) =>
            [row.Scenario.Name, row.Scenario.Probability, .. Cells(row.Outcome), .. Cells(row.Unprotected)];

        string[] outcomeColumns = ["total_travel_time", "unserved_demand", "cost"];
        IEnumerable<string> unprotectedColumns = outcomeColumns.Select(column => $"unprotected_{column}");
        string[] columns = ["scenario", "probability", .. outcomeColumns, .. unprotectedColumns];
        return new ResultTable(name, columns, trial.Scenarios.Select(Row));
    }

    private static ResultTable Rounds(ProtectionResult result)
    {
        static Cell[] Row(HedgingRound round, int index) =>
            [index + 1, round.Disagreement, round.Movement, round.Estimate];
        return new ResultTable("rounds", ["round", "disagreement", "movement", "estimate"], result.Rounds.Select(Row));
    }
}
