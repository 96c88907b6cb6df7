using Google.OrTools.LinearSolver;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Flow;

/// <summary>
/// The system optimum on piecewise-linear travel times. Each solution is checked against the dual bound of its own
/// prices.
/// </summary>
internal sealed class PiecewiseLinearLowerLevel : ILowerLevel
{
    private const double LargestGap = 1e-8;

    private readonly TrafficModel _model;
    private readonly LinearProgram _program;
    private readonly RouteProgram _routes;
    private readonly Variable[][] _blocks;
    private double[]? _capacities;
    private DualBound? _dualBound;

    private PiecewiseLinearLowerLevel(WorkContext context, double unservedCost, Route[] known)
    {
        _model = context.Model;
        _program = new LinearProgram("the traffic flows", rescale: false, context.Cancellation);
        _routes = new RouteProgram(_model, _program, unservedCost, known);
        _blocks = _routes.AddLinkBlocks();
    }

    public static PiecewiseLinearLowerLevel Of(WorkContext context, double unservedCost) =>
        new(context, unservedCost, UndamagedDetours(context, unservedCost));

    /// <summary>The routes that every program begins with. They depend on the model alone.</summary>
    public static Route[] UndamagedDetours(WorkContext context, double unservedCost) =>
        context.Cached<Route[]>(
            (nameof(PiecewiseLinearLowerLevel), unservedCost),
            () => FindUndamagedDetours(context, unservedCost),
            routes => routes.Sum(route => 64 + 4L * route.Links.Length)
        );

    public Traffic Solve(double[] capacities)
    {
        SetCapacities(capacities);
        _routes.Solve();

        double time = 0;
        double[] values = new double[capacities.Length];
        for (int link = 0; link < values.Length; link++)
        {
            time += LinkTime(link, _routes.Flows[link], capacities[link]);
            values[link] = CapacityValue(link);
        }

        double objective = time + _routes.OtherCosts();
        _dualBound = new DualBound(_routes.CheapestTotal, values);
        CheckDualityGap(objective, _dualBound.At(capacities));
        return new Traffic(objective, time, _routes.UnservedDemand, [.. _routes.Flows], values);
    }

    public DualBound DualBoundAt(double[] capacities)
    {
        if (!capacities.AsSpan().SequenceEqual(_capacities) || _dualBound is null)
            Solve(capacities);
        return _dualBound!;
    }

    public double LinkTime(int link, double flow, double capacity) =>
        PiecewiseLinearTime.Time(_model.Network.Links[link].Delay.FreeFlowTime, flow, capacity);

    public void Dispose() => _program.Dispose();

    private static Route[] FindUndamagedDetours(WorkContext context, double unservedCost)
    {
        using var level = new PiecewiseLinearLowerLevel(context, unservedCost, []);
        level.Solve(context.Model.Network.Capacities());
        return [.. level._routes.UsedDetours];
    }

    private void SetCapacities(double[] capacities)
    {
        for (int link = 0; link < capacities.Length; link++)
        {
            if (capacities[link] != _capacities?[link])
                PiecewiseLinearTime.SetCapacity(_blocks[link], capacities[link]);
        }

        _capacities = capacities;
    }

    private double CapacityValue(int index)
    {
        Link link = _model.Network.Links[index];
        double price = _routes.Prices[index];
        double fixedCost = _model.FixedCost(link);
        bool isCongested = !link.IsClosed && price > link.Delay.FreeFlowTime + fixedCost;
        return isCongested ? PiecewiseLinearTime.CapacityValue(link.Delay.FreeFlowTime, price - fixedCost) : 0;
    }

    private void CheckDualityGap(double primal, double dual)
    {
        if (Math.Abs(primal - dual) <= LargestGap * primal)
            return;
        throw _program.Failure(
            FormattableString.Invariant($"its flows cost {primal:G10}, but its duals prove only {dual:G10}")
        );
    }
}
