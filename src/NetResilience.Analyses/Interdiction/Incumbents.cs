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
        Comparer<ClosureOutcome>.Create(
            (a, b) => a.Value != b.Value ? b.Value.CompareTo(a.Value) : Closure.Simplest.Compare(a.Closure, b.Closure)
        );

    private static Comparer<CutSet> LargestFirst { get; } =
        Comparer<CutSet>.Create(
            (a, b) =>
                a.CutOffDemand != b.CutOffDemand
                    ? b.CutOffDemand.CompareTo(a.CutOffDemand)
                    : Closure.Simplest.Compare(a.Closure, b.Closure)
        );

    public static Incumbents Empty(int keep) => new(keep, [], []);

    public void Add(ClosureOutcome outcome) => Insert(Worst, outcome, WorstFirst);

    public void Add(CutSet cutSet) => Insert(CutSets, cutSet, LargestFirst);

    /// <summary>The value that a closure must reach to be listed.</summary>
    public double LeastListed() => Worst.Count < Keep ? double.NegativeInfinity : Worst[^1].Value;

    public bool CouldListCutSet(double cutOffDemand) =>
        CutSets.Count < Keep || cutOffDemand >= CutSets[^1].CutOffDemand;

    public void Merge(Incumbents other)
    {
        other.Worst.ForEach(Add);
        other.CutSets.ForEach(Add);
        SetsSolved += other.SetsSolved;
        Unconverged += other.Unconverged;
    }

    private void Insert<T>(List<T> list, T item, Comparer<T> order)
    {
        if (list.BinarySearch(item, order) is < 0 and int place && ~place < Keep)
            list.Insert(~place, item);
        if (list.Count > Keep)
            list.RemoveAt(Keep);
    }
}
