using NetResilience.Networks;
using static NetResilience.Reports.Names;

namespace NetResilience.Jobs.Tools;

/// <summary>Counts scenarios as they pass on their way to a table.</summary>
internal sealed class ScenarioTally
{
    private int _scenarios;
    private int _undamaged;
    private long _damagedLinks;

    public IEnumerable<Scenario> Count(IEnumerable<Scenario> scenarios, CancellationToken cancellation)
    {
        foreach (Scenario scenario in scenarios)
        {
            cancellation.ThrowIfCancellationRequested();
            _scenarios++;
            _undamaged += scenario.Damage.IsEmpty ? 1 : 0;
            _damagedLinks += scenario.Damage.Length;
            yield return scenario;
        }
    }

    public override string ToString()
    {
        string scenarios = _scenarios > 1 ? "scenarios" : "scenario";
        double mean = Math.Round((double)_damagedLinks / _scenarios, 2);
        return $"{Figure(_scenarios)} {scenarios} with {Figure(mean)} damaged links on average, "
            + $"and {Figure(_undamaged)} without damage";
    }
}
