using System.Collections.Immutable;
using NetResilience.Networks;

namespace NetResilience.Assignment;

/// <summary>How drivers choose their routes, and whether to travel at all.</summary>
public sealed record TravelBehaviour
{
    public Objective Objective { get; init; }

    /// <summary>
    /// The penalty for each unserved trip, which any trip may pay instead of travelling; null if all must travel.
    /// </summary>
    public double? UnservedCost { get; init; }

    /// <summary>Null for fixed demand.</summary>
    public ElasticDemand? ElasticDemand { get; init; }

    internal void Validate(TrafficModel model, string argument)
    {
        if (UnservedCost is { } cost && !(cost >= 0 && double.IsFinite(cost)))
            throw new ArgumentException("The cost of an unserved trip must be finite and not negative.", argument);
        if (ElasticDemand is not { } elastic)
            return;
        if (!(elastic.Elasticity < 0 && double.IsFinite(elastic.Elasticity)))
            throw new ArgumentException("The elasticity must be finite and below zero.", argument);
        ImmutableArray<double> references = elastic.ReferenceCosts;
        if (references.Length != model.Demand.Pairs.Length || !references.All(reference => reference >= 0))
            throw new ArgumentException("Each pair needs a reference cost of zero or more.", argument);
    }
}

/// <summary>
/// Demand D⁰ exp(β (u / u⁰ − 1)) at cost u, and never above D⁰ (Zhao and Zhang 2020, equation 18).
/// </summary>
/// <param name="Elasticity">β, below zero.</param>
/// <param name="ReferenceCosts">
/// u⁰ of each OD pair. An OD pair whose u⁰ is zero or infinite keeps a fixed demand.
/// </param>
public sealed record ElasticDemand(double Elasticity, ImmutableArray<double> ReferenceCosts);
