using System.Runtime.CompilerServices;
using NetResilience.Networks;

namespace NetResilience.Assignment.Costs;

/// <summary>
/// The links of a model. Under elastic demand each OD pair also has a dummy link, after the roads, that carries
/// its unserved trips. Under fixed demand they all cost the same, and need none.
/// </summary>
/// <remarks>
/// A dummy link's flow is minus the served trips. So it rises with each unserved trip, like any flow, and
/// keeps its precision when almost no trip is served, which is where its cost is steep.
/// </remarks>
internal sealed class ModelLinks : LinkState
{
    // Unserved trips bear this share of a surcharge. It is small so that tolls decide first, and odd so that the two
    // seldom cancel.
    private const double UnservedShareOfSurcharge = 0.0618;

    private readonly TrafficModel _model;
    private readonly TravelBehaviour _behaviour;
    private readonly double[] _capacities;
    private double _surcharge;
    private double _penalty;

    public ModelLinks(TrafficModel model, TravelBehaviour behaviour)
        : base(model.Network.Links.Length + (behaviour.ElasticDemand is not null ? model.Demand.Pairs.Length : 0))
    {
        _model = model;
        _behaviour = behaviour;
        RoadCount = model.Network.Links.Length;
        HasDummyLinks = behaviour.ElasticDemand is not null;
        _capacities = new double[RoadCount];
        Array.Fill(_capacities, double.NaN);
        LeastCostAtCapacity = FindLeastCostAtCapacity(model);
        SetUnservedCosts();
    }

    public int RoadCount { get; }

    public bool HasDummyLinks { get; }

    /// <summary>Of the roads that are not free; always positive.</summary>
    public double LeastCostAtCapacity { get; }

    /// <summary>The cost of an unserved trip of the OD pair; infinite if its trips must travel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double UnservedCost(int pair) => HasDummyLinks ? Cost.At(RoadCount + pair) : _penalty;

    public bool IsElastic(int pair) => HasDummyLinks && !Curves[RoadCount + pair].IsConstant;

    /// <param name="surcharge">
    /// A share that is added to weighted tolls and distances, and in part to unserved trips.
    /// </param>
    public void SetCapacities(ReadOnlySpan<double> capacities, double surcharge = 0)
    {
        if (surcharge != _surcharge)
        {
            _surcharge = surcharge;
            Array.Fill(_capacities, double.NaN);
            SetUnservedCosts();
        }

        for (int index = 0; index < RoadCount; index++)
        {
            if (capacities[index] == _capacities[index])
                continue;
            Link link = _model.Network.Links[index];
            DelayFunction delay = _behaviour.Objective == Objective.SystemOptimum ? link.Delay.Marginal() : link.Delay;
            Curves[index] = CostCurve.OfRoad(delay, (1 + surcharge) * _model.FixedCost(link), capacities[index]);
            _capacities[index] = capacities[index];
            SetFlow(index, Flow[index]);
        }
    }

    /// <summary>Sets the flows of the first links.</summary>
    public void SetFlows(ReadOnlySpan<double> flows)
    {
        for (int link = 0; link < flows.Length; link++)
        {
            if (!Curves.At(link).IsSlow || flows[link] != Flow.At(link))
                SetFlow(link, flows[link]);
        }
    }

    /// <summary>The sum over the roads of flow × cost.</summary>
    public double CostPaid()
    {
        CompensatedSum paid = default;
        for (int link = 0; link < RoadCount; link++)
        {
            if (Flow.At(link) > 0)
                paid.Add(Flow.At(link) * Cost.At(link));
        }

        return paid.Value;
    }

    /// <summary>The sum over the roads of the integral of cost up to their flow.</summary>
    public double CostIntegral()
    {
        double sum = 0;
        for (int link = 0; link < RoadCount; link++)
        {
            if (Flow.At(link) > 0)
                sum += Curves.At(link).Integral(Flow.At(link), Cost.At(link));
        }

        return sum;
    }

    private static double FindLeastCostAtCapacity(TrafficModel model)
    {
        double least = double.MaxValue;
        foreach (Link link in model.Network.Links)
        {
            double cost = link.Delay.FreeFlowTime + link.Delay.DelayAtCapacity + model.FixedCost(link);
            if (cost > 0 && cost < least)
                least = cost;
        }

        return least;
    }

    private void SetUnservedCosts()
    {
        _penalty = (1 + UnservedShareOfSurcharge * _surcharge) * (_behaviour.UnservedCost ?? double.PositiveInfinity);
        for (int link = RoadCount; link < Curves.Length; link++)
        {
            int pair = link - RoadCount;
            Curves[link] = DummyCurve(pair, _model.Demand.Pairs[pair].Volume);
            SetFlow(link, Flow[link]);
        }
    }

    private CostCurve DummyCurve(int pair, double volume)
    {
        ElasticDemand elastic = _behaviour.ElasticDemand!;
        double referenceCost = elastic.ReferenceCosts[pair];
        if (referenceCost is 0 or double.PositiveInfinity)
            return CostCurve.Constant(_penalty);
        return CostCurve.OfInverseDemand(referenceCost, elastic.Elasticity, volume, _penalty);
    }
}
