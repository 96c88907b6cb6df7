namespace NetResilience.Assignment.Pricing;

/// <summary>A pair with several routes, which are adjacent among those of its origin.</summary>
internal struct ChoiceSet
{
    /// <summary>Equal for pairs whose routes, in order, differ from each other in the same links.</summary>
    public long Signature;

    public int Origin,
        FirstRoute,
        RouteCount;
}

/// <summary>What the last pass found for one batch of origins.</summary>
internal sealed class BatchPricingResult
{
    public List<ChoiceSet> ChoiceSets { get; } = [];

    /// <summary>What the trips would pay on their cheapest routes.</summary>
    public double LeastCost { get; set; }

    /// <summary>What the trips that choose to stay home pay.</summary>
    public double UnservedCost { get; set; }
}

/// <summary>What the last pass over all origins found.</summary>
internal sealed class PricingResult(TripIndex trips)
{
    public BatchPricingResult[] Batches { get; } =
    [.. Enumerable.Range(0, trips.BatchCount).Select(_ => new BatchPricingResult())];

    /// <summary>Each pair's cheapest route; infinite if it has none.</summary>
    public double[] PairCosts { get; } = new double[trips.Volumes.Length];

    /// <summary>Each pair's trips that stay home, by choice or for want of a route.</summary>
    public double[] Unserved { get; } = new double[trips.Volumes.Length];
}

/// <param name="Paid">The cost of all trips on their present routes.</param>
/// <param name="Excess">How much of that they would save on the cheapest ones.</param>
internal readonly record struct GapMeasure(double Paid, double Excess)
{
    public double Relative => Paid > 0 ? Math.Max(Excess, 0) / Paid : 0;
}

/// <summary>Which routes a pass adds and drops, as shares of a route's cost.</summary>
/// <param name="LeastSaving">A new route must save this over the pair's best one.</param>
/// <param name="Slack">It may be dearer than a shortest path by this, if it then differs less from known routes.</param>
/// <param name="DropTolerance">An empty route is kept while it is dearer than the pair's best by at most this.</param>
internal readonly record struct PricingRule(double LeastSaving, double Slack, double DropTolerance)
{
    public static PricingRule MeasureOnly => new(1, 0, 0);
}
