using MemoryPack;
using NetResilience.Networks;

namespace NetResilience.Analyses;

/// <summary>The capacities that some links have left, equal to any other with the same figures.</summary>
[MemoryPackable]
internal sealed partial record Damage(int[] Links, double[] Capacities)
{
    public static Damage None { get; } = new([], []);

    /// <summary>Leaves out the links that have their own capacity.</summary>
    public static Damage Of(Network network, IEnumerable<LinkDamage> damage)
    {
        LinkDamage[] changed = [.. damage.Where(entry => entry.CapacityLeft != network.Links[entry.Link].Capacity)];
        return new Damage(
            Array.ConvertAll(changed, entry => entry.Link),
            Array.ConvertAll(changed, entry => entry.CapacityLeft)
        );
    }

    /// <summary>Capacity − damage × (1 − protection) (Allen, Terekhov and Gabriel 2021, equation 7).</summary>
    public static double Protected(double full, double left, double protection) =>
        protection == 1 ? full : left + protection * (full - left);

    public double[] ApplyTo(double[] capacities)
    {
        for (int i = 0; i < Links.Length; i++)
            capacities[Links[i]] = Capacities[i];
        return capacities;
    }

    public bool Equals(Damage? other) =>
        other is not null
        && Links.AsSpan().SequenceEqual(other.Links)
        && Capacities.AsSpan().SequenceEqual(other.Capacities);

    public override int GetHashCode() => Capacities.Aggregate(Links.Aggregate(0, HashCode.Combine), HashCode.Combine);
}
