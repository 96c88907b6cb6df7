using System.Runtime.CompilerServices;
using NetResilience.Networks;

namespace NetResilience.Assignment.Costs;

/// <summary>A link's cost as a function of its flow. The default is a free link.</summary>
internal readonly struct CostCurve
{
    // Below this share of the full demand, the inverse demand function follows its tangent, and so stays finite.
    private const double LeastServedShare = 1e-9;

    // Below a power of 1 the slope is infinite at no flow; it is taken at this load instead.
    private const double LeastLoad = 1e-150;

    // Costs are capped far below overflow, so that an overloaded link never looks closed.
    private const double GreatestCost = 1e100;

    private readonly Shape _shape;
    private readonly double _base;
    private readonly double _scale;
    private readonly double _perUnit;
    private readonly double _power;
    private readonly double _ceiling;

    private CostCurve(
        Shape shape,
        double baseCost,
        double scale = 0,
        double perUnit = 0,
        double power = 0,
        double ceiling = 0
    )
    {
        _shape = shape;
        _base = baseCost;
        _scale = scale;
        _perUnit = perUnit;
        _power = power;
        _ceiling = ceiling;
    }

    private enum Shape
    {
        /// <summary>base.</summary>
        Constant,

        /// <summary>base + scale × load⁴, where load is flow × perUnit.</summary>
        Quartic,

        /// <summary>base + scale × load^power.</summary>
        Power,

        /// <summary>base − scale × ln(−flow × perUnit), capped at ceiling.</summary>
        InverseDemand,
    }

    public bool IsConstant => _shape == Shape.Constant;

    /// <summary>True if <see cref="At"/> is slow enough to be worth skipping when the flow has not changed.</summary>
    public bool IsSlow => _shape > Shape.Quartic;

    /// <param name="cost">Infinite for a closed link.</param>
    public static CostCurve Constant(double cost) => new(Shape.Constant, cost);

    public static CostCurve OfRoad(DelayFunction delay, double fixedCost, double capacity)
    {
        if (capacity == 0)
            return Constant(double.PositiveInfinity);
        if (delay.DelayAtCapacity == 0 || delay.Power == 0)
            return Constant(delay.FreeFlowTime + delay.DelayAtCapacity + fixedCost);
        return new CostCurve(
            delay.Power == 4 ? Shape.Quartic : Shape.Power,
            baseCost: delay.FreeFlowTime + fixedCost,
            scale: delay.DelayAtCapacity,
            perUnit: Math.Min(1 / capacity, GreatestCost),
            power: delay.Power
        );
    }

    /// <summary>The inverse demand function, for a dummy link, whose flow is minus the served trips.</summary>
    public static CostCurve OfInverseDemand(double referenceCost, double elasticity, double volume, double ceiling) =>
        new(Shape.InverseDemand, referenceCost, referenceCost / -elasticity, 1 / volume, ceiling: ceiling);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Cost, double Slope) At(double flow)
    {
        if (_shape > Shape.Quartic)
            return _shape == Shape.Power ? PowerAt(flow) : InverseDemandAt(flow);

        // A constant is the quartic of scale 0, which spares a branch that is hard to predict.
        double load = flow * _perUnit;
        double delayPerLoad = _scale * load * (load * load);
        double cost = _base + double.MinNative(delayPerLoad * load, GreatestCost);
        return (cost, double.MinNative(Math.Abs(4 * _perUnit * delayPerLoad), GreatestCost));
    }

    /// <summary>The integral of a road's cost up to a flow at which it costs <paramref name="cost"/>.</summary>
    public double Integral(double flow, double cost) => flow * (_base + (cost - _base) / (_power + 1));

    private (double Cost, double Slope) PowerAt(double flow)
    {
        double load = double.MaxNative(flow * _perUnit, LeastLoad);
        double delayPerLoad = _scale * PortableMath.Pow(load, _power - 1);
        double cost = flow > 0 ? double.MinNative(_base + delayPerLoad * load, GreatestCost) : _base;
        double slope = double.MinNative(_power * _perUnit * delayPerLoad, GreatestCost);
        return (cost, slope);
    }

    private (double Cost, double Slope) InverseDemandAt(double flow)
    {
        double share = -flow * _perUnit;
        double tangentAt = double.MaxNative(share, LeastServedShare);
        double cost = _base - _scale * (PortableMath.Log(tangentAt) + (share - tangentAt) / tangentAt);
        return cost < _ceiling ? (cost, _scale * _perUnit / tangentAt) : (_ceiling, 0);
    }
}
