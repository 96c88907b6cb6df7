using System.Runtime.CompilerServices;
using NetResilience.Assignment.Costs;
using NetResilience.Assignment.Routes;
using NetResilience.Assignment.ShortestPaths;

namespace NetResilience.Assignment.Pricing;

/// <summary>One thread's work on a batch of origins: it compares their routes with shortest paths, and revises them.</summary>
internal sealed class ColumnGenerator
{
    // Two costs differ only beyond the rounding of a sum of link costs.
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
        (_trips, _routes, _links) = (trips, routes, links);
        Trees = new TreeBatch(metric);
        _labels = new StepLabels(metric.LinkCosts, linkKeys);
        _tracer = new RouteTracer(metric, Trees, _labels);
    }

    public TreeBatch Trees { get; }

    /// <summary>Forgets the batch's routes, and puts all its trips on shortest ones.</summary>
    public void LoadAllOrNothing(int batch)
    {
        ReadOnlySpan<int> nodes = _trips.Batch(batch);
        Trees.Grow(nodes);
        for (int tree = 0, index = batch * DistanceVector.Width; tree < nodes.Length; tree++, index++)
        {
            OriginRoutes origin = _routes.Origins[index];
            (int first, int count) = (_trips.FirstPair[index], _trips.FirstPair[index + 1] - _trips.FirstPair[index]);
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

    /// <summary>Moves the trips that have no open route to shortest ones. A batch that has none grows no trees.</summary>
    public void RerouteBlockedTrips(int batch)
    {
        ReadOnlySpan<int> nodes = _trips.Batch(batch);
        bool hasTrees = false;
        for (int tree = 0; tree < nodes.Length; tree++)
        {
            OriginRoutes origin = _routes.Origins[batch * DistanceVector.Width + tree];
            _labels.Update(origin);
            _tracer.Begin(origin, nodes[tree], tree, Rounding);
            int stepsBefore = origin.StepCount;
            foreach (ref Route route in origin.Routes.AsSpan(0, origin.RouteCount))
            {
                if (CostOf(route) < double.PositiveInfinity || route.Flow == 0)
                    continue;
                if (!hasTrees)
                    Trees.Grow(nodes);
                hasTrees = true;
                route.Leaf = CheapestLeaf(route.Pair, tree);
            }

            origin.Growth += origin.StepCount - stepsBefore;
        }
    }

    /// <summary>Measures the batch's share of the gap, adds cheaper routes without flow, and drops dear ones that have none.</summary>
    public void Price(int batch, PricingRule rule, PricingResult result)
    {
        ReadOnlySpan<int> nodes = _trips.Batch(batch);
        BatchPricingResult batchResult = result.Batches[batch];
        Trees.Grow(nodes);
        batchResult.ChoiceSets.Clear();
        batchResult.UnservedCost = 0;
        CompensatedSum leastCost = default;
        for (int tree = 0, index = batch * DistanceVector.Width; tree < nodes.Length; tree++, index++)
        {
            OriginRoutes origin = _routes.Origins[index];
            _labels.Update(origin);
            _tracer.Begin(origin, nodes[tree], tree, Math.Max(rule.Slack, Rounding));
            int stepsBefore = origin.StepCount;
            leastCost.Add(Measure(index, tree, result));
            Revise(index, rule, result, batchResult);
            int added = origin.StepCount - stepsBefore;
            if (origin.Growth * StepsPerGrowth > stepsBefore)
                origin.Prune(ref _pruningScratch);
            origin.Growth += added;
        }

        batchResult.LeastCost = leastCost.Value;
    }

    // Elastic trips always set out: what staying home costs them depends on flows that are not yet counted.
    private int CheapestLeaf(int pair, int tree)
    {
        double shortest = Trees.Distance(tree, _trips.Destinations[pair]);
        return shortest == double.PositiveInfinity ? OriginRoutes.NoRoute
            : _links.UnservedCost(pair) <= shortest && !_links.IsElastic(pair) ? OriginRoutes.Root
            : _tracer.Trace(_trips.Destinations[pair]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double CostOf(in Route route) =>
        route.Leaf == OriginRoutes.Root ? _links.UnservedCost(route.Pair) : _labels[route.Leaf].Cost;

    private void Revise(int index, PricingRule rule, PricingResult result, BatchPricingResult batchResult)
    {
        OriginRoutes origin = _routes.Origins[index];
        Arrays.Reserve(ref _revised, 3 * origin.RouteCount);
        Span<Route> routes = origin.Routes.AsSpan(0, origin.RouteCount),
            revised = _revised;
        double costRatioToAdd = 1 - Math.Max(rule.LeastSaving, Rounding);
        int written = 0;
        for (int first = 0, next; first < routes.Length; first = next)
        {
            next = first + CountUnchanged(routes[first..], costRatioToAdd, result);
            routes[first..next].CopyTo(revised[written..]);
            written += next - first;
            if ((first = next) == routes.Length)
                break;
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
                batchResult.ChoiceSets.Add(
                    new ChoiceSet
                    {
                        Signature = Signature(revised.Slice(written, count)),
                        Origin = index,
                        FirstRoute = written,
                        RouteCount = count,
                    }
                );
            }

            written += count;
        }

        origin.SetRoutes(revised[..written]);
    }

    // Most pairs have one route, and it is good enough. Counts how many such come first.
    private int CountUnchanged(Span<Route> routes, double costRatioToAdd, PricingResult result)
    {
        Span<double> pairCosts = result.PairCosts;
        Span<StepLabel> labels = _labels.All;
        int count = 0;
        for (; count < routes.Length; count++)
        {
            ref Route route = ref routes[count];
            bool isAlone = count + 1 == routes.Length || routes.At(count + 1).Pair != route.Pair;
            double cheapest = double.MinNative(pairCosts.At(route.Pair), _links.UnservedCost(route.Pair));
            if (
                !isAlone
                || route.Leaf < OriginRoutes.FirstStep
                || cheapest < labels.At(route.Leaf).Cost * costRatioToAdd
            )
                break;
        }

        return count;
    }

    // Notes each pair's shortest path. Returns what the origin's trips would pay on their cheapest routes.
    private double Measure(int index, int tree, PricingResult result)
    {
        Span<double> distances = Trees.Distances(tree),
            volumes = _trips.Volumes,
            pairCosts = result.PairCosts;
        Span<int> destinations = _trips.Destinations;
        (int first, int end) = (_trips.FirstPair[index], _trips.FirstPair[index + 1]);
        result.Unserved.AsSpan(first..end).Clear();
        CompensatedSum leastCost = default;
        for (int pair = first; pair < end; pair++)
        {
            double shortest = pairCosts.At(pair) = distances.At(destinations.At(pair) * DistanceVector.Width);
            if (shortest < double.PositiveInfinity)
                leastCost.Add(volumes.At(pair) * double.MinNative(shortest, _links.UnservedCost(pair)));
        }

        return leastCost.Value;
    }

    // Returns the number of routes that it wrote.
    private int RevisePair(
        ReadOnlySpan<Route> routes,
        Span<Route> revised,
        double costRatioToAdd,
        double dropTolerance,
        PricingResult result,
        BatchPricingResult batchResult
    )
    {
        int pair = routes[0].Pair,
            count = 0;
        (double shortest, double unservedCost, double known) = (
            result.PairCosts[pair],
            _links.UnservedCost(pair),
            double.PositiveInfinity
        );
        if (shortest == double.PositiveInfinity)
        {
            return Insert(
                revised,
                0,
                new Route
                {
                    Pair = pair,
                    Leaf = OriginRoutes.NoRoute,
                    Flow = result.Unserved[pair] = _trips.Volumes[pair],
                }
            );
        }

        foreach (ref readonly Route route in routes)
        {
            double cost = CostOf(route);
            if (route.Flow == 0 && !(cost < double.MinNative(shortest, unservedCost) * (1 + dropTolerance)))
                continue;
            known = double.MinNative(known, cost);
            if (route.Leaf == OriginRoutes.Root)
            {
                (result.Unserved[pair], batchResult.UnservedCost) = (
                    result.Unserved[pair] + route.Flow,
                    batchResult.UnservedCost + route.Flow * cost
                );
            }

            count = Insert(revised, count, route);
        }

        if (shortest < known * costRatioToAdd && shortest < unservedCost * (1 + dropTolerance))
            count = Insert(revised, count, new Route { Pair = pair, Leaf = _tracer.Trace(_trips.Destinations[pair]) });
        return unservedCost < known * costRatioToAdd
            ? Insert(revised, count, new Route { Pair = pair, Leaf = OriginRoutes.Root })
            : count;
    }

    // Keeps a pair's routes in the order of their keys, which links that they all share do not change. Returns their new number.
    // Reloading may have sent trips to a leaf that the pair already has; those are merged.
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
        for (long key = _labels[route.Leaf].Key; place > 0 && key - _labels[routes[place - 1].Leaf].Key < 0; place--)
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
