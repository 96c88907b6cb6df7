using MemoryPack;

namespace NetResilience.Analyses.Interdiction;

/// <summary>The worst closures and cut sets met so far. Merging gives the same lists in any order.</summary>
[MemoryPackable]
internal sealed partial record Incumbents(int Keep, List<ClosureOutcome> Worst, List<CutSet> CutSets)
{
    public long SetsSolved { get; set; }

    /// <summary>Solves that stopped short of the gap.</summary>
    public long Unconverged { get; set; }

    public static Comparer<ClosureOutcome> WorstFirst { get; } =
        Comparer<ClosureOutcome>.Create((a, b) => Descending(a.Value, a.Closure, b.Value, b.Closure));

    private static Comparer<CutSet> LargestFirst { get; } =
        Comparer<CutSet>.Create((a, b) => Descending(a.CutOffDemand, a.Closure, b.CutOffDemand, b.Closure));

    public static Incumbents Empty(int keep) => new(keep, [], []);

    public void Add(ClosureOutcome outcome) => Insert(Worst, outcome, WorstFirst);

    public void Add(CutSet cutSet) => Insert(CutSets, cutSet, LargestFirst);

    /// <summary>The value that a closure must reach to be listed.</summary>
    public double LeastListed() => Worst.Count < Keep ? double.NegativeInfinity : Worst[^1].Value;

    /// <summary>The trips that a cut set must cut off to be listed.</summary>
    public double LeastCutOffListed() => CutSets.Count < Keep ? 0 : CutSets[^1].CutOffDemand;

    public bool CouldListCutSet(double cutOffDemand) => cutOffDemand >= LeastCutOffListed();

    public Incumbents Copy() => this with { Worst = [.. Worst], CutSets = [.. CutSets] };

    /// <summary>Takes what a search from a <see cref="Copy"/> has found, counting no solve twice.</summary>
    public void Adopt(Incumbents copy)
    {
        copy.Worst.ForEach(Add);
        copy.CutSets.ForEach(Add);
        SetsSolved = Math.Max(SetsSolved, copy.SetsSolved);
        Unconverged = Math.Max(Unconverged, copy.Unconverged);
    }

    public void Merge(Incumbents other)
    {
        other.Worst.ForEach(Add);
        other.CutSets.ForEach(Add);
        SetsSolved += other.SetsSolved;
        Unconverged += other.Unconverged;
    }

    // Ties go to the simpler closure.
    private static int Descending(double valueOfA, Closure a, double valueOfB, Closure b) =>
        valueOfA != valueOfB ? valueOfB.CompareTo(valueOfA) : Closure.Simplest.Compare(a, b);

    private void Insert<T>(List<T> list, T item, Comparer<T> order)
    {
        int place = list.BinarySearch(item, order);
        if (place < 0 && ~place < Keep)
            list.Insert(~place, item);
        if (list.Count > Keep)
            list.RemoveAt(Keep);
    }
}
