using MemoryPack;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>A branching decision: the range of a link's loss, in steps.</summary>
internal readonly record struct LossRange(int Link, int Min, int Max);

/// <summary>A node of the adversary's branch and bound: the disruptions that keep within some ranges.</summary>
/// <param name="UpperBound">None of them has a larger objective.</param>
[MemoryPackable]
internal sealed partial record ProofNode(LossRange[] Ranges, double UpperBound)
{
    public ProofNode Child(int link, int min, int max, double upperBound) =>
        new([.. Ranges, new LossRange(link, min, max)], upperBound);

    /// <summary>The adversary's problem within this node.</summary>
    public AdversaryProblem Restrict(AdversaryProblem adversary)
    {
        int[] least = [.. adversary.MinLost];
        int[] most = [.. adversary.MaxLost];
        foreach (LossRange range in Ranges)
        {
            least[range.Link] = range.Min;
            most[range.Link] = range.Max;
        }

        AdversaryProblem restricted = adversary with { MinLost = least, MaxLost = most };
        return restricted.Tightened();
    }
}
