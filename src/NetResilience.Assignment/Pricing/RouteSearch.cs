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
    private const int MostWaves = 8;

    private readonly TripIndex _trips;
    private readonly ModelLinks _links;
    private readonly FlowCounter _counter;
    private readonly Crew _crew;
    private readonly Metric _metric;
    private readonly Scout[] _scouts;
    private readonly Crew.Job _loadAfresh,
        _reload,
        _price;
    private readonly double[] _loaded;
    private readonly int _waves;
    private PricingRule _rule;
    private int _wave;

    public RouteSearch(
        Hierarchy hierarchy,
        TripIndex trips,
        RouteSet routes,
        ModelLinks links,
        FlowCounter counter,
        Crew crew
    )
    {
        (_trips, _links, _counter, _crew) = (trips, links, counter, crew);
        _metric = new Metric(hierarchy);
        long[] linkKeys = StepPrices.DrawKeys(links.RoadCount);
        _scouts =
        [
            .. Enumerable
                .Range(0, Math.Clamp(trips.BatchCount, 1, crew.Size))
                .Select(_ => new Scout(trips, routes, links, _metric, linkKeys)),
        ];
        Findings = new Findings(trips);
        _loaded = new double[links.RoadCount];
        _waves = Math.Min(trips.BatchCount, MostWaves);
        _loadAfresh = (part, member) => _scouts[member].LoadAfresh(_wave + part * _waves);
        _reload = (batch, member) => _scouts[member].Reload(batch);
        _price = (batch, member) => _scouts[member].Price(batch, _rule, Findings);
    }

    public Findings Findings { get; }

    /// <summary>
    /// Puts all trips on shortest routes, in waves of origins, so that later ones avoid the congestion
    /// that earlier ones cause.
    /// </summary>
    public void LoadAfresh()
    {
        Array.Clear(_loaded);
        for (_wave = 0; _wave < _waves; _wave++)
        {
            _links.SetFlows(_loaded);
            _metric.Customize(_links.Cost);
            _crew.Run((_trips.BatchCount - _wave + _waves - 1) / _waves, _loadAfresh);
            if (_wave + 1 < _waves)
                Sums.Add(_loaded, _counter.Count(_wave, _waves), _loaded.Length);
        }
    }

    /// <summary>Moves the trips that have no open route to shortest ones, at the present costs.</summary>
    public void Reload()
    {
        _metric.Customize(_links.Cost);
        _crew.Run(_trips.BatchCount, _reload);
    }

    /// <summary>
    /// Revises the routes, moving no flow. The gap comes from the link flows and new trees alone, as a
    /// reader of the result would measure it.
    /// </summary>
    public GapMeasure Price(PricingRule rule)
    {
        _rule = rule;
        _metric.Customize(_links.Cost);
        _crew.Run(_trips.BatchCount, _price);
        CompensatedSum paid = default,
            least = default;
        paid.Add(_links.CostPaid());
        foreach (BatchFindings batch in Findings.Batches)
        {
            paid.Add(batch.PaidAtHome);
            least.Add(batch.LeastCost);
        }

        return new GapMeasure(paid.Value, paid.Value - least.Value);
    }

    /// <summary>The trips that have no route at all at these link costs.</summary>
    public double CutOffDemand(ReadOnlySpan<double> linkCosts)
    {
        _metric.Customize(linkCosts);
        TreeBatch trees = _scouts[0].Trees;
        CompensatedSum trips = default;
        for (int origin = 0; origin < _trips.OriginCount; origin++)
        {
            (int batch, int lane) = Math.DivRem(origin, Lanes.Width);
            if (lane == 0)
                trees.Grow(_trips.Batch(batch));
            for (int pair = _trips.FirstPair[origin]; pair < _trips.FirstPair[origin + 1]; pair++)
            {
                if (double.IsPositiveInfinity(trees.Distance(lane, _trips.Destinations[pair])))
                    trips.Add(_trips.Volumes[pair]);
            }
        }

        return trips.Value;
    }
}
