using System.Collections.Immutable;

namespace NetResilience.Networks;

/// <summary>A link and the capacity that it has left.</summary>
/// <param name="Link">Index into the network's links.</param>
public readonly record struct LinkDamage(int Link, double CapacityLeft)
{
    /// <summary>Every link's capacity under the damage.</summary>
    public static double[] Apply(Network network, IEnumerable<LinkDamage> damage)
    {
        double[] capacities = network.Capacities();
        foreach ((int link, double capacityLeft) in damage)
            capacities[link] = capacityLeft;
        return capacities;
    }
}

/// <summary>A disaster that may happen.</summary>
/// <param name="Damage">In the order of the links; empty if nothing is damaged.</param>
public sealed record Scenario(string Name, double Probability, ImmutableArray<LinkDamage> Damage);
