using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace NetResilience.Networks;

/// <summary>Trips from one node to another, both given by index.</summary>
public readonly record struct TripPair(int Origin, int Destination, double Volume);

/// <summary>A trip table. Immutable and thread-safe.</summary>
public sealed class Demand
{
    /// <summary>
    /// Takes OD pairs in any order. Empty OD pairs are left out, and trips within a zone are only counted.
    /// </summary>
    /// <exception cref="ArgumentException">An OD pair is repeated or a volume is negative.</exception>
    public Demand(IEnumerable<TripPair> pairs)
        : this(all: [.. pairs], nameof(pairs)) { }

    private Demand(TripPair[] all, string argument)
    {
        if (!IsSorted(all))
            Array.Sort(all, (a, b) => Key(a).CompareTo(Key(b)));

        int kept = 0;
        long? previous = null;
        foreach (TripPair pair in all)
        {
            if (Key(pair) == previous)
            {
                throw new ArgumentException(
                    $"The pair of nodes {pair.Origin} and {pair.Destination} is given twice.",
                    argument
                );
            }

            previous = Key(pair);
            Require.NonNegative(pair.Volume);
            if (pair.Volume == 0)
                continue;
            if (pair.Origin == pair.Destination)
            {
                IntrazonalVolume += pair.Volume;
                continue;
            }

            TotalVolume += pair.Volume;
            all[kept++] = pair;
        }

        Array.Resize(ref all, kept);
        Pairs = ImmutableCollectionsMarshal.AsImmutableArray(all);
    }

    /// <summary>
    /// The OD pairs that use the network, by origin and then destination. An OD pair is its index here.
    /// </summary>
    public ImmutableArray<TripPair> Pairs { get; }

    /// <summary>The sum over <see cref="Pairs"/>.</summary>
    public double TotalVolume { get; }

    /// <summary>Trips that start and end in the same zone, and so use no link.</summary>
    public double IntrazonalVolume { get; internal init; }

    public Demand Scale(double factor)
    {
        Require.NonNegative(factor);
        if (factor == 1)
            return this;
        IEnumerable<TripPair> scaled = Pairs.Select(pair => pair with { Volume = pair.Volume * factor });
        return new Demand(scaled) { IntrazonalVolume = IntrazonalVolume * factor };
    }

    /// <summary>As the constructor, without a copy: the caller gives the array up.</summary>
    internal static Demand Owning(TripPair[] pairs) => new(pairs, nameof(pairs));

    private static long Key(TripPair pair) => ((long)pair.Origin << 32) | (uint)pair.Destination;

    private static bool IsSorted(TripPair[] pairs)
    {
        for (int i = 1; i < pairs.Length; i++)
        {
            if (Key(pairs[i - 1]) > Key(pairs[i]))
                return false;
        }

        return true;
    }
}
