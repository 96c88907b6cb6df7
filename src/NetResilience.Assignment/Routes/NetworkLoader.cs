using NetResilience.Assignment.Costs;
using NetResilience.Assignment.ShortestPaths;

namespace NetResilience.Assignment.Routes;

/// <summary>Sums route flows into link flows, from zero each time, so that rounding errors never build up.</summary>
internal sealed class NetworkLoader
{
    private readonly RouteSet _routes;
    private readonly ModelLinks _links;
    private readonly ParallelRunner _runner;
    private readonly ParallelRunner.PartAction _loadStripe;

    // Origins are loaded in stripes, and the stripes are added in order. The first also takes the dummy links.
    private readonly double[][] _stripeFlows;
    private readonly double[] _stripeUnserved;
    private readonly double[][] _stepFlows;
    private int _stride;
    private int _offset;

    public NetworkLoader(RouteSet routes, ModelLinks links, ParallelRunner runner, int stripes)
    {
        _routes = routes;
        _links = links;
        _runner = runner;
        _loadStripe = LoadStripe;
        _stripeUnserved = new double[stripes];
        _stripeFlows = new double[stripes][];
        for (int stripe = 0; stripe < stripes; stripe++)
            _stripeFlows[stripe] = new double[stripe == 0 ? links.Flow.Length : links.RoadCount];
        _stepFlows = Arrays.Create(runner.ThreadCount, Array.Empty<double>);
    }

    /// <summary>The trips that used no road in the last loading.</summary>
    public double UnservedTrips => _stripeUnserved.Sum();

    /// <summary>Sets the flow of every link.</summary>
    public void UpdateLinkFlows() => _links.SetFlows(LinkFlows(offset: 0, stride: 1));

    /// <summary>
    /// The link flows from every <paramref name="stride"/>-th batch of origins; valid until the next call.
    /// </summary>
    public double[] LinkFlows(int offset, int stride)
    {
        _offset = offset;
        _stride = stride;
        _runner.Run(_stripeFlows.Length, _loadStripe);
        for (int stripe = 1; stripe < _stripeFlows.Length; stripe++)
            VectorMath.Add(_stripeFlows[0], _stripeFlows[stripe], _links.RoadCount);
        return _stripeFlows[0];
    }

    private void LoadStripe(int stripe, int thread)
    {
        Array.Clear(_stripeFlows[stripe], 0, _links.RoadCount);
        _stripeUnserved[stripe] = 0;
        for (int origin = stripe; origin < _routes.Origins.Length; origin += _stripeFlows.Length)
        {
            if (origin / DistanceVector.Width % _stride != _offset)
                continue;
            _stripeUnserved[stripe] += LoadRoads(_routes.Origins[origin], ref _stepFlows[thread], _stripeFlows[stripe]);
            if (_links.HasDummyLinks)
                LoadDummyLinks(_routes.Origins[origin], _stripeFlows[0].AsSpan(_links.RoadCount));
        }
    }

    // Returns the trips that use no road.
    private static double LoadRoads(OriginRoutes origin, ref double[] scratch, Span<double> linkFlows)
    {
        Arrays.Reserve(ref scratch, origin.StepCount);
        Span<double> stepFlows = scratch.AsSpan(0, origin.StepCount);
        stepFlows.Clear();
        foreach (ref Route route in origin.Routes.AsSpan(0, origin.RouteCount))
            stepFlows.At(route.Leaf) += route.Flow;
        double unserved = stepFlows[OriginRoutes.NoRoute] + stepFlows[OriginRoutes.Root];
        LoadSteps(origin.OwnSteps, first: origin.SharedSteps.Length, stepFlows, linkFlows);
        LoadSteps(origin.SharedSteps, first: 0, stepFlows, linkFlows);
        return unserved;
    }

    // Children come after their parents, so one backward pass gathers each step's flow.
    private static void LoadSteps(Span<Step> steps, int first, Span<double> stepFlows, Span<double> linkFlows)
    {
        Span<double> ownFlows = stepFlows[first..];
        for (int i = steps.Length - 1, last = Math.Max(OriginRoutes.FirstStep - first, 0); i >= last; i--)
        {
            double flow = ownFlows.At(i);
            stepFlows.At(steps.At(i).Parent) += flow;
            linkFlows.At(steps.At(i).Link) += flow;
        }
    }

    private static void LoadDummyLinks(OriginRoutes origin, Span<double> flows)
    {
        Span<Route> routes = origin.Routes.AsSpan(0, origin.RouteCount);
        flows[routes[0].Pair..(routes[^1].Pair + 1)].Clear();
        foreach (ref Route route in routes)
        {
            if (route.Leaf >= OriginRoutes.FirstStep)
                flows[route.Pair] -= route.Flow;
        }
    }
}
