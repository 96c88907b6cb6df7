namespace NetResilience.Assignment.Pricing;

/// <summary>The routes of an OD pair that has several. They are adjacent among those of its origin.</summary>
internal struct ChoiceSet
{
    /// <summary>Equal for OD pairs whose routes, in order, differ from each other in the same links.</summary>
    public long Signature;

    public int Origin;
    public int FirstRoute;
    public int RouteCount;
}

/// <summary>What the last pricing pass found for one batch of origins.</summary>
internal sealed class BatchPricingResult
{
    public List<ChoiceSet> ChoiceSets { get; } = [];

    /// <summary>What the trips would pay on their cheapest routes.</summary>
    public double LeastCost { get; set; }

    /// <summary>What the trips on dummy links pay.</summary>
    public double UnservedCost { get; set; }

    /// <summary>The sum of the OD pairs' own relative gaps.</summary>
    public double PairGaps { get; set; }
}

/// <summary>What the last pricing pass over all origins found.</summary>
internal sealed class PricingResult(TripIndex trips)
{
    public BatchPricingResult[] Batches { get; } = Arrays.Create(trips.BatchCount, () => new BatchPricingResult());

    /// <summary>The cost of each OD pair's cheapest route; infinite if it has none.</summary>
    public double[] PairCosts { get; } = new double[trips.Volumes.Length];

    /// <summary>Each OD pair's trips that are on its dummy link or have no route.</summary>
    public double[] Unserved { get; } = new double[trips.Volumes.Length];
}
