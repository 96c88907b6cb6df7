using NetResilience.Networks;

namespace NetResilience.Analyses.Scenarios;

/// <summary>How scenarios are drawn.</summary>
/// <param name="FailureProbabilities">By link: the chance that it fails, if it is within reach of the event.</param>
public sealed record SamplingOptions(IReadOnlyList<double> FailureProbabilities)
{
    /// <summary>The share of its capacity that a failed link keeps.</summary>
    public double CapacityKept { get; init; }

    /// <summary>The links between two nodes, in both directions, share one draw.</summary>
    public bool ByRoad { get; init; }

    /// <summary>Null for failures that may happen anywhere.</summary>
    public EventArea? Area { get; init; }

    public long Seed { get; init; } = 1;
}

/// <summary>
/// A circle with a radius drawn uniformly from a range: in kilometres for longitudes and latitudes, otherwise in the
/// coordinates' unit.
/// </summary>
public sealed record EventArea(double LeastRadius, double GreatestRadius)
{
    /// <summary>Null to draw it uniformly from the rectangle around the links.</summary>
    public Position? Centre { get; init; }

    /// <summary>The chance of failure falls in a straight line from the centre to zero at the edge.</summary>
    public bool Fades { get; init; }
}
