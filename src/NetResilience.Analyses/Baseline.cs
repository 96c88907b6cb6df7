using NetResilience.Analyses.Work;
using NetResilience.Assignment;

namespace NetResilience.Analyses;

/// <summary>The undamaged equilibrium, which damaged ones start from. Each node solves it once.</summary>
internal sealed record Baseline(SolveSummary Summary, WarmStart Start, double[] Flows, double[] PairCosts)
{
    private const double UnservedTripFactor = 10;

    /// <summary>The cost of the longest trip that has a route; zero if there is none.</summary>
    public double LongestTrip => PairCosts.Where(double.IsFinite).DefaultIfEmpty(0).Max();

    /// <summary>The price of an unserved trip where the user sets none. It is one if all trips are free, so that staying home is never as good.</summary>
    public static double UsualUnservedCost(double longestTrip) =>
        longestTrip > 0 ? UnservedTripFactor * longestTrip : 1;

    public static Baseline Of(WorkContext context, SolveSettings settings) =>
        context.Cached(
            settings,
            () =>
            {
                var solver = new EquilibriumSolver(context.Model, settings.Behaviour());
                SolveSummary summary = solver.Solve(
                    context.Model.Network.Capacities(),
                    settings.Rule(),
                    start: null,
                    context.Cancellation
                );
                return new Baseline(
                    summary,
                    solver.SaveWarmStart(),
                    solver.Flows.ToArray(),
                    solver.PairCosts.ToArray()
                );
            },
            baseline => baseline.Start.Bytes + 8L * (baseline.Flows.Length + baseline.PairCosts.Length)
        );
}
