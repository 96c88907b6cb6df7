using Google.OrTools.LinearSolver;
using NetResilience.Analyses.Expansion.Flow;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>
/// An upper bound for the piecewise-linear model. Traffic that may reroute does no worse than one fixed routing,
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

    // By link, the blocks at its least loss; and at its greatest, where that is another.
    private readonly Variable[][] _atMinLoss;
    private readonly MaxLossBlocks?[] _atMaxLoss;

    public RobustRouting(AdversaryProblem adversary, double[] added, WorkContext context)
    {
        _model = context.Model;
        _added = added;
        Route[] known = PiecewiseLinearLowerLevel.UndamagedDetours(context, adversary.Settings.UnservedCost);
        _program = new LinearProgram("the upper bound", rescale: true, context.Cancellation);
        _routes = new RouteProgram(_model, _program, adversary.Settings.UnservedCost, known);
        _stepPrice = _program.AddVariable(0, double.PositiveInfinity, 0);
        _atMinLoss = _routes.AddLinkBlocks();
        _atMaxLoss = new MaxLossBlocks?[_atMinLoss.Length];
        foreach (int link in adversary.FreeLinks())
            _atMaxLoss[link] = AddMaxLossBlocks(_atMinLoss[link], _model.Network.Links[link].Delay.FreeFlowTime);
    }

    /// <summary>The bound is worked out from the flows alone, so it does not rest on the solver's tolerances.</summary>
    /// <param name="adversary">The constructor's, or a restriction of it.</param>
    /// <returns>
    /// The bound; and by link, the chance that the adversary's best mixed reply disrupts it, and the time that this
    /// would add.
    /// </returns>
    public (double UpperBound, double[] Chances, double[] AddedTimes) Solve(AdversaryProblem adversary)
    {
        SetLosses(adversary);
        _routes.Solve();

        double Time(int link, int lost)
        {
            double freeFlowTime = _model.Network.Links[link].Delay.FreeFlowTime;
            return PiecewiseLinearTime.Time(freeFlowTime, _routes.Flows[link], Capacity(adversary, link, lost));
        }

        double upperBound = adversary.UpperBound(Time) + _routes.OtherCosts();
        double[] chances = [.. _atMaxLoss.Select(blocks => Math.Clamp(blocks?.Excess.DualValue() ?? 0, 0, 1))];
        double[] addedTimes =
        [
            .. adversary.MaxLost.Select((most, link) => Time(link, most) - Time(link, adversary.MinLost[link])),
        ];
        return (upperBound, chances, addedTimes);
    }

    public void Dispose() => _program.Dispose();

    private double Capacity(AdversaryProblem adversary, int link, int lost) =>
        adversary.Capacity(_model.Network, link, _added[link], lost);

    private void SetLosses(AdversaryProblem adversary)
    {
        _program.SetCost(_stepPrice, adversary.SpareSteps());
        for (int link = 0; link < _atMinLoss.Length; link++)
        {
            PiecewiseLinearTime.SetCapacity(_atMinLoss[link], Capacity(adversary, link, adversary.MinLost[link]));
            if (_atMaxLoss[link] is { } atMaxLoss)
            {
                PiecewiseLinearTime.SetCapacity(atMaxLoss.Blocks, Capacity(adversary, link, adversary.MaxLost[link]));
                atMaxLoss.Excess.SetCoefficient(_stepPrice, adversary.Range(link));
            }
        }
    }

    private MaxLossBlocks AddMaxLossBlocks(Variable[] atMinLoss, double freeFlowTime)
    {
        Constraint sameFlow = _program.AddRow(0, 0);
        Constraint excess = _program.AddRow(0, double.PositiveInfinity);
        Variable[] blocks = PiecewiseLinearTime.Add(_program, sameFlow, 0, 0);
        Variable excessTime = _program.AddVariable(0, double.PositiveInfinity, 1);
        excess.SetCoefficient(excessTime, 1);
        for (int block = 0; block < blocks.Length; block++)
        {
            double time = PiecewiseLinearTime.Factors[block] * freeFlowTime;
            sameFlow.SetCoefficient(atMinLoss[block], -1);
            excess.SetCoefficient(atMinLoss[block], time);
            excess.SetCoefficient(blocks[block], -time);
        }

        return new MaxLossBlocks(blocks, excess);
    }

    /// <summary>A second set of blocks, which carries a link's flow at its smallest capacity.</summary>
    /// <param name="Excess">Charges the time that they add beyond the price of the steps.</param>
    private sealed record MaxLossBlocks(Variable[] Blocks, Constraint Excess);
}
