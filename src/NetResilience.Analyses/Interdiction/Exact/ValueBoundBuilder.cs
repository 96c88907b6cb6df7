using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>
/// Finds the lines of a <see cref="ValueBound"/>. M(λ) is the least of λ × Beckmann − value over the feasible flows.
/// From λ = 1 + the largest power upwards that is convex, and is the Beckmann objective of a network with other costs.
/// </summary>
internal sealed class ValueBoundBuilder(SolveSettings settings, WorkContext context)
{
    // The gap is taken off the result, so it costs tightness and never validity.
    private static readonly StoppingRule Rule = new(1e-4) { MaxIterations = 12 };

    // Multiples of the least λ. A low one suits closures that do great harm, a high one those that do little.
    private static readonly double[] Multiples = [1, 1.2, 1.6, 2.5, 5, 12, 40];

    private readonly EquilibriumSolver?[] _solvers = new EquilibriumSolver[Multiples.Length];
    private readonly double _leastMultiplier = 1 + LargestPower(context.Model.Network);

    /// <summary>How many equilibria it has solved.</summary>
    public int Solves { get; private set; }

    /// <summary>
    /// Adds lines for the network at these capacities, for as long as each dismisses more than the last.
    /// </summary>
    /// <param name="value">What closures are to be shown to fall short of.</param>
    public ValueBound Tighten(ValueBound bound, double[] capacities, WarmStart start, double value)
    {
        double lastLimit = double.NegativeInfinity;
        for (int line = 0; line < Multiples.Length; line++)
        {
            double multiplier = _leastMultiplier * Multiples[line];
            double offset = SolveOffset(line, multiplier, capacities, start);
            bound = bound.With(multiplier, offset);
            double limit = (bound.LessPenalty(value) + offset) / multiplier;
            if (limit <= lastLimit)
                break;
            lastLimit = limit;
        }

        return bound;
    }

    /// <summary>The lines of the undamaged network, which hold for every closure that cuts no trip off.</summary>
    /// <param name="penalty">The price of the trips that never had a route.</param>
    /// <param name="value">See <see cref="Tighten"/>.</param>
    public ValueBound Undamaged(double penalty, double value)
    {
        ValueBound Find() =>
            Tighten(
                ValueBound.WithoutLines(penalty),
                context.Model.Network.Capacities(),
                Baseline.Of(context, settings).Start,
                value
            );
        return context.Cached((nameof(Undamaged), settings, penalty, value), Find, _ => 256);
    }

    /// <summary>A bound whose line holds whichever trips are cut off, since M is never negative.</summary>
    public ValueBound ForAnyDemand(double penalty) => ValueBound.WithoutLines(penalty).With(_leastMultiplier, 0);

    /// <summary>Of the open links whose time depends on their flow.</summary>
    public static double LargestPower(Network network)
    {
        double largest = 0;
        foreach (Link link in network.Links)
        {
            if (!link.IsClosed && link.Delay.DelayAtCapacity > 0)
                largest = Math.Max(largest, link.Delay.Power);
        }

        return largest;
    }

    // A lower bound on M(λ) that is not negative.
    private double SolveOffset(int line, double multiplier, double[] capacities, WarmStart start)
    {
        double unservedCost = settings.PricesUnservedTrips ? (multiplier - 1) * settings.UnservedCost : 0;
        var behaviour = new TravelBehaviour { UnservedCost = settings.PricesUnservedTrips ? unservedCost : null };
        _solvers[line] ??= context.Borrow((multiplier, behaviour), () =>
            new EquilibriumSolver(Reweighted(multiplier), behaviour)
        );
        SolveSummary summary = _solvers[line]!.Solve(capacities, Rule, start, context.Cancellation);
        Solves++;

        // By convexity the least objective is at most the excess cost below this one.
        double penalty = unservedCost * summary.UnservedDemand;
        double offset = summary.Beckmann + penalty - summary.RelativeGap * (summary.TotalTravelTime + penalty);
        return offset > 0 && double.IsFinite(offset) ? offset : 0;
    }

    private TrafficModel Reweighted(double multiplier)
    {
        TrafficModel model = context.Model;
        Link Reweigh(Link link) =>
            link with
            {
                Delay = new DelayFunction(
                    (multiplier - 1) * link.Delay.FreeFlowTime + multiplier * model.FixedCost(link),
                    Math.Max(multiplier - (1 + link.Delay.Power), 0) * link.Delay.DelayAtCapacity,
                    link.Delay.Power
                ),
            };
        return context.Cached(
            (nameof(ValueBoundBuilder), multiplier),
            () => new TrafficModel(new Network(model.Network.Nodes, model.Network.Links.Select(Reweigh)), model.Demand),
            reweighted => 400L * reweighted.Network.Links.Length
        );
    }
}
