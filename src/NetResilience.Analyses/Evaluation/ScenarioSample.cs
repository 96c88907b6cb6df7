using System.Collections.Immutable;
using NetResilience.Networks;

namespace NetResilience.Analyses.Evaluation;

/// <summary>
/// An order of scenarios in which any first part is a fair sample of them all, however the table is sorted. It is
/// priority sampling: a scenario's priority is its probability over a uniform draw.
/// </summary>
internal sealed class ScenarioSample
{
    private readonly IReadOnlyList<Scenario> _scenarios;
    private readonly double[] _priorities;
    private readonly int[] _order;

    public ScenarioSample(IReadOnlyList<Scenario> scenarios)
    {
        // No sampler of scenarios uses a negative stream.
        var random = new SeededRandom(seed: 1, stream: -2);
        _scenarios = scenarios;
        _priorities = [.. scenarios.Select(scenario => scenario.Probability / (1 - random.NextDouble()))];
        _order = [.. Enumerable.Range(0, scenarios.Count).OrderByDescending(index => _priorities[index])];
    }

    public IEnumerable<Scenario> InOrder => _order.Select(index => _scenarios[index]);

    /// <summary>
    /// The scenarios before the first that is unsolved, in the table's order. A later one that happens to be solved,
    /// such as a copy of a common one, is left out: it would tilt the sample.
    /// </summary>
    /// <param name="evaluate">Null for a scenario that is unsolved.</param>
    public ImmutableArray<EvaluatedScenario> Solved(Func<Scenario, EvaluatedScenario?> evaluate)
    {
        var solved = new EvaluatedScenario?[_order.Length];
        double threshold = 0;
        foreach (int index in _order)
        {
            solved[index] = evaluate(_scenarios[index]);
            if (solved[index] is null)
            {
                threshold = _priorities[index];
                break;
            }
        }

        EvaluatedScenario Weighted(EvaluatedScenario one) =>
            threshold > one.Weight ? one with { Weight = threshold } : one;
        return [.. solved.OfType<EvaluatedScenario>().Select(Weighted)];
    }

    /// <summary>The warning for a sample of so many of the scenarios.</summary>
    public static string Shortfall(int solved, int all, string scenarios = "scenarios") =>
        $"time ran out after {solved} of {all} {scenarios}, drawn at random by their probability; "
        + "the figures are estimates from those, and may miss a rare disaster";
}
