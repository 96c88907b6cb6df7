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
    internal static Comparer<Closure> Simplest { get; } =
        Comparer<Closure>.Create(
            (a, b) =>
                a.Links.Length != b.Links.Length
                    ? a.Links.Length - b.Links.Length
                    : a.Links.AsSpan().SequenceCompareTo(b.Links.AsSpan())
        );

    public Closure With(int link) =>
        Links.BinarySearch(link) is < 0 and int place ? new(Links.Insert(~place, link)) : this;

    public Closure Without(int link) => new(Links.Remove(link));

    public bool Equals(Closure? other) => other is not null && Links.AsSpan().SequenceEqual(other.Links.AsSpan());

    public override int GetHashCode() => Links.Aggregate(0, HashCode.Combine);
}

/// <summary>A closure and the equilibrium that follows it.</summary>
/// <param name="Value">What the search maximises: travel time, plus the price of unserved trips if they have one.</param>
[MemoryPackable]
public sealed partial record ClosureOutcome(
    Closure Closure,
    double Value,
    double TotalTravelTime,
    double UnservedDemand
);

/// <summary>A closure that leaves trips without a route, and has no link that it could do without.</summary>
/// <param name="CutOffDemand">Beyond the trips that have no route in the undamaged network.</param>
[MemoryPackable]
public sealed partial record CutSet(Closure Closure, double CutOffDemand);
