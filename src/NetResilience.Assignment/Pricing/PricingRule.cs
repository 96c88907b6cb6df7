namespace NetResilience.Assignment.Pricing;

/// <summary>Which routes a pricing pass adds and drops, as shares of a route's cost.</summary>
/// <param name="LeastSaving">A new route must save this over the OD pair's best one.</param>
/// <param name="Slack">It may exceed a shortest path by this, if it then differs less from known routes.</param>
/// <param name="DropTolerance">A route without flow is kept while it exceeds the best by at most this.</param>
internal readonly record struct PricingRule(double LeastSaving, double Slack, double DropTolerance)
{
    public static PricingRule MeasureOnly => new(LeastSaving: 1, Slack: 0, DropTolerance: 0);
}
