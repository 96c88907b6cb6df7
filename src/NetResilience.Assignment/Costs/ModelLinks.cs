using System.Runtime.CompilerServices;
using NetResilience.Networks;

namespace NetResilience.Assignment.Costs;

/// <summary>
/// The links of a model. Where trips may stay home, each pair has one more link, after the roads,
/// that stands for doing so.
/// </summary>
/// <remarks>
/// A home link's flow is minus the trips that travel. It rises with each trip that stays home, like
/// any flow, and keeps its precision when almost all of them do, which is where its cost is steep.
/// </remarks>
internal sealed class ModelLinks : LinkState
{
    private readonly TrafficModel _model;
    private readonly Objective _objective;
    private readonly double[] _capacities;

    public ModelLinks(TrafficModel model, TravelBehaviour behaviour)
        : base(model.Network.Links.Length + (AllowsUnservedTrips(behaviour) ? model.Demand.Pairs.Length : 0))
    {
        (_model, _objective) = (model, behaviour.Objective);
        (RoadCount, HasDummyLinks) = (model.Network.Links.Length, AllowsUnservedTrips(behaviour));
        _capacities = new double[RoadCount];
        Array.Fill(_capacities, double.NaN);
        for (int link = RoadCount; link < Curves.Length; link++)
        {
            Curves[link] = DummyCurve(behaviour, link - RoadCount, model.Demand.Pairs[link - RoadCount].Volume);
            SetFlow(link, 0);
        }
    }

    public int RoadCount { get; }

    public bool HasDummyLinks { get; }

    /// <summary>Infinite if the pair's trips must travel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double UnservedCost(int pair) => HasDummyLinks ? Cost.At(RoadCount + pair) : double.PositiveInfinity;

    public bool IsElastic(int pair) => HasDummyLinks && !Curves[RoadCount + pair].IsConstant;

    public void SetCapacities(ReadOnlySpan<double> capacities)
    {
        for (int index = 0; index < RoadCount; index++)
        {
            if (capacities[index] == _capacities[index])
                continue;
            Link link = _model.Network.Links[index];
            Curves[index] = CostCurve.OfRoad(
                _objective == Objective.SystemOptimum ? link.Delay.Marginal() : link.Delay,
                _model.FixedCost(link),
                capacities[index]
            );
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

    private static bool AllowsUnservedTrips(TravelBehaviour behaviour) =>
        behaviour.UnservedCost is not null || behaviour.ElasticDemand is not null;

    private static CostCurve DummyCurve(TravelBehaviour behaviour, int pair, double volume)
    {
        double ceiling = behaviour.UnservedCost ?? double.PositiveInfinity;
        return
            behaviour.ElasticDemand is not { } elastic || elastic.ReferenceCosts[pair] is 0 or double.PositiveInfinity
            ? CostCurve.Constant(ceiling)
            : CostCurve.OfInverseDemand(elastic.ReferenceCosts[pair], elastic.Elasticity, volume, ceiling);
    }
}
