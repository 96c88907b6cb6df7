namespace NetResilience.Networks;

/// <summary>
/// Travel time as <c>FreeFlowTime + DelayAtCapacity × (flow / capacity)^Power</c>, which covers both
/// BPR and linear costs. Capacity is an argument because damage changes it; it must be positive.
/// </summary>
public readonly record struct DelayFunction
{
    public DelayFunction(double freeFlowTime, double delayAtCapacity, double power)
    {
        FreeFlowTime = Require.NonNegative(freeFlowTime);
        DelayAtCapacity = Require.NonNegative(delayAtCapacity);
        Power = Require.NonNegative(power);
    }

    public double FreeFlowTime { get; }

    /// <summary>The time added when flow equals capacity.</summary>
    public double DelayAtCapacity { get; }

    public double Power { get; }

    /// <summary><c>freeFlowTime × (1 + b × (flow / capacity)^power)</c>.</summary>
    public static DelayFunction Bpr(double freeFlowTime, double b = 0.15, double power = 4) =>
        new(freeFlowTime, freeFlowTime * Require.NonNegative(b), power);

    /// <summary>
    /// <c>freeFlowTime + slope × flow</c> at the given capacity; half the capacity doubles the slope.
    /// </summary>
    public static DelayFunction Linear(double freeFlowTime, double slope, double capacity = 1) =>
        new(freeFlowTime, slope * capacity, 1);

    public double TravelTime(double flow, double capacity) => FreeFlowTime + Delay(flow, capacity);

    /// <summary>The integral of travel time from 0 to <paramref name="flow"/>: the link's Beckmann term.</summary>
    public double Integral(double flow, double capacity) => flow * (FreeFlowTime + Delay(flow, capacity) / (Power + 1));

    /// <summary>The derivative of flow × travel time. Its user equilibrium is this function's system optimum.</summary>
    public DelayFunction Marginal() => new(FreeFlowTime, DelayAtCapacity * (Power + 1), Power);

    private double Delay(double flow, double capacity) =>
        DelayAtCapacity == 0 ? 0 : DelayAtCapacity * PortableMath.Pow(flow / capacity, Power);
}
