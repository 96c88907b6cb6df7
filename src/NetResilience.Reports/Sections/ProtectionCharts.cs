using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Protection;
using NetResilience.Networks;
using NetResilience.Reports.Charts;

namespace NetResilience.Reports.Sections;

/// <summary>The charts of <see cref="ProtectionReport"/>.</summary>
internal static class ProtectionCharts
{
    private const int MostBars = 30;

    /// <param name="chosen">The protected links, the most protected first.</param>
    public static IEnumerable<Chart> All(Network network, ProtectionResult result, ProtectedLink[] chosen)
    {
        if (chosen.Length > 0)
            yield return Plan(network, [.. chosen.Take(MostBars)]);
        if (result.Trial.Scenarios.Length > 1)
            yield return Costs(result.Trial.Scenarios);
        if (result.Rounds.Length > 1)
        {
            yield return Convergence(result);
            yield return Bounds(result);
        }
    }

    private static BarChart Plan(Network network, ProtectedLink[] shown) =>
        new(
            "plan",
            "The most protected links",
            new Axis("Share of the damage spared"),
            network.Ids(shown.Select(link => link.Link)),
            [new Sample("Protection", [.. shown.Select(link => link.Protection)])]
        );

    private static Histogram Costs(IEnumerable<EvaluatedScenario> scenarios)
    {
        double[] probabilities = [.. scenarios.Select(scenario => scenario.Weight)];
        Sample Weighted(string name, Func<EvaluatedScenario, double> cost) =>
            new(name, [.. scenarios.Select(cost)]) { Weights = probabilities };
        return new Histogram(
            "distribution",
            "Scenario costs before and after protection",
            new Axis("Travel time plus the price of unserved trips"),
            [
                Weighted("With the plan", scenario => scenario.Outcome.Objective),
                Weighted("Without it", scenario => scenario.Unprotected.Objective),
            ]
        );
    }

    private static XyChart Convergence(ProtectionResult result) =>
        new(
            "convergence",
            "Convergence of hedging",
            new Axis("Round"),
            new Axis("Distance", IsLogarithmic: true),
            [
                ByRound("Disagreement g(k)", result, round => round.Disagreement),
                ByRound("Movement of the plan", result, round => round.Movement),
            ]
        );

    private static XyChart Bounds(ProtectionResult result)
    {
        Series Level(string name, double value) =>
            new(name, [new ChartPoint(1, value), new ChartPoint(result.Rounds.Length, value)], SeriesStyle.DashedLine);
        List<Series> series =
        [
            ByRound("Estimate", result, round => round.Estimate),
            Level(result.IsSampled ? "The plan (from a sample)" : "The plan (upper bound)", result.Trial.Objective),
        ];
        if (result.LowerBound is { } bound)
            series.Add(Level("Lower bound", bound));
        return new XyChart("bounds", "The objective and its bounds", new Axis("Round"), new Axis("Objective"), series)
        {
            Caption =
                "The estimate lets each scenario keep its own plan, and is no bound. "
                + "The best objective lies between the dashed lines.",
        };
    }

    private static Series ByRound(string name, ProtectionResult result, Func<HedgingRound, double> value) =>
        new(name, [.. result.Rounds.Select((round, index) => new ChartPoint(index + 1, value(round)))]);
}
