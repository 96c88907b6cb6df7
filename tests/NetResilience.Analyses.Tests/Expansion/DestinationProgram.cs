using Google.OrTools.LinearSolver;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests.Expansion;

/// <summary>
/// The lower level as the paper writes it, with a flow for every link and destination. It shares no code with the
/// product.
/// </summary>
internal sealed class DestinationProgram : IDisposable
{
    private readonly Solver _solver = Solver.CreateSolver("GLOP");
    private readonly Variable[][] _blocks;

    /// <param name="unservedCost">Without it, every trip must have a route.</param>
    public DestinationProgram(TrafficModel model, double? unservedCost = null)
    {
        Network network = model.Network;
        Constraint[] totals = [.. network.Links.Select(_ => _solver.MakeConstraint(0, 0))];
        _blocks =
        [
            .. network.Links.Select(
                (link, index) =>
                    ((double[])[1, 5, 32.8, 118.15])
                        .Select(factor =>
                            Add(
                                factor * link.Delay.FreeFlowTime + model.FixedCost(link),
                                double.PositiveInfinity,
                                (totals[index], 1)
                            )
                        )
                        .ToArray()
            ),
        ];
        foreach (IGrouping<int, TripPair> bound in model.Demand.Pairs.GroupBy(pair => pair.Destination))
        {
            Constraint[] balances = [.. network.Nodes.Select(_ => _solver.MakeConstraint(0, 0))];
            balances[bound.Key].SetBounds(double.NegativeInfinity, double.PositiveInfinity);
            foreach (TripPair pair in bound)
            {
                balances[pair.Origin].SetBounds(pair.Volume, pair.Volume);
                if (unservedCost is { } cost)
                    Add(cost, pair.Volume, (balances[pair.Origin], 1));
            }

            foreach ((int index, Link link) in network.Links.Index())
            {
                if (
                    !link.IsClosed
                    && link.From != link.To
                    && (link.To == bound.Key || network.Nodes[link.To].AllowsThroughTraffic)
                )
                {
                    Add(
                        0,
                        double.PositiveInfinity,
                        (totals[index], -1),
                        (balances[link.From], 1),
                        (balances[link.To], -1)
                    );
                }
            }
        }
    }

    public double Solve(IReadOnlyList<double> capacities)
    {
        for (int link = 0; link < _blocks.Length; link++)
            Array.ForEach(_blocks[link][..3], block => block.SetUb(capacities[link]));
        Assert.Equal(Solver.ResultStatus.OPTIMAL, _solver.Solve());
        return _solver.Objective().Value();
    }

    public void Dispose() => _solver.Dispose();

    private Variable Add(double cost, double most, params (Constraint Row, double Coefficient)[] entries)
    {
        Variable variable = _solver.MakeNumVar(0, most, "");
        _solver.Objective().SetCoefficient(variable, cost);
        foreach ((Constraint row, double coefficient) in entries)
            row.SetCoefficient(variable, coefficient);
        return variable;
    }
}
