using NetResilience.Analyses.Work;
using NetResilience.Assignment;

namespace NetResilience.Analyses;

/// <summary>The undamaged equilibrium, which damaged ones start from. Each node solves it once.</summary>
internal sealed record Baseline(SolveSummary Summary, WarmStart Start, double[] Flows, double[] PairCosts)
{
    private const double UnservedTripFactor = 10;

    /// <summary>The cost of the longest trip that has a route; zero if there is none.</summary>
    public double LongestTrip => PairCosts.Where(double.IsFinite).DefaultIfEmpty(0).Max();

    /// <summary>
    /// The default penalty for each unserved trip. It is 1 if all trips are free, so that serving a trip is always
    /// better.
    /// </summary>
    public static double UsualUnservedCost(double longestTrip) =>
        longestTrip > 0 ? UnservedTripFactor * longestTrip : 1;

    private long Bytes => Start.Bytes + 8L * (Flows.Length + PairCosts.Length);

    public static Baseline Of(WorkContext context, SolveSettings settings) =>
        context.Cached(settings, () => Solve(context, settings), baseline => baseline.Bytes);

    private static Baseline Solve(WorkContext context, SolveSettings settings)
    {
        var solver = new EquilibriumSolver(context.Model, settings.Behaviour());
        double[] capacities = context.Model.Network.Capacities();
        SolveSummary summary = solver.Solve(capacities, settings.Rule(), start: null, context.Cancellation);
        return new Baseline(summary, solver.SaveWarmStart(), solver.Flows.ToArray(), solver.PairCosts.ToArray());
    }
}
