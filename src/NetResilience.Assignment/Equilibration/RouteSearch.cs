using System.Runtime.CompilerServices;
using NetResilience.Assignment.ShortestPaths;
using NetResilience.Networks;

namespace NetResilience.Assignment.Equilibration;

/// <summary>What a pass over all origins found.</summary>
/// <param name="Paid">The cost of all trips on their present routes.</param>
/// <param name="Excess">How much of that they would save on the cheapest ones.</param>
internal readonly record struct GapMeasure(double Paid, double Excess)
{
    public double Relative => Paid > 0 ? Math.Max(Excess, 0) / Paid : 0;
}

/// <summary>The passes over shortest-path trees: loading trips, measuring the gap and finding cheaper routes.</summary>
internal sealed class RouteSearch
{
    // A route counts as cheaper only beyond the rounding of a sum of link costs.
    private const double Rounding = 4e-15;

    private readonly LinkState _links;
    private readonly Metric _metric;
    private readonly TreeBatch _trees;
    private readonly RouteTracer _tracer;
    private readonly int[] _origins;
    private readonly int[] _firstPair;
    private readonly int[] _destinations;
    private readonly double[] _volumes;

    public RouteSearch(TrafficModel model, LinkState links, bool useVectors)
    {
        var hierarchy = Hierarchy.Of(model.Network);
        _links = links;
        _metric = new Metric(hierarchy);
        _trees = new TreeBatch(_metric, useVectors);
        _tracer = new RouteTracer(_metric, _trees);

        ReadOnlySpan<TripPair> pairs = model.Demand.Pairs.AsSpan();
        (_destinations, _volumes, PairCosts) = (new int[pairs.Length], new double[pairs.Length], new double[pairs.Length]);
        List<int> origins = [], firstPair = [];
        for (int pair = 0; pair < pairs.Length; pair++)
        {
            (_destinations[pair], _volumes[pair]) = (hierarchy.RankOf[pairs[pair].Destination], pairs[pair].Volume);
            if (pair > 0 && pairs[pair].Origin == pairs[pair - 1].Origin)
                continue;
            origins.Add(hierarchy.RankOf[pairs[pair].Origin]);
            firstPair.Add(pair);
        }

        (_origins, _firstPair) = ([.. origins], [.. firstPair, pairs.Length]);
    }

    /// <summary>Each pair's cheapest route at the last <see cref="Certify"/>; infinite if it has none.</summary>
    public double[] PairCosts { get; }

    /// <summary>The pairs that had several routes after the last <see cref="FindRoutes"/>.</summary>
    public List<int> PairsWithChoice { get; } = [];

    /// <summary>
    /// Puts unrouted trips on shortest routes. Costs are brought up to date after each batch of
    /// origins, so that later ones avoid the congestion that earlier ones cause.
    /// </summary>
    public void Load(RouteSet routes, CancellationToken cancellation)
    {
        for (int batch = 0; batch < _origins.Length; batch += TreeBatch.Width)
        {
            int end = Math.Min(batch + TreeBatch.Width, _origins.Length);
            if (!routes.Unrouted.AsSpan(_firstPair[batch].._firstPair[end]).ContainsAnyExcept(0))
                continue;
            _metric.Customize(_links.Cost);
            for (int origin = batch; origin < end; origin++)
                LoadOrigin(routes, origin, LaneOf(origin, cancellation));
            _links.RefreshFirst(_links.RealCount);
        }
    }

    /// <summary>
    /// Gives each pair its cheapest route at the present costs, without flow, and measures the gap
    /// from the route flows on the way. A route must save the share <paramref name="leastSaving"/>
    /// of the cost of the pair's best one to be added.
    /// </summary>
    public GapMeasure FindRoutes(RouteSet routes, double leastSaving, CancellationToken cancellation)
    {
        PairsWithChoice.Clear();
        _metric.Customize(_links.Cost);
        GapMeasure gap = default;
        for (int origin = 0; origin < _origins.Length; origin++)
            gap = FindRoutesFrom(routes, origin, LaneOf(origin, cancellation), 1 - Math.Max(leastSaving, Rounding), gap);
        return gap;
    }

    /// <summary>Measures the gap from the link flows and new trees alone, as a reader of the result would.</summary>
    public GapMeasure Certify(RouteSet routes, CancellationToken cancellation)
    {
        CompensatedSum paid = default, cheapest = default;
        for (int link = 0; link < _links.RealCount; link++)
        {
            if (_links.Flow[link] > 0)
                paid.Add(_links.Flow[link] * _links.Cost[link]);
        }

        _metric.Customize(_links.Cost);
        for (int origin = 0; origin < _origins.Length; origin++)
        {
            int lane = LaneOf(origin, cancellation);
            for (int pair = _firstPair[origin]; pair < _firstPair[origin + 1]; pair++)
            {
                double cost = PairCosts[pair] = _trees.Distance(lane, _destinations[pair]);
                if (double.IsPositiveInfinity(cost))
                    continue;
                cheapest.Add(_volumes[pair] * Math.Min(cost, HomeCost(pair)));
                if (FlowAtHome(routes, pair) is > 0 and double home)
                    paid.Add(home * HomeCost(pair));
            }
        }

        return new GapMeasure(paid.Value, paid.Value - cheapest.Value);
    }

    /// <summary>The trips that have no route at all at these link costs.</summary>
    public double CutOffDemand(ReadOnlySpan<double> linkCosts)
    {
        _metric.Customize(linkCosts);
        CompensatedSum trips = default;
        for (int origin = 0; origin < _origins.Length; origin++)
        {
            int lane = LaneOf(origin, CancellationToken.None);
            for (int pair = _firstPair[origin]; pair < _firstPair[origin + 1]; pair++)
            {
                if (double.IsPositiveInfinity(_trees.Distance(lane, _destinations[pair])))
                    trips.Add(_volumes[pair]);
            }
        }

        return trips.Value;
    }

    /// <summary>The pair's trips that have a route and choose to stay home.</summary>
    public double FlowAtHome(RouteSet routes, int pair)
    {
        for (int route = routes.First[pair]; _links.HasHomeLinks && route != RouteSet.None; route = routes[route].Next)
        {
            if (routes.Links[routes[route].Start] >= _links.RealCount)
                return routes[route].Flow;
        }

        return 0;
    }

    // Origins are taken in order; the first of each batch grows the trees for all of it.
    private int LaneOf(int origin, CancellationToken cancellation)
    {
        int lane = origin % TreeBatch.Width;
        if (lane == 0)
        {
            cancellation.ThrowIfCancellationRequested();
            _trees.Grow(_origins.AsSpan(origin..Math.Min(origin + TreeBatch.Width, _origins.Length)));
        }

        return lane;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double HomeCost(int pair) => _links.HasHomeLinks ? _links.Cost[_links.RealCount + pair] : double.PositiveInfinity;

    private void LoadOrigin(RouteSet routes, int origin, int lane)
    {
        _tracer.Begin(lane, _origins[origin]);
        double[] flow = _links.Flow;
        for (int pair = _firstPair[origin]; pair < _firstPair[origin + 1]; pair++)
        {
            double trips = routes.Unrouted[pair];
            if (trips == 0)
                continue;
            if (double.IsPositiveInfinity(_trees.Distance(lane, _destinations[pair])))
            {
                CutOff(routes, pair);
                continue;
            }

            ReadOnlySpan<int> route = _tracer.Trace(_destinations[pair]);
            routes[routes.FindOrAdd(pair, route)].Flow += trips;
            routes.Unrouted[pair] = 0;
            foreach (int link in route)
                flow.At(link) += trips;
        }
    }

    // A pair with no route takes no further part, so trips that it had at home join the unrouted ones.
    private void CutOff(RouteSet routes, int pair)
    {
        for (int route = routes.First[pair]; route != RouteSet.None; route = routes[route].Next)
            routes[route].Flow = 0;
        routes.RemoveEmpty(pair);
        routes.Unrouted[pair] = _volumes[pair];
    }

    private GapMeasure FindRoutesFrom(RouteSet routes, int origin, int lane, double mustUndercut, GapMeasure gap)
    {
        _tracer.Begin(lane, _origins[origin]);
        (double paid, double excess) = gap;
        for (int pair = _firstPair[origin], end = _firstPair[origin + 1]; pair < end; pair++)
        {
            if (routes.First.At(pair) == RouteSet.None)
                continue;
            double shortest = _trees.Distance(lane, _destinations.At(pair));
            double cheapest = double.MinNative(shortest, HomeCost(pair));
            double known = double.PositiveInfinity;
            for (int route = routes.First.At(pair); route != RouteSet.None; route = routes[route].Next)
            {
                double cost = CostOf(routes.Links, routes[route]);
                known = double.MinNative(known, cost);
                paid += routes[route].Flow * cost;
                excess += routes[route].Flow * (cost - cheapest);
            }

            if (shortest < known * mustUndercut)
                routes.FindOrAdd(pair, _tracer.Trace(_destinations[pair]));
            if (HomeCost(pair) < known * mustUndercut)
                routes.FindOrAdd(pair, [_links.RealCount + pair]);
            if (routes[routes.First.At(pair)].Next != RouteSet.None)
                PairsWithChoice.Add(pair);
        }

        return new GapMeasure(paid, excess);
    }

    // Two running sums halve the wait for each addition.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double CostOf(int[] links, in Route route)
    {
        double[] cost = _links.Cost;
        int i = route.Start, last = i + route.Length - 1;
        double even = 0, odd = 0;
        for (; i < last; i += 2)
        {
            even += cost.At(links.At(i));
            odd += cost.At(links.At(i + 1));
        }

        return (i == last ? even + cost.At(links.At(i)) : even) + odd;
    }
}
