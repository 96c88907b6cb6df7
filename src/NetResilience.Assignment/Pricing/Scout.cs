using System.Runtime.CompilerServices;
using NetResilience.Assignment.Costs;
using NetResilience.Assignment.Routes;
using NetResilience.Assignment.ShortestPaths;

namespace NetResilience.Assignment.Pricing;

/// <summary>One thread's work on a batch of origins: it compares their routes with shortest paths, and revises them.</summary>
internal sealed class Scout
{
    // Two costs differ only beyond the rounding of a sum of link costs.
    private const double Rounding = 4e-15;

    // An origin is pruned once it has grown by a fifth.
    private const int StepsPerGrowth = 5;

    private readonly TripIndex _trips;
    private readonly RouteSet _routes;
    private readonly ModelLinks _links;
    private readonly StepPrices _prices;
    private readonly RouteTracer _tracer;
    private Route[] _revised = [];
    private int[] _pruningScratch = [];

    public Scout(TripIndex trips, RouteSet routes, ModelLinks links, Metric metric, long[] linkKeys)
    {
        (_trips, _routes, _links) = (trips, routes, links);
        Trees = new TreeBatch(metric);
        _prices = new StepPrices(metric.LinkCosts, linkKeys);
        _tracer = new RouteTracer(metric, Trees, _prices);
    }

    public TreeBatch Trees { get; }

    /// <summary>Forgets the batch's routes, and puts all its trips on shortest ones.</summary>
    public void LoadAfresh(int batch)
    {
        ReadOnlySpan<int> nodes = _trips.Batch(batch);
        Trees.Grow(nodes);
        for (int lane = 0, index = batch * Lanes.Width; lane < nodes.Length; lane++, index++)
        {
            OriginRoutes origin = _routes.Origins[index];
            (int first, int count) = (_trips.FirstPair[index], _trips.FirstPair[index + 1] - _trips.FirstPair[index]);
            origin.ClearSteps();
            _tracer.Begin(origin, nodes[lane], lane, Rounding);
            Arrays.Reserve(ref _revised, count);
            for (int pair = first; pair < first + count; pair++)
            {
                _revised[pair - first] = new Route
                {
                    Pair = pair,
                    Leaf = CheapestLeaf(pair, lane),
                    Flow = _trips.Volumes[pair],
                };
            }

            origin.SetRoutes(_revised.AsSpan(0, count));
        }
    }

    /// <summary>Moves the trips that have no open route to shortest ones. A batch that has none grows no trees.</summary>
    public void Reload(int batch)
    {
        ReadOnlySpan<int> nodes = _trips.Batch(batch);
        bool hasTrees = false;
        for (int lane = 0; lane < nodes.Length; lane++)
        {
            OriginRoutes origin = _routes.Origins[batch * Lanes.Width + lane];
            _prices.Update(origin);
            _tracer.Begin(origin, nodes[lane], lane, Rounding);
            int stepsBefore = origin.StepCount;
            foreach (ref Route route in origin.Routes.AsSpan(0, origin.RouteCount))
            {
                if (CostOf(route) < double.PositiveInfinity || route.Flow == 0)
                    continue;
                if (!hasTrees)
                    Trees.Grow(nodes);
                hasTrees = true;
                route.Leaf = CheapestLeaf(route.Pair, lane);
            }

            origin.Growth += origin.StepCount - stepsBefore;
        }
    }

    /// <summary>Measures the batch's share of the gap, adds cheaper routes without flow, and drops dear ones that have none.</summary>
    public void Price(int batch, PricingRule rule, Findings findings)
    {
        ReadOnlySpan<int> nodes = _trips.Batch(batch);
        BatchFindings found = findings.Batches[batch];
        Trees.Grow(nodes);
        found.Choices.Clear();
        found.PaidAtHome = 0;
        CompensatedSum leastCost = default;
        for (int lane = 0, index = batch * Lanes.Width; lane < nodes.Length; lane++, index++)
        {
            OriginRoutes origin = _routes.Origins[index];
            _prices.Update(origin);
            _tracer.Begin(origin, nodes[lane], lane, Math.Max(rule.Slack, Rounding));
            int stepsBefore = origin.StepCount;
            leastCost.Add(Measure(index, lane, findings));
            Revise(index, rule, findings, found);
            int added = origin.StepCount - stepsBefore;
            if (origin.Growth * StepsPerGrowth > stepsBefore)
                origin.Prune(ref _pruningScratch);
            origin.Growth += added;
        }

        found.LeastCost = leastCost.Value;
    }

    // Elastic trips always set out: what staying home costs them depends on flows that are not yet counted.
    private int CheapestLeaf(int pair, int lane)
    {
        double shortest = Trees.Distance(lane, _trips.Destinations[pair]);
        return shortest == double.PositiveInfinity ? OriginRoutes.Nowhere
            : _links.HomeCost(pair) <= shortest && !_links.IsElastic(pair) ? OriginRoutes.Home
            : _tracer.Trace(_trips.Destinations[pair]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double CostOf(in Route route) =>
        route.Leaf == OriginRoutes.Home ? _links.HomeCost(route.Pair) : _prices[route.Leaf].Cost;

    private void Revise(int index, PricingRule rule, Findings findings, BatchFindings found)
    {
        OriginRoutes origin = _routes.Origins[index];
        Arrays.Reserve(ref _revised, 3 * origin.RouteCount);
        Span<Route> routes = origin.Routes.AsSpan(0, origin.RouteCount),
            revised = _revised;
        double mustUndercut = 1 - Math.Max(rule.LeastSaving, Rounding);
        int written = 0;
        for (int first = 0, next; first < routes.Length; first = next)
        {
            next = first + CountContent(routes[first..], mustUndercut, findings);
            routes[first..next].CopyTo(revised[written..]);
            written += next - first;
            if ((first = next) == routes.Length)
                break;
            while (next < routes.Length && routes[next].Pair == routes[first].Pair)
                next++;
            int count = RevisePair(routes[first..next], revised[written..], mustUndercut, rule.Grace, findings, found);
            if (count > 1)
            {
                found.Choices.Add(
                    new Choice
                    {
                        Signature = Sign(revised.Slice(written, count)),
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
    private int CountContent(Span<Route> routes, double mustUndercut, Findings findings)
    {
        Span<double> pairCosts = findings.PairCosts;
        Span<Price> prices = _prices.All;
        int count = 0;
        for (; count < routes.Length; count++)
        {
            ref Route route = ref routes[count];
            bool isAlone = count + 1 == routes.Length || routes.At(count + 1).Pair != route.Pair;
            double cheapest = double.MinNative(pairCosts.At(route.Pair), _links.HomeCost(route.Pair));
            if (!isAlone || route.Leaf < OriginRoutes.FirstStep || cheapest < prices.At(route.Leaf).Cost * mustUndercut)
                break;
        }

        return count;
    }

    // Notes each pair's shortest path. Returns what the origin's trips would pay on their cheapest routes.
    private double Measure(int index, int lane, Findings findings)
    {
        Span<double> distances = Trees.Distances(lane),
            volumes = _trips.Volumes,
            pairCosts = findings.PairCosts;
        Span<int> destinations = _trips.Destinations;
        (int first, int end) = (_trips.FirstPair[index], _trips.FirstPair[index + 1]);
        findings.Unserved.AsSpan(first..end).Clear();
        CompensatedSum leastCost = default;
        for (int pair = first; pair < end; pair++)
        {
            double shortest = pairCosts.At(pair) = distances.At(destinations.At(pair) * Lanes.Width);
            if (shortest < double.PositiveInfinity)
                leastCost.Add(volumes.At(pair) * double.MinNative(shortest, _links.HomeCost(pair)));
        }

        return leastCost.Value;
    }

    // Returns the number of routes that it wrote.
    private int RevisePair(
        ReadOnlySpan<Route> routes,
        Span<Route> revised,
        double mustUndercut,
        double grace,
        Findings findings,
        BatchFindings found
    )
    {
        int pair = routes[0].Pair,
            count = 0;
        (double shortest, double home, double known) = (
            findings.PairCosts[pair],
            _links.HomeCost(pair),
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
                    Leaf = OriginRoutes.Nowhere,
                    Flow = findings.Unserved[pair] = _trips.Volumes[pair],
                }
            );
        }

        foreach (ref readonly Route route in routes)
        {
            double cost = CostOf(route);
            if (route.Flow == 0 && !(cost < double.MinNative(shortest, home) * (1 + grace)))
                continue;
            known = double.MinNative(known, cost);
            if (route.Leaf == OriginRoutes.Home)
            {
                (findings.Unserved[pair], found.PaidAtHome) = (
                    findings.Unserved[pair] + route.Flow,
                    found.PaidAtHome + route.Flow * cost
                );
            }

            count = Insert(revised, count, route);
        }

        if (shortest < known * mustUndercut && shortest < home * (1 + grace))
            count = Insert(revised, count, new Route { Pair = pair, Leaf = _tracer.Trace(_trips.Destinations[pair]) });
        return home < known * mustUndercut
            ? Insert(revised, count, new Route { Pair = pair, Leaf = OriginRoutes.Home })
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
        for (long key = _prices[route.Leaf].Key; place > 0 && key - _prices[routes[place - 1].Leaf].Key < 0; place--)
            routes[place] = routes[place - 1];
        routes[place] = route;
        return count + 1;
    }

    private long Sign(ReadOnlySpan<Route> routes)
    {
        long signature = 0;
        for (int i = 1; i < routes.Length; i++)
            signature = StepPrices.Mix(signature + _prices[routes[i].Leaf].Key - _prices[routes[0].Leaf].Key);
        return signature;
    }
}
