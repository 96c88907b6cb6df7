using System.Collections.Immutable;
using MemoryPack;

namespace NetResilience.Analyses.Interdiction;

/// <summary>A set of links closed together, equal to any other with the same links.</summary>
/// <param name="Links">In ascending order.</param>
[MemoryPackable]
public sealed partial record Closure(ImmutableArray<int> Links)
{
    public static Closure None { get; } = new([]);

    /// <summary>Smaller sets first, then by their links: the order that breaks every tie.</summary>
    internal static Comparer<Closure> Simplest { get; } = Comparer<Closure>.Create(CompareBySize);

    public Closure With(int link)
    {
        int place = Links.BinarySearch(link);
        return place < 0 ? new Closure(Links.Insert(~place, link)) : this;
    }

    public Closure Without(int link) => new(Links.Remove(link));

    public bool Equals(Closure? other) => other is not null && Links.AsSpan().SequenceEqual(other.Links.AsSpan());

    public override int GetHashCode() => Links.Aggregate(0, HashCode.Combine);

    private static int CompareBySize(Closure a, Closure b) =>
        a.Links.Length != b.Links.Length
            ? a.Links.Length - b.Links.Length
            : a.Links.AsSpan().SequenceCompareTo(b.Links.AsSpan());
}

/// <summary>A closure and the equilibrium that follows it.</summary>
/// <param name="Value">What the search maximises: travel time, plus any penalty for unserved trips.</param>
[MemoryPackable]
public sealed partial record ClosureOutcome(
    Closure Closure,
    double Value,
    double TotalTravelTime,
    double UnservedDemand
);

/// <summary>
/// A minimal cut set: it leaves trips without a route, and would cut off fewer without any one of its links.
/// </summary>
/// <param name="CutOffDemand">Beyond the trips that have no route in the undamaged network.</param>
[MemoryPackable]
public sealed partial record CutSet(Closure Closure, double CutOffDemand)
{
    /// <summary>Of the trips that still travel; null if time ran out first.</summary>
    [MemoryPackIgnore]
    public double? TotalTravelTime { get; init; }
}
