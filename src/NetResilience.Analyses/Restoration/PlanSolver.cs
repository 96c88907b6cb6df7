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

/// <summary>
/// Solves the plans of one task, each from the one before and the first from the undamaged equilibrium.
/// </summary>
internal sealed class PlanSolver
{
    private readonly WorkContext _context;
    private readonly DemandSettings _settings;
    private readonly RepairSpace _space;
    private readonly EquilibriumSolver _solver;
    private readonly double[] _capacities;
    private readonly double[] _referenceCosts;
    private readonly double _cutOffPrice;
    private readonly double _referenceGap;
    private WarmStart _start;

    public PlanSolver(WorkContext context, DemandSettings settings, RepairSpace space)
    {
        var reference = Baseline.Of(context, new SolveSettings(Math.Min(settings.Solve.Gap, StoppingRule.DefaultGap)));
        _context = context;
        _settings = settings;
        _space = space;
        _capacities = context.Model.Network.Capacities();
        _referenceCosts = reference.PairCosts;
        _start = reference.Start;
        _referenceGap = settings.Elasticity == 0 ? 0 : reference.Summary.RelativeGap;
        _cutOffPrice = Baseline.UsualUnservedCost(reference.LongestTrip);
        TravelBehaviour Behaviour() =>
            settings.Solve.Behaviour() with
            {
                ElasticDemand =
                    settings.Elasticity == 0 ? null : new ElasticDemand(settings.Elasticity, [.. _referenceCosts]),
            };
        _solver = context.Borrow(settings, () => new EquilibriumSolver(context.Model, Behaviour()));
    }

    /// <summary>Of the last solve.</summary>
    public ReadOnlySpan<double> Flows => _solver.Flows;

    /// <summary>Of the last solve.</summary>
    public ReadOnlySpan<double> Capacities => _capacities;

    public PlanOutcome Solve(Plan plan) => OutcomeOf(SolveTo(plan, _settings.Solve.Gap));

    /// <summary>Solves the plan, and gives its route flows.</summary>
    public WarmStart StartAt(Plan plan)
    {
        SolveTo(plan, _settings.Solve.Gap);
        return _start;
    }

    /// <summary>Leaves the start of the next solve as it is.</summary>
    public PlanOutcome SolveFrom(WarmStart start, Plan plan) =>
        OutcomeOf(_solver.Solve(_space.Apply(plan, _capacities), _settings.Solve.Rule(), start, _context.Cancellation));

    private PlanOutcome OutcomeOf(SolveSummary summary)
    {
        (double meanRatio, double minRatio) = TimeRatios();
        double loss = 0;
        for (int pair = 0; pair < _referenceCosts.Length; pair++)
        {
            double lossPerTrip =
                DemandIntegral(pair, _solver.PairCosts[pair]) - DemandIntegral(pair, _referenceCosts[pair]);
            loss += _context.Model.Demand.Pairs[pair].Volume * lossPerTrip;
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
        double[] from = new double[_context.Model.Network.Nodes.Length];
        double[] to = new double[from.Length];
        for (int pair = 0; pair < _referenceCosts.Length; pair++)
        {
            from[_context.Model.Demand.Pairs[pair].Origin] += _solver.UnservedDemand(pair);
            to[_context.Model.Demand.Pairs[pair].Destination] += _solver.UnservedDemand(pair);
        }

        return new ZonedEquilibrium(new AssignResult(summary, [.. Flows], [.. _capacities]), [.. from], [.. to]);
    }

    // The share of the OD pair's trips that travel, integrated from a cost of 0 to this one. Its rise is the consumer
    // surplus that one trip loses.
    private double DemandIntegral(int pair, double cost)
    {
        double reference = _referenceCosts[pair];
        double elasticity = _settings.Elasticity;
        cost = Math.Min(cost, _settings.Solve.UnservedCost);
        if (elasticity == 0 || reference is 0 or double.PositiveInfinity)
            return double.IsFinite(cost) ? cost : _cutOffPrice;
        if (cost <= reference)
            return cost;

        double exponent = elasticity * (cost / reference - 1);
        return reference + reference * ExpMinusOne(exponent) / elasticity;
    }

    // For x ≤ 0. The series keeps the digits that exp(x) − 1 loses near 0.
    private static double ExpMinusOne(double x) =>
        x switch
        {
            > -1e-5 => x * (1 + x / 2),
            < -50 => -1,
            _ => PortableMath.Exp(x) - 1,
        };

    // Free-flow time / travel time; 0 for a closed link.
    private static double TimeRatio(DelayFunction delay, double flow, double capacity)
    {
        if (capacity == 0)
            return 0;
        double time = delay.TravelTime(flow, capacity);
        return time > 0 ? delay.FreeFlowTime / time : 1;
    }

    private (double Mean, double Min) TimeRatios()
    {
        double sum = 0;
        double least = 1;
        int count = 0;
        for (int index = 0; index < _capacities.Length; index++)
        {
            Link link = _context.Model.Network.Links[index];
            if (link.IsClosed && _capacities[index] == 0)
                continue;
            double ratio = TimeRatio(link.Delay, Flows[index], _capacities[index]);
            sum += ratio;
            least = Math.Min(least, ratio);
            count++;
        }

        return (count == 0 ? 1 : sum / count, least);
    }
}
