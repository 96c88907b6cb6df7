using Google.OrTools.LinearSolver;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Flow;

/// <summary>The block-linear system optimum. Each answer is checked against the Lagrangian bound of its own prices.</summary>
internal sealed class BlockLevel : ILowerLevel
{
    private const double LargestGap = 1e-8;

    private readonly TrafficModel _model;
    private readonly double _homeCost;
    private readonly LinearProgram _program;
    private readonly RouteProgram _routes;
    private readonly Variable[][] _blocks;
    private double[]? _capacities;
    private Underestimate? _underestimate;

    private BlockLevel(WorkContext context, double homeCost, Route[] known)
    {
        (_model, _homeCost) = (context.Model, homeCost);
        _program = new LinearProgram("the traffic flows", rescale: false, context.Cancellation);
        _routes = new RouteProgram(_model, _program, homeCost, known);
        _blocks =
        [
            .. _model.Network.Links.Select(
                (link, index) =>
                    Blocks.Add(_program, _routes.LinkRows[index], link.Delay.FreeFlowTime, _model.FixedCost(link))
            ),
        ];
    }

    public static BlockLevel Of(WorkContext context, double homeCost) =>
        new(context, homeCost, UndamagedDetours(context, homeCost));

    /// <summary>The routes that every program begins with. They depend on the model alone.</summary>
    public static Route[] UndamagedDetours(WorkContext context, double homeCost) =>
        context.Cached<Route[]>(
            (nameof(BlockLevel), homeCost),
            () =>
            {
                using var level = new BlockLevel(context, homeCost, []);
                level.Solve(context.Model.Network.Capacities());
                return [.. level._routes.UsedDetours];
            },
            routes => routes.Sum(route => 64 + 4L * route.Links.Length)
        );

    /// <summary>The part of the objective that capacities do not change: tolls, distance and unserved trips.</summary>
    public static double OtherCosts(TrafficModel model, RouteProgram routes, double homeCost) =>
        routes.Flows.Select((flow, link) => flow * model.FixedCost(model.Network.Links[link])).Sum()
        + (double.IsFinite(homeCost) ? homeCost * routes.UnservedDemand : 0);

    public Traffic Solve(double[] capacities)
    {
        for (int link = 0; link < capacities.Length; link++)
        {
            if (capacities[link] != _capacities?[link])
                Blocks.SetCapacity(_blocks[link], capacities[link]);
        }

        _capacities = capacities;
        _routes.Solve();
        double time = 0;
        double[] values = new double[capacities.Length];
        for (int index = 0; index < values.Length; index++)
        {
            Link link = _model.Network.Links[index];
            time += LinkTime(index, _routes.Flows[index], capacities[index]);
            if (!link.IsClosed && _routes.Prices[index] > link.Delay.FreeFlowTime + _model.FixedCost(link))
            {
                values[index] = Blocks.CapacityValue(
                    link.Delay.FreeFlowTime,
                    _routes.Prices[index] - _model.FixedCost(link)
                );
            }
        }

        double objective = time + OtherCosts(_model, _routes, _homeCost);
        _underestimate = new Underestimate(_routes.CheapestTotal, values);
        return Math.Abs(objective - _underestimate.At(capacities)) <= LargestGap * objective
            ? new Traffic(objective, time, _routes.UnservedDemand, [.. _routes.Flows], values)
            : throw _program.Failure(
                FormattableString.Invariant(
                    $"its flows cost {objective:G10}, but its duals prove only {_underestimate.At(capacities):G10}"
                )
            );
    }

    public Underestimate UnderestimateAt(double[] capacities)
    {
        if (!capacities.AsSpan().SequenceEqual(_capacities) || _underestimate is null)
            Solve(capacities);
        return _underestimate!;
    }

    public double LinkTime(int link, double flow, double capacity) =>
        Blocks.Time(_model.Network.Links[link].Delay.FreeFlowTime, flow, capacity);

    public void Dispose() => _program.Dispose();
}
