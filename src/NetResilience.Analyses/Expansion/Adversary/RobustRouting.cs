using Google.OrTools.LinearSolver;
using NetResilience.Analyses.Expansion.Flow;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>
/// An upper bound for the block model. Traffic that may reroute does no worse than one fixed routing,
/// and an LP finds the routing whose own worst case is least: with μ the price of a step, it minimises
/// μ × steps + Σ max(time at the least loss, time at the most − μ × the steps between).
/// </summary>
internal sealed class RobustRouting : IDisposable
{
    private readonly TrafficModel _model;
    private readonly double[] _added;
    private readonly LinearProgram _program;
    private readonly RouteProgram _routes;
    private readonly Variable _stepPrice;
    private readonly Variable[][] _spared;
    private readonly (Variable[] Blocks, Constraint Excess)?[] _hit;

    public RobustRouting(Threat threat, double[] added, WorkContext context)
    {
        (_model, _added) = (context.Model, added);
        Route[] known = BlockLevel.UndamagedDetours(context, threat.Settings.UnservedCost);
        _program = new LinearProgram("the upper bound", rescale: true, context.Cancellation);
        _routes = new RouteProgram(_model, _program, threat.Settings.UnservedCost, known);
        _stepPrice = _program.AddVariable(0, double.PositiveInfinity, 0);
        _spared =
        [
            .. _model.Network.Links.Select(
                (link, index) =>
                    Blocks.Add(_program, _routes.LinkRows[index], link.Delay.FreeFlowTime, _model.FixedCost(link))
            ),
        ];
        _hit =
        [
            .. _model.Network.Links.Select(
                (link, index) =>
                    threat.Most[index] > threat.Least[index]
                        ? AddHit(_spared[index], link.Delay.FreeFlowTime)
                        : default((Variable[], Constraint)?)
            ),
        ];
    }

    /// <summary>The bound is worked out from the flows alone, so it does not rest on the solver's tolerances.</summary>
    /// <param name="threat">The first one, or a part of it.</param>
    /// <returns>With the bound, the chance that the adversary's best reply hits each link, and the time that this would add.</returns>
    public (double Ceiling, double[] Chances, double[] Harms) Solve(Threat threat)
    {
        double Capacity(int link, int lost) => threat.Capacity(_model.Network, link, _added[link], lost);
        double Time(int link, int lost) =>
            Blocks.Time(_model.Network.Links[link].Delay.FreeFlowTime, _routes.Flows[link], Capacity(link, lost));
        _program.SetCost(_stepPrice, threat.Limit - Threat.Total(threat.Least));
        for (int link = 0; link < _spared.Length; link++)
        {
            Blocks.SetCapacity(_spared[link], Capacity(link, threat.Least[link]));
            if (_hit[link] is not var (blocks, excess))
                continue;
            Blocks.SetCapacity(blocks, Capacity(link, threat.Most[link]));
            excess.SetCoefficient(_stepPrice, threat.Most[link] - threat.Least[link]);
        }

        _routes.Solve();
        return (
            threat.Ceiling(Time) + BlockLevel.OtherCosts(_model, _routes, threat.Settings.UnservedCost),
            [.. _hit.Select(hit => Math.Clamp(hit?.Excess.DualValue() ?? 0, 0, 1))],
            [.. threat.Most.Select((most, link) => Time(link, most) - Time(link, threat.Least[link]))]
        );
    }

    public void Dispose() => _program.Dispose();

    // A second set of blocks carries the same flow at the smaller capacity.
    private (Variable[], Constraint) AddHit(Variable[] spared, double freeFlowTime)
    {
        Constraint sameFlow = _program.AddRow(0, 0),
            excess = _program.AddRow(0, double.PositiveInfinity);
        Variable[] blocks = Blocks.Add(_program, sameFlow, 0, 0);
        excess.SetCoefficient(_program.AddVariable(0, double.PositiveInfinity, 1), 1);
        for (int block = 0; block < blocks.Length; block++)
        {
            sameFlow.SetCoefficient(spared[block], -1);
            excess.SetCoefficient(spared[block], Blocks.Factors[block] * freeFlowTime);
            excess.SetCoefficient(blocks[block], -Blocks.Factors[block] * freeFlowTime);
        }

        return (blocks, excess);
    }
}
