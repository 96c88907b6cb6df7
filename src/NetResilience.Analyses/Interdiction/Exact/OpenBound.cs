namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>A bound on closures that no search has reached. It needs no search, and is loose.</summary>
internal sealed class OpenBound(SearchSpace space, ClosureSolver solver, ValueBoundBuilder builder)
{
    /// <summary>What so many trips cost if they are cut off, beside those that never had a route.</summary>
    public double PriceOf(double cutOff) => (space.CutOffCost ?? 0) * (cutOff + solver.Baseline.Summary.CutOffDemand);

    /// <summary>Holds for every closure within bounds that adds some of the open targets to a given one.</summary>
    /// <param name="flow">Feasible for the given closure, which has this bound and cuts off so many trips.</param>
    /// <param name="room">The most targets that are added.</param>
    public double Of(DetourFlow flow, ValueBound bound, double cutOff, int[] open, int room)
    {
        (double Rise, double Displaced)[] exposures = [.. open.Select(flow.Exposure)];
        double Greatest(IEnumerable<double> values) => values.OrderDescending().Take(room).Sum();
        double displaced = Greatest(exposures.Select(exposure => exposure.Displaced));
        double rise = Greatest(exposures.Select(exposure => exposure.Rise));

        // With a price on it, any displaced trip may be cut off instead.
        if (space.CutOffCost is not null && displaced > 0)
            bound = builder.ForAnyDemand(PriceOf(cutOff + displaced));
        return bound.ValueAtMost(flow.Beckmann + rise + flow.WorstRerouting(displaced));
    }
}
