using System.Runtime.InteropServices;
using NetResilience.Assignment.Costs;
using NetResilience.Assignment.Routes;
using NetResilience.Assignment.ShortestPaths;

namespace NetResilience.Assignment.Pricing;

/// <summary>
/// The passes over all origins: loading trips, and finding cheaper routes. Costs are frozen during a
/// pass, so its batches can go to any thread.
/// </summary>
internal sealed class RouteSearch
{
    private const int MaxIncrements = 8;

    private readonly TripIndex _trips;
    private readonly ModelLinks _links;
    private readonly NetworkLoader _loader;
    private readonly ParallelRunner _runner;
    private readonly Metric _metric;
    private readonly ColumnGenerator[] _generators;
    private readonly ParallelRunner.PartAction _loadAllOrNothing;
    private readonly ParallelRunner.PartAction _reroute;
    private readonly ParallelRunner.PartAction _price;
    private readonly double[] _loaded;
    private readonly bool[] _mayBeBlocked;
    private readonly List<int> _closed = [];
    private readonly int _increments;
    private PricingRule _rule;
    private int _increment;

    public RouteSearch(
        Hierarchy hierarchy,
        TripIndex trips,
        RouteSet routes,
        ModelLinks links,
        NetworkLoader loader,
        ParallelRunner runner
    )
    {
        _trips = trips;
        _links = links;
        _loader = loader;
        _runner = runner;
        _metric = new Metric(hierarchy);
        long[] linkKeys = StepLabels.DrawKeys(links.RoadCount);
        int generatorCount = Math.Clamp(trips.BatchCount, 1, runner.ThreadCount);
        _generators = Arrays.Create(generatorCount, () => new ColumnGenerator(trips, routes, links, _metric, linkKeys));
        Result = new PricingResult(trips);
        _loaded = new double[links.RoadCount];
        _mayBeBlocked = new bool[trips.OriginCount];
        _increments = Math.Min(trips.BatchCount, MaxIncrements);
        _loadAllOrNothing = (part, thread) => _generators[thread].LoadAllOrNothing(_increment + part * _increments);
        _reroute = (batch, thread) => _generators[thread].RerouteBlockedTrips(batch, _mayBeBlocked);
        _price = (batch, thread) => _generators[thread].Price(batch, _rule, Result);
    }

    public PricingResult Result { get; }

    /// <summary>
    /// Incremental loading: puts all trips on shortest routes, some origins at a time, so that later
    /// origins avoid the congestion that earlier ones cause.
    /// </summary>
    public void LoadIncrementally()
    {
        Array.Clear(_loaded);
        for (_increment = 0; _increment < _increments; _increment++)
        {
            _links.SetFlows(_loaded);
            _metric.Customize(_links.Cost);
            int batches = (_trips.BatchCount - _increment + _increments - 1) / _increments;
            _runner.Run(batches, _loadAllOrNothing);
            if (_increment + 1 < _increments)
            {
                double[] added = _loader.LinkFlows(_increment, _increments);
                VectorMath.Add(_loaded, added, _loaded.Length);
            }
        }
    }

    /// <summary>Moves the trips that have no open route to shortest ones, at the present costs.</summary>
    public void RerouteBlockedTrips(WarmStart start)
    {
        _closed.Clear();
        for (int link = 0; link < _links.RoadCount; link++)
        {
            if (start.Flows[link] > 0 && double.IsPositiveInfinity(_links.Cost[link]))
                _closed.Add(link);
        }

        for (int origin = 0; origin < _mayBeBlocked.Length; origin++)
            _mayBeBlocked[origin] = start.Users.MayBeBlocked(origin, CollectionsMarshal.AsSpan(_closed));
        if (!_mayBeBlocked.AsSpan().Contains(true))
            return;
        _metric.Customize(_links.Cost);
        _runner.Run(_trips.BatchCount, _reroute);
    }

    /// <summary>
    /// Adds cheaper routes and drops unused ones, moving no flow. Returns the gap, which is measured from
    /// the link flows and new shortest-path trees alone, so that anyone can check it from the result.
    /// </summary>
    public GapMeasure GenerateColumns(PricingRule rule)
    {
        _rule = rule;
        _metric.Customize(_links.Cost);
        _runner.Run(_trips.BatchCount, _price);
        CompensatedSum paid = default;
        CompensatedSum least = default;
        double pairGaps = 0;
        paid.Add(_links.CostPaid());
        foreach (BatchPricingResult batch in Result.Batches)
        {
            paid.Add(batch.UnservedCost);
            least.Add(batch.LeastCost);
            pairGaps += batch.PairGaps;
        }

        return new GapMeasure(paid.Value, paid.Value - least.Value, pairGaps / Math.Max(_trips.Volumes.Length, 1));
    }

    /// <summary>The trips that have no route at all at these link costs.</summary>
    public double CutOffDemand(ReadOnlySpan<double> linkCosts)
    {
        _metric.Customize(linkCosts);
        TreeBatch trees = _generators[0].Trees;
        CompensatedSum trips = default;
        for (int origin = 0; origin < _trips.OriginCount; origin++)
        {
            (int batch, int tree) = Math.DivRem(origin, DistanceVector.Width);
            if (tree == 0)
                trees.Grow(_trips.Batch(batch), _trips.SearchSpaces[batch]);
            for (int pair = _trips.FirstPair[origin]; pair < _trips.FirstPair[origin + 1]; pair++)
            {
                if (double.IsPositiveInfinity(trees.Distance(tree, _trips.Destinations[pair])))
                    trips.Add(_trips.Volumes[pair]);
            }
        }

        return trips.Value;
    }
}
