using System.Runtime.CompilerServices;
using NetResilience.Networks;

namespace NetResilience.Assignment.Equilibration;

/// <summary>
/// Flow, cost and the slope of cost on every link. Where trips may stay home, each pair has one more
/// link, after the real ones, that stands for doing so.
/// </summary>
/// <remarks>
/// A home link's flow is minus the trips that travel. It rises with each trip that stays home, like
/// any flow, and keeps its precision when almost all of them do, which is where its cost is steep.
/// </remarks>
internal sealed class LinkState
{
    // Below this share of the full demand, the inverse demand function follows its tangent, and so stays finite.
    private const double LeastServedShare = 1e-9;

    // Below a power of 1 the slope is infinite at no flow; it is taken at this load instead.
    private const double LeastLoad = 1e-150;

    // Costs are capped far below overflow, so that an overloaded link never looks closed.
    private const double GreatestCost = 1e100;

    private readonly Curve[] _curves;
    private readonly TrafficModel _model;
    private readonly Objective _objective;

    public LinkState(TrafficModel model, TravelBehaviour behaviour)
    {
        (_model, _objective) = (model, behaviour.Objective);
        RealCount = model.Network.Links.Length;
        HasHomeLinks = behaviour.UnservedCost is not null || behaviour.ElasticDemand is not null;
        int count = RealCount + (HasHomeLinks ? model.Demand.Pairs.Length : 0);
        (Flow, Cost, Slope, _curves) = (new double[count], new double[count], new double[count], new Curve[count]);
        for (int link = RealCount; link < count; link++)
            _curves[link] = HomeCurve(behaviour, link - RealCount, model.Demand.Pairs[link - RealCount].Volume);
    }

    private enum Shape
    {
        /// <summary>Base.</summary>
        Constant,

        /// <summary>Base + Scale × load⁴, where load is flow × PerUnit.</summary>
        Quartic,

        /// <summary>Base + Scale × load^Power.</summary>
        Power,

        /// <summary>The inverse demand function Base − Scale × ln(−flow × PerUnit), capped at Ceiling.</summary>
        InverseDemand,
    }

    public int RealCount { get; }

    public bool HasHomeLinks { get; }

    public double[] Flow { get; }

    /// <summary>What a driver is charged: infinite if the link is closed, marginal under a system optimum.</summary>
    public double[] Cost { get; }

    public double[] Slope { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsConstant(int link) => _curves.At(link).Shape == Shape.Constant;

    /// <summary>True also of a home link that this behaviour does not have.</summary>
    public bool IsClosed(int link) => link >= _curves.Length || double.IsPositiveInfinity(_curves.At(link).Base);

    public void SetCapacities(ReadOnlySpan<double> capacities)
    {
        for (int index = 0; index < RealCount; index++)
        {
            Link link = _model.Network.Links[index];
            DelayFunction delay = _objective == Objective.SystemOptimum ? link.Delay.Marginal() : link.Delay;
            double fixedCost = _model.FixedCost(link);
            _curves[index] = capacities[index] == 0 ? new Curve(Shape.Constant, double.PositiveInfinity)
                : delay.DelayAtCapacity == 0 || delay.Power == 0 ? new Curve(Shape.Constant, delay.TravelTime(0, 1) + fixedCost)
                : new Curve(delay.Power == 4 ? Shape.Quartic : Shape.Power, delay.FreeFlowTime + fixedCost, delay.DelayAtCapacity, Math.Min(1 / capacities[index], GreatestCost), delay.Power);
        }
    }

    /// <summary>The sum over the real links of the integral of cost up to their flow.</summary>
    public double CostIntegral()
    {
        double sum = 0;
        for (int link = 0; link < RealCount; link++)
        {
            ref Curve curve = ref _curves.At(link);
            if (Flow.At(link) > 0)
                sum += Flow.At(link) * (curve.Base + (Cost.At(link) - curve.Base) / (curve.Power + 1));
        }

        return sum;
    }

    /// <summary>Brings the cost and slope of the first <paramref name="count"/> links up to date with their flow.</summary>
    public void RefreshFirst(int count)
    {
        for (int link = 0; link < count; link++)
            SetFlow(link, Flow.At(link));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetFlow(int link, double flow)
    {
        ref Curve curve = ref _curves.At(link);
        Flow.At(link) = flow;
        if (curve.Shape == Shape.Quartic)
        {
            double load = flow * curve.PerUnit;
            double delayPerLoad = curve.Scale * load * (load * load);
            Cost.At(link) = double.MinNative(curve.Base + delayPerLoad * load, GreatestCost);
            Slope.At(link) = double.MinNative(Math.Abs(4 * curve.PerUnit * delayPerLoad), GreatestCost);
        }
        else
        {
            (Cost.At(link), Slope.At(link)) = Evaluate(in curve, flow);
        }
    }

    private static (double Cost, double Slope) Evaluate(in Curve curve, double flow)
    {
        if (curve.Shape == Shape.Constant)
            return (curve.Base, 0);
        if (curve.Shape == Shape.Power)
        {
            double load = double.MaxNative(flow * curve.PerUnit, LeastLoad);
            double delayPerLoad = curve.Scale * PortableMath.Pow(load, curve.Power - 1);
            return (
                flow > 0 ? double.MinNative(curve.Base + delayPerLoad * load, GreatestCost) : curve.Base,
                double.MinNative(curve.Power * curve.PerUnit * delayPerLoad, GreatestCost));
        }

        double share = -flow * curve.PerUnit;
        double touching = double.MaxNative(share, LeastServedShare);
        double cost = curve.Base - curve.Scale * (PortableMath.Log(touching) + (share - touching) / touching);
        return cost < curve.Ceiling ? (cost, curve.Scale * curve.PerUnit / touching) : (curve.Ceiling, 0);
    }

    private static Curve HomeCurve(TravelBehaviour behaviour, int pair, double volume)
    {
        double ceiling = behaviour.UnservedCost ?? double.PositiveInfinity;
        if (behaviour.ElasticDemand is not { } elastic || elastic.ReferenceCosts[pair] is 0 or double.PositiveInfinity)
            return new Curve(Shape.Constant, ceiling);
        double reference = elastic.ReferenceCosts[pair];
        return new Curve(Shape.InverseDemand, reference, reference / -elastic.Elasticity, 1 / volume, Ceiling: ceiling);
    }

    private readonly record struct Curve(Shape Shape, double Base, double Scale = 0, double PerUnit = 0, double Power = 0, double Ceiling = 0);
}
