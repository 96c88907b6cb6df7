using MemoryPack;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <param name="Elasticity">Zero for fixed demand.</param>
[MemoryPackable]
internal sealed partial record DemandSettings(SolveSettings Solve, double Elasticity)
{
    /// <summary>True if every trip that has a route travels.</summary>
    [MemoryPackIgnore]
    public bool IsFixed => Elasticity == 0 && !Solve.PricesUnservedTrips;
}

[MemoryPackable]
internal sealed partial record SolvedPlan(Plan Plan, double Cost, PlanOutcome Outcome);

/// <summary>Solves the plans of one task, each from the one before and the first from the undamaged equilibrium.</summary>
internal sealed class PlanSolver
{
    private readonly WorkContext _context;
    private readonly DemandSettings _settings;
    private readonly RepairSpace _space;
    private readonly EquilibriumSolver _solver;
    private readonly double[] _capacities,
        _referenceCosts;
    private readonly double _cutOffPrice,
        _referenceGap;
    private WarmStart _start;

    public PlanSolver(WorkContext context, DemandSettings settings, RepairSpace space)
    {
        var reference = Baseline.Of(context, new SolveSettings(Math.Min(settings.Solve.Gap, StoppingRule.DefaultGap)));
        (_context, _settings, _space, _capacities) = (context, settings, space, context.Model.Network.Capacities());
        (_referenceCosts, _start) = (reference.PairCosts, reference.Start);
        _referenceGap = settings.Elasticity == 0 ? 0 : reference.Summary.RelativeGap;
        _cutOffPrice = Baseline.UsualUnservedCost(reference.LongestTrip);
        _solver = new EquilibriumSolver(
            context.Model,
            settings.Solve.Behaviour() with
            {
                ElasticDemand =
                    settings.Elasticity == 0 ? null : new ElasticDemand(settings.Elasticity, [.. _referenceCosts]),
            }
        );
    }

    /// <summary>Of the last solve.</summary>
    public ReadOnlySpan<double> Flows => _solver.Flows;

    /// <summary>Of the last solve.</summary>
    public ReadOnlySpan<double> Capacities => _capacities;

    public PlanOutcome Solve(Plan plan)
    {
        SolveSummary summary = SolveTo(plan, _settings.Solve.Gap);
        (double meanRatio, double minRatio) = TimeRatios();
        double loss = 0;
        for (int pair = 0; pair < _referenceCosts.Length; pair++)
        {
            loss +=
                _context.Model.Demand.Pairs[pair].Volume
                * (Burden(pair, _solver.PairCosts[pair]) - Burden(pair, _referenceCosts[pair]));
        }

        return new PlanOutcome(
            summary.UnservedDemand,
            summary.CutOffDemand,
            summary.TotalTravelTime,
            meanRatio,
            minRatio,
            loss,
            Math.Max(summary.RelativeGap, _referenceGap)
        );
    }

    public SolveSummary SolveTo(Plan plan, double gap)
    {
        SolveSummary summary = _solver.Solve(
            _space.Apply(plan, _capacities),
            new StoppingRule(gap),
            _start,
            _context.Cancellation
        );
        _start = _solver.SaveWarmStart();
        return summary;
    }

    public ZonedEquilibrium SolveInFull(Plan plan)
    {
        SolveSummary summary = SolveTo(plan, _settings.Solve.Gap);
        double[] from = new double[_context.Model.Network.Nodes.Length],
            to = new double[from.Length];
        for (int pair = 0; pair < _referenceCosts.Length; pair++)
        {
            from[_context.Model.Demand.Pairs[pair].Origin] += _solver.UnservedDemand(pair);
            to[_context.Model.Demand.Pairs[pair].Destination] += _solver.UnservedDemand(pair);
        }

        return new ZonedEquilibrium(new AssignResult(summary, [.. Flows], [.. _capacities]), [.. from], [.. to]);
    }

    // The integral from 0 to the cost of the share of the pair's trips that travel. Its rise is the loss of surplus of one trip.
    private double Burden(int pair, double cost)
    {
        (double reference, double elasticity) = (_referenceCosts[pair], _settings.Elasticity);
        cost = Math.Min(cost, _settings.Solve.UnservedCost);
        if (elasticity == 0 || reference is 0 or double.PositiveInfinity)
            return double.IsFinite(cost) ? cost : _cutOffPrice;
        if (cost <= reference)
            return cost;

        // The series keeps the digits that exp(x) − 1 loses near 0.
        double exponent = elasticity * (cost / reference - 1);
        double lessOne =
            exponent > -1e-5 ? exponent * (1 + exponent / 2)
            : exponent < -50 ? -1
            : PortableMath.Exp(exponent) - 1;
        return reference + reference * lessOne / elasticity;
    }

    private (double Mean, double Min) TimeRatios()
    {
        (double sum, double least, int count) = (0, 1, 0);
        for (int index = 0; index < _capacities.Length; index++)
        {
            Link link = _context.Model.Network.Links[index];
            if (link.IsClosed && _capacities[index] == 0)
                continue;
            double ratio =
                _capacities[index] == 0 ? 0
                : link.Delay.TravelTime(Flows[index], _capacities[index]) is > 0 and double time
                    ? link.Delay.FreeFlowTime / time
                : 1;
            (sum, least, count) = (sum + ratio, Math.Min(least, ratio), count + 1);
        }

        return (count == 0 ? 1 : sum / count, least);
    }
}
