using MemoryPack;

namespace NetResilience.Analyses.Calibration;

/// <summary>All that the inverse program is made from.</summary>
[MemoryPackable]
internal sealed partial record InverseProblem(
    CostForm Form,
    double Lowest,
    double Highest,
    double[] Prior,
    SparseObservation[] Observations
);

/// <summary>A route that an OD pair of an observation could have taken.</summary>
[MemoryPackable]
internal sealed partial record RouteCut(int Observation, int Pair, int[] Links)
{
    public bool Equals(RouteCut? other) =>
        other is not null
        && Observation == other.Observation
        && Pair == other.Pair
        && Links.AsSpan().SequenceEqual(other.Links);

    public override int GetHashCode() => Links.Aggregate(HashCode.Combine(Observation, Pair), HashCode.Combine);
}
