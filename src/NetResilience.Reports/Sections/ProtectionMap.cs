using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Protection;
using NetResilience.Networks;
using NetResilience.Reports.Maps;

namespace NetResilience.Reports.Sections;

/// <summary>The map of <see cref="ProtectionReport"/>.</summary>
internal sealed class ProtectionMap(Network network, RecourseModel model, ProtectionResult result)
{
    public NetworkMap Build()
    {
        IEnumerable<LinkMark> protection =
            from link in result.Plan
            where link.Protection > 0
            select MapParts.Protection(link.Link, link.Protection);
        string worst = $"After {result.Worst.Scenario.Name}";
        if (result.Trial.Scenarios.Length > 1)
            worst += " (the worst)";
        MapState[] states =
        [
            State("The plan", result.Undamaged, protection),
            State($"{worst}, without it", result.WorstUnprotected),
            State($"{worst}, with it", result.WorstProtected, protection),
        ];
        return new NetworkMap(network, states)
        {
            Shown = 0,
            Scores =
            [
                Score("protection", link => link.Protection),
                Score("damage_probability", link => link.DamageProbability),
            ],
        };
    }

    /// <summary>In the capped model, its times are those of the undamaged links.</summary>
    public MapState State(string name, AssignResult equilibrium, params IEnumerable<LinkMark> marks)
    {
        var state = MapState.Of(name, equilibrium, marks.Concat(MapParts.Damage(network, equilibrium)));
        return model == RecourseModel.Capped ? state with { TravelTimes = UndamagedTimes(equilibrium) } : state;
    }

    private double[] UndamagedTimes(AssignResult equilibrium)
    {
        double Time(Link link, int index) =>
            link.IsClosed ? double.NaN : link.Delay.TravelTime(equilibrium.Flows[index], link.Capacity);
        return [.. network.Links.Select(Time)];
    }

    private MapScore Score(string name, Func<ProtectedLink, double?> value) =>
        MapParts.Score(name, network, result.Plan.Select(link => (link.Link, value(link))));
}
