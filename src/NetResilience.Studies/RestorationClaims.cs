using MathNet.Numerics.Statistics;
using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Restoration;
using static NetResilience.Reports.Names;

namespace NetResilience.Studies;

/// <summary>Tests what Zhao and Zhang (2020) say of their charts.</summary>
internal static class RestorationClaims
{
    private static readonly Criterion TravelTime = new(
        "travel time",
        outcome => outcome.TotalTravelTime,
        SignWithDamage: -1
    );
    private static readonly Criterion Unserved = new(
        "unserved demand",
        outcome => outcome.UnservedDemand,
        SignWithDamage: 1
    );

    /// <summary>Figures 4 and 5.</summary>
    public static void CompareFronts(RestorationResult result, ComparisonTable table)
    {
        FrontPoint[] points = [.. result.Fronts.SelectMany(front => front.Points)];
        int unsupported = points.Count(point => !point.IsSupported);
        table.AddClaim(
            "Figure 4",
            "weighted sums miss points of the front",
            unsupported > 0,
            "at least one",
            $"Over the five fronts, {unsupported} of {points.Length} are unsupported."
        );

        int atLeastBudget = result.Fronts[0].Points.Length;
        int atMostBudget = result.Fronts[^1].Points.Length;
        string sizes = $"The fronts have {atLeastBudget} points at budget 15 and {atMostBudget} at 55.";
        bool conflict = atLeastBudget > 1 && atMostBudget > 1;
        bool isDenser = atMostBudget > atLeastBudget;
        table.AddClaim("Figure 5", "the two criteria conflict", conflict, "several points on both fronts", sizes);
        table.AddClaim("Figure 5", "the larger budget has the denser front", isDenser, "more points", sizes);
        CompareTimeRatios(result.Fronts[^1], table);
    }

    /// <summary>Section 5.3, and Figures 6 and 7.</summary>
    public static void CompareSweep(SweepResult result, ComparisonTable table)
    {
        SweepCase[][] bySize = [.. result.Cases.GroupBy(one => one.Links.Length).Select(same => same.ToArray())];
        table.AddNumber("Section 5.3", "damage sets of five links", bySize[^1].Length, Tolerances.Equal);
        CompareQuartiles(TravelTime, bySize, table);
        CompareQuartiles(Unserved, bySize, table);
        foreach (SweepCase[] cases in bySize[^2..])
            CompareReductions(cases, table);
    }

    private static void CompareTimeRatios(BudgetFront front, ComparisonTable table)
    {
        double[] ByPoint(Func<PlanOutcome, double> value) =>
            [.. front.Points.Select(point => value(point.Plan.Outcome))];
        double[] leastRatios = ByPoint(outcome => outcome.MinTimeRatio);
        double leastDeviation = leastRatios.StandardDeviation();
        double meanDeviation = ByPoint(outcome => outcome.MeanTimeRatio).StandardDeviation();
        table.AddClaim(
            "Figure 5",
            "the least time ratio varies more than the mean one",
            leastDeviation > meanDeviation,
            "a larger standard deviation at budget 55",
            $"The deviations are {Figure(leastDeviation)} and {Figure(meanDeviation)}."
        );

        double correlation = Correlation.Pearson(ByPoint(Unserved.Value), leastRatios);
        table.AddClaim(
            "Figure 5",
            "more unserved trips go with a lower least time ratio",
            correlation < 0,
            "a negative correlation at budget 55",
            $"The correlation is {Figure(Math.Round(correlation, 2))}."
        );
    }

    /// <param name="bySize">The damage sets of one link, of two, and so on.</param>
    private static void CompareQuartiles(Criterion criterion, SweepCase[][] bySize, ComparisonTable table)
    {
        // Claims that each quartile changes, from the first of a pair to the second, as it does with more damage.
        void Claim(string item, IEnumerable<(double[] First, double[] Second)> pairs, string evidence)
        {
            double[] changes =
            [
                .. pairs.SelectMany(pair => pair.First.Zip(pair.Second, (first, second) => second - first)),
            ];
            int holding = changes.Count(change => Math.Sign(change) == criterion.SignWithDamage);
            table.AddClaim(
                "Figure 6",
                $"{criterion.Name} {item}",
                holding == changes.Length,
                "strictly, for each quartile",
                $"It holds in {holding} of {changes.Length} comparisons. {evidence}"
            );
        }

        double[][] before = [.. bySize.Select(cases => Quartiles(cases.Select(one => one.Unrepaired), criterion))];
        double[][] after = [.. bySize.Select(cases => Quartiles(FrontOutcomes(cases), criterion))];
        string trend = criterion.SignWithDamage < 0 ? "falls" : "rises";
        string effect = criterion.SignWithDamage < 0 ? "higher" : "lower";
        Claim($"before repair {trend} with the damaged links", before.Zip(before.Skip(1)), MediansSentence(before));
        Claim($"after repair {trend} with the damaged links", after.Zip(after.Skip(1)), MediansSentence(after));
        Claim($"is {effect} after repair", after.Zip(before), "After repair is over all points of all fronts.");
    }

    private static IEnumerable<PlanOutcome> FrontOutcomes(SweepCase[] cases) =>
        from one in cases
        from front in one.Fronts
        from point in front.Points
        select point.Plan.Outcome;

    private static double[] Quartiles(IEnumerable<PlanOutcome> outcomes, Criterion criterion)
    {
        var distribution = new Distribution(outcomes.Select(outcome => (criterion.Value(outcome), 1.0)));
        return [distribution.Quantile(0.25), distribution.Quantile(0.5), distribution.Quantile(0.75)];
    }

    private static string MediansSentence(double[][] quartiles) =>
        $"The medians are {Listed(quartiles.Select(three => three[1]), decimals: 1)}.";

    private static string Listed(IEnumerable<double> values, int decimals) =>
        string.Join(", ", values.Select(value => Figure(Math.Round(value, decimals))));

    private static void CompareReductions(SweepCase[] cases, ComparisonTable table)
    {
        double[] trips = MeanReductions(cases, Unserved);
        double[] time = MeanReductions(cases, TravelTime);
        table.AddClaim(
            "Figure 7",
            $"{cases[0].Links.Length} links: larger budgets cut unserved demand more, and travel time less",
            trips[0] < trips[1] && trips[1] < trips[2] && time[0] > time[1] && time[1] > time[2],
            "strictly, for the means over the fronts",
            $"At budgets 15, 35 and 55, unserved demand falls by {Listed(trips, decimals: 2)}% "
                + $"and travel time by {Listed(time, decimals: 2)}%. The paper judges from its histograms."
        );
    }

    /// <summary>For each budget, in per cent, over all points of its fronts.</summary>
    private static double[] MeanReductions(SweepCase[] cases, Criterion criterion)
    {
        IEnumerable<double> Reductions(int budget) =>
            from one in cases
            let before = criterion.Value(one.Unrepaired)
            where before > 0
            from point in one.Fronts[budget].Points
            select 100 * (1 - criterion.Value(point.Plan.Outcome) / before);
        return [.. Enumerable.Range(0, cases[0].Fronts.Length).Select(budget => Reductions(budget).Mean())];
    }

    /// <param name="SignWithDamage">That of the change which, by the paper, damage brings and repair undoes.</param>
    private sealed record Criterion(string Name, Func<PlanOutcome, double> Value, int SignWithDamage);
}
