using System.Runtime.CompilerServices;
using NetResilience.Assignment.Costs;
using NetResilience.Assignment.Routes;
using NetResilience.Assignment.ShortestPaths;

namespace NetResilience.Assignment.Pricing;

/// <summary>
/// Compares the routes of a batch of origins with shortest paths, and revises them. Each thread has its own.
/// </summary>
internal sealed class ColumnGenerator
{
    // Costs closer than this share count as equal: it is the rounding error of a sum of link costs.
    private const double Rounding = 4e-15;

    // An origin is pruned once it has grown by a fifth.
    private const int StepsPerGrowth = 5;

    private readonly TripIndex _trips;
    private readonly RouteSet _routes;
    private readonly ModelLinks _links;
    private readonly StepLabels _labels;
    private readonly RouteTracer _tracer;
    private Route[] _revised = [];
    private int[] _pruningScratch = [];

    public ColumnGenerator(TripIndex trips, RouteSet routes, ModelLinks links, Metric metric, long[] linkKeys)
    {
        _trips = trips;
        _routes = routes;
        _links = links;
        Trees = new TreeBatch(metric);
        _labels = new StepLabels(metric.LinkCosts, linkKeys);
        _tracer = new RouteTracer(metric, Trees, _labels);
    }

    public TreeBatch Trees { get; }

    /// <summary>Forgets the batch's routes, and puts all its trips on shortest ones.</summary>
    public void LoadAllOrNothing(int batch)
    {
        ReadOnlySpan<int> nodes = _trips.Batch(batch);
        Trees.Grow(nodes, _trips.SearchSpaces[batch]);
        for (int tree = 0, index = batch * DistanceVector.Width; tree < nodes.Length; tree++, index++)
        {
            OriginRoutes origin = _routes.Origins[index];
            int first = _trips.FirstPair[index];
            int count = _trips.FirstPair[index + 1] - first;
            origin.ClearSteps();
            _tracer.Begin(origin, nodes[tree], tree, Rounding);
            Arrays.Reserve(ref _revised, count);
            for (int pair = first; pair < first + count; pair++)
            {
                _revised[pair - first] = new Route
                {
                    Pair = pair,
                    Leaf = CheapestLeaf(pair, tree),
                    Flow = _trips.Volumes[pair],
                };
            }

            origin.SetRoutes(_revised.AsSpan(0, count));
        }
    }

    /// <summary>
    /// Moves the trips that have no open route to shortest ones. A batch that has none grows no trees.
    /// </summary>
    /// <param name="mayBeBlocked">By origin; the others are passed over.</param>
    public void RerouteBlockedTrips(int batch, bool[] mayBeBlocked)
    {
        ReadOnlySpan<int> nodes = _trips.Batch(batch);
        bool hasTrees = false;
        for (int tree = 0; tree < nodes.Length; tree++)
        {
            if (!mayBeBlocked[batch * DistanceVector.Width + tree])
                continue;
            OriginRoutes origin = _routes.Origins[batch * DistanceVector.Width + tree];
            _labels.Update(origin);
            _tracer.Begin(origin, nodes[tree], tree, Rounding);
            int stepsBefore = origin.StepCount;
            foreach (ref Route route in origin.Routes.AsSpan(0, origin.RouteCount))
            {
                if (CostOf(route) < double.PositiveInfinity || route.Flow == 0)
                    continue;
                if (!hasTrees)
                {
                    Trees.Grow(nodes, _trips.SearchSpaces[batch]);
                    hasTrees = true;
                }

                route.Leaf = CheapestLeaf(route.Pair, tree);
            }

            origin.Growth += origin.StepCount - stepsBefore;
        }
    }

    /// <summary>
    /// Measures the batch's share of the gap, adds cheaper routes without flow, and drops costly ones that have none.
    /// </summary>
    public void Price(int batch, PricingRule rule, PricingResult result)
    {
        ReadOnlySpan<int> nodes = _trips.Batch(batch);
        BatchPricingResult batchResult = result.Batches[batch];
        Trees.Grow(nodes, _trips.SearchSpaces[batch]);
        batchResult.ChoiceSets.Clear();
        batchResult.UnservedCost = 0;
        batchResult.PairGaps = 0;
        CompensatedSum leastCost = default;
        for (int tree = 0, index = batch * DistanceVector.Width; tree < nodes.Length; tree++, index++)
        {
            OriginRoutes origin = _routes.Origins[index];
            _labels.Update(origin);
            _tracer.Begin(origin, nodes[tree], tree, Math.Max(rule.Slack, Rounding));
            int stepsBefore = origin.StepCount;
            double originCost = RecordShortestPaths(index, tree, result);
            leastCost.Add(originCost);
            Revise(index, rule, result, batchResult);
            int added = origin.StepCount - stepsBefore;
            if (origin.Growth * StepsPerGrowth > stepsBefore)
                origin.Prune(ref _pruningScratch);
            origin.Growth += added;
        }

        batchResult.LeastCost = leastCost.Value;
    }

    // Elastic trips always start on the roads: their dummy link's cost depends on flows that are not yet loaded.
    private int CheapestLeaf(int pair, int tree)
    {
        double shortest = Trees.Distance(tree, _trips.Destinations[pair]);
        if (shortest == double.PositiveInfinity)
            return OriginRoutes.NoRoute;
        if (_links.UnservedCost(pair) <= shortest && !_links.IsElastic(pair))
            return OriginRoutes.Root;
        return _tracer.Trace(_trips.Destinations[pair]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double CostOf(in Route route) =>
        route.Leaf == OriginRoutes.Root ? _links.UnservedCost(route.Pair) : _labels[route.Leaf].Cost;

    private void Revise(int index, PricingRule rule, PricingResult result, BatchPricingResult batchResult)
    {
        OriginRoutes origin = _routes.Origins[index];
        Arrays.Reserve(ref _revised, 3 * origin.RouteCount);
        Span<Route> routes = origin.Routes.AsSpan(0, origin.RouteCount);
        Span<Route> revised = _revised;
        double costRatioToAdd = 1 - Math.Max(rule.LeastSaving, Rounding);
        int written = 0;
        int next = 0;
        while (next < routes.Length)
        {
            int unchanged = CountUnchanged(routes[next..], costRatioToAdd, result, batchResult);
            routes.Slice(next, unchanged).CopyTo(revised[written..]);
            written += unchanged;
            next += unchanged;
            if (next == routes.Length)
                break;

            int first = next;
            while (next < routes.Length && routes[next].Pair == routes[first].Pair)
                next++;
            int count = RevisePair(
                routes[first..next],
                revised[written..],
                costRatioToAdd,
                rule.DropTolerance,
                result,
                batchResult
            );
            if (count > 1)
            {
                var choiceSet = new ChoiceSet
                {
                    Signature = Signature(revised.Slice(written, count)),
                    Origin = index,
                    FirstRoute = written,
                    RouteCount = count,
                };
                batchResult.ChoiceSets.Add(choiceSet);
            }

            written += count;
        }

        origin.SetRoutes(revised[..written]);
    }

    // Counts the leading OD pairs that have one route and need no other, as most do.
    private int CountUnchanged(
        Span<Route> routes,
        double costRatioToAdd,
        PricingResult result,
        BatchPricingResult batchResult
    )
    {
        Span<double> pairCosts = result.PairCosts;
        Span<StepLabel> labels = _labels.All;
        double leastScale = _links.LeastCostAtCapacity;
        double pairGaps = 0;
        int count = 0;
        for (; count < routes.Length; count++)
        {
            ref Route route = ref routes[count];
            bool isAlone = count + 1 == routes.Length || routes.At(count + 1).Pair != route.Pair;
            double cheapest = double.MinNative(pairCosts.At(route.Pair), _links.UnservedCost(route.Pair));
            if (!isAlone || route.Leaf < OriginRoutes.FirstStep)
                break;

            double cost = labels.At(route.Leaf).Cost;
            if (cheapest < cost * costRatioToAdd)
                break;

            pairGaps += PairGap(cost, cheapest, leastScale);
        }

        batchResult.PairGaps += pairGaps;
        return count;
    }

    // The least scale keeps the gap of trips that could travel for nothing from staying at 1.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double PairGap(double meanCost, double cheapest, double leastScale) =>
        (meanCost - cheapest) / double.MaxNative(meanCost, leastScale);

    // Stores each OD pair's shortest-path cost. Returns what the origin's trips would pay on their cheapest routes.
    private double RecordShortestPaths(int index, int tree, PricingResult result)
    {
        Span<double> distances = Trees.Distances(tree);
        Span<double> volumes = _trips.Volumes;
        Span<double> pairCosts = result.PairCosts;
        Span<int> destinations = _trips.Destinations;
        int first = _trips.FirstPair[index];
        int end = _trips.FirstPair[index + 1];
        result.Unserved.AsSpan(first..end).Clear();
        CompensatedSum leastCost = default;
        for (int pair = first; pair < end; pair++)
        {
            double shortest = distances.At(destinations.At(pair) * DistanceVector.Width);
            pairCosts.At(pair) = shortest;
            if (shortest < double.PositiveInfinity)
                leastCost.Add(volumes.At(pair) * double.MinNative(shortest, _links.UnservedCost(pair)));
        }

        return leastCost.Value;
    }

    // Writes the routes that one OD pair keeps or gains. Returns their number.
    private int RevisePair(
        ReadOnlySpan<Route> routes,
        Span<Route> revised,
        double costRatioToAdd,
        double dropTolerance,
        PricingResult result,
        BatchPricingResult batchResult
    )
    {
        int pair = routes[0].Pair;
        int count = 0;
        double shortest = result.PairCosts[pair];
        double unservedCost = _links.UnservedCost(pair);
        double known = double.PositiveInfinity;
        if (shortest == double.PositiveInfinity)
        {
            double volume = _trips.Volumes[pair];
            result.Unserved[pair] = volume;
            var cutOff = new Route
            {
                Pair = pair,
                Leaf = OriginRoutes.NoRoute,
                Flow = volume,
            };
            return Insert(revised, 0, cutOff);
        }

        double paid = 0;
        foreach (ref readonly Route route in routes)
        {
            double cost = CostOf(route);
            if (route.Flow == 0 && !(cost < double.MinNative(shortest, unservedCost) * (1 + dropTolerance)))
                continue;
            known = double.MinNative(known, cost);
            paid += route.Flow * cost;
            if (route.Leaf == OriginRoutes.Root)
            {
                result.Unserved[pair] += route.Flow;
                batchResult.UnservedCost += route.Flow * cost;
            }

            count = Insert(revised, count, route);
        }

        double cheapest = double.MinNative(shortest, unservedCost);
        batchResult.PairGaps += PairGap(paid / _trips.Volumes[pair], cheapest, _links.LeastCostAtCapacity);

        if (shortest < known * costRatioToAdd && shortest < unservedCost * (1 + dropTolerance))
        {
            int leaf = _tracer.Trace(_trips.Destinations[pair]);
            count = Insert(revised, count, new Route { Pair = pair, Leaf = leaf });
        }

        if (unservedCost < known * costRatioToAdd)
            count = Insert(revised, count, new Route { Pair = pair, Leaf = OriginRoutes.Root });
        return count;
    }

    // Inserts a route in the order of the keys, which does not depend on the links that all the routes share.
    // Rerouting may have sent trips to a leaf that the OD pair already has; those are merged. Returns the new count.
    private int Insert(Span<Route> routes, int count, Route route)
    {
        for (int i = 0; i < count; i++)
        {
            if (routes[i].Leaf != route.Leaf)
                continue;
            routes[i].Flow += route.Flow;
            return count;
        }

        int place = count;
        long key = _labels[route.Leaf].Key;
        for (; place > 0 && key - _labels[routes[place - 1].Leaf].Key < 0; place--)
            routes[place] = routes[place - 1];
        routes[place] = route;
        return count + 1;
    }

    private long Signature(ReadOnlySpan<Route> routes)
    {
        long signature = 0;
        for (int i = 1; i < routes.Length; i++)
            signature = StepLabels.Mix(signature + _labels[routes[i].Leaf].Key - _labels[routes[0].Leaf].Key);
        return signature;
    }
}
