using Google.OrTools.LinearSolver;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Flow;

/// <summary>A route of an OD pair. One with no links stands for leaving trips unserved.</summary>
internal sealed record Route(int Pair, int[] Links);

/// <summary>
/// The flows of the destination-based LP (equation 4 of Rahdar, Wang, Dong and Hu 2022), in route form and solved by
/// column generation. An OD pair's trips are on its free-flow route unless a variable moves them to a detour, so the
/// pairs that never meet congestion cost the solver nothing.
/// </summary>
internal sealed class RouteProgram
{
    private const double Tolerance = 1e-11;

    private readonly TrafficModel _model;
    private readonly LinearProgram _program;
    private readonly double _unservedCost;
    private readonly CheapestRoutes _cheapest;
    private readonly double[] _freeFlowPrices;

    // Each OD pair's free-flow route, or null if it has none; and the link flows with all trips on those routes.
    private readonly int[]?[] _baseRoutes;
    private readonly double[] _baseFlows;
    private readonly double _cutOffDemand;

    // By link. The link's blocks add up to its flow.
    private readonly Constraint[] _linkRows;
    private readonly DetourSet?[] _detoursOfPair;
    private readonly List<DetourSet> _detourSets = [];
    private readonly List<Route> _newRoutes = [];

    /// <param name="unservedCost">The penalty for each unserved trip; infinite if all must be served.</param>
    public RouteProgram(TrafficModel model, LinearProgram program, double unservedCost, IEnumerable<Route> known)
    {
        _model = model;
        _program = program;
        _unservedCost = unservedCost;
        _cheapest = new CheapestRoutes(model);
        _freeFlowPrices = CheapestRoutes.FreeFlowPrices(model);
        _baseRoutes = new int[model.Demand.Pairs.Length][];
        _baseFlows = new double[_freeFlowPrices.Length];
        _detoursOfPair = new DetourSet[model.Demand.Pairs.Length];
        Flows = new double[_freeFlowPrices.Length];
        Prices = new double[_freeFlowPrices.Length];

        _cheapest.Total(_freeFlowPrices, unservedCost, (pair, _) => LoadBaseRoute(pair));
        _cutOffDemand = model.Demand.Pairs.Where((_, pair) => _baseRoutes[pair] is null).Sum(pair => pair.Volume);
        _linkRows = Array.ConvertAll(_baseFlows, flow => program.AddRow(flow, flow));
        foreach (Route route in known)
            AddColumn(route);
    }

    /// <summary>Added up from route flows, so feasible whatever the solver's tolerances.</summary>
    public double[] Flows { get; }

    public double UnservedDemand { get; private set; }

    /// <summary>The duals of the links' rows, kept between the costs of the first and the last block.</summary>
    public double[] Prices { get; }

    /// <summary>What all trips pay on their cheapest routes at <see cref="Prices"/>.</summary>
    public double CheapestTotal { get; private set; }

    /// <summary>The routes in use besides the free-flow ones.</summary>
    public IEnumerable<Route> UsedDetours =>
        _detourSets.SelectMany(set => set.Detours).Where(detour => detour.Flow > 0).Select(detour => detour.Route);

    /// <summary>Adds the variables that carry each link's flow and cost. Call it once, before any solve.</summary>
    public Variable[][] AddLinkBlocks()
    {
        var blocks = new Variable[_linkRows.Length][];
        foreach ((int index, Link link) in _model.Network.Links.Index())
        {
            double fixedCost = _model.FixedCost(link);
            blocks[index] = PiecewiseLinearTime.Add(_program, _linkRows[index], link.Delay.FreeFlowTime, fixedCost);
        }

        return blocks;
    }

    public void Solve()
    {
        while (true)
        {
            _program.Solve();
            ReadDetourFlows();
            int newRows = AddViolatedDemandRows();
            if (newRows > 0)
                continue;

            ReadPrices();
            int newColumns = GenerateColumns();
            if (newColumns == 0)
                break;
        }

        SumLinkFlows();
    }

    /// <summary>The part of the objective that capacities do not change: tolls, distance and unserved trips.</summary>
    public double OtherCosts()
    {
        double fixedCosts = Flows.Select((flow, link) => flow * _model.FixedCost(_model.Network.Links[link])).Sum();
        double penalty = double.IsFinite(_unservedCost) ? _unservedCost * UnservedDemand : 0;
        return fixedCosts + penalty;
    }

    private static void Load(double[] flows, int[] links, double volume)
    {
        foreach (int link in links)
            flows[link] += volume;
    }

    private void LoadBaseRoute(int pair)
    {
        int[] route = _cheapest.RouteOf(pair);
        _baseRoutes[pair] = route;
        Load(_baseFlows, route, _model.Demand.Pairs[pair].Volume);
    }

    private void ReadDetourFlows()
    {
        foreach (DetourSet set in _detourSets)
        {
            set.TotalFlow = 0;
            foreach (Detour detour in set.Detours)
            {
                detour.Flow = detour.Variable.SolutionValue();
                set.TotalFlow += detour.Flow;
            }
        }
    }

    // An OD pair gets its row only once its detours together take more trips than it has.
    private int AddViolatedDemandRows()
    {
        List<DetourSet> violated = _detourSets.FindAll(set =>
            set.DemandRow is null && set.TotalFlow > set.Volume * (1 + Tolerance)
        );
        foreach (DetourSet set in violated)
        {
            set.DemandRow = _program.AddRow(double.NegativeInfinity, set.Volume);
            foreach (Detour detour in set.Detours)
                set.DemandRow.SetCoefficient(detour.Variable, 1);
        }

        return violated.Count;
    }

    private void ReadPrices()
    {
        for (int link = 0; link < Prices.Length; link++)
        {
            double freeFlowTime = _model.Network.Links[link].Delay.FreeFlowTime;
            double highest = _freeFlowPrices[link] + (PiecewiseLinearTime.Factors[^1] - 1) * freeFlowTime;
            Prices[link] = Math.Clamp(_linkRows[link].DualValue(), _freeFlowPrices[link], highest);
        }
    }

    // Adds each OD pair's cheapest route, if that is cheaper than all the routes that the pair has.
    private int GenerateColumns()
    {
        _newRoutes.Clear();
        CheapestTotal = _cheapest.Total(Prices, _unservedCost, KeepIfCheaper);
        _newRoutes.ForEach(AddColumn);
        return _newRoutes.Count;
    }

    private void KeepIfCheaper(int pair, double cost)
    {
        double threshold = Math.Min(cost, _unservedCost) * (1 + Tolerance);
        if (PriceOf(_baseRoutes[pair]!) > threshold && !HasDetourWithin(pair, threshold))
            _newRoutes.Add(new Route(pair, cost <= _unservedCost ? _cheapest.RouteOf(pair) : []));
    }

    private bool HasDetourWithin(int pair, double price) =>
        _detoursOfPair[pair] is { } set && set.Detours.Exists(detour => PriceOf(detour.Route.Links) <= price);

    private double PriceOf(int[] links)
    {
        double price = links.Length == 0 ? _unservedCost : 0;
        foreach (int link in links)
            price += Prices[link];
        return price;
    }

    private void AddColumn(Route route)
    {
        DetourSet? set = _detoursOfPair[route.Pair];
        if (set is null)
        {
            set = new DetourSet(_model.Demand.Pairs[route.Pair].Volume);
            _detoursOfPair[route.Pair] = set;
            _detourSets.Add(set);
        }

        Variable variable = _program.AddVariable(0, set.Volume, route.Links.Length == 0 ? _unservedCost : 0);
        int[] baseRoute = _baseRoutes[route.Pair]!;
        foreach (int link in route.Links.Where(link => !baseRoute.Contains(link)))
            _linkRows[link].SetCoefficient(variable, -1);
        foreach (int link in baseRoute.Where(link => !route.Links.Contains(link)))
            _linkRows[link].SetCoefficient(variable, 1);
        set.DemandRow?.SetCoefficient(variable, 1);
        set.Detours.Add(new Detour(route, variable));
    }

    private void SumLinkFlows()
    {
        _baseFlows.CopyTo(Flows, 0);
        UnservedDemand = _cutOffDemand;
        foreach (DetourSet set in _detourSets)
        {
            double left = set.Volume;
            foreach (Detour detour in set.Detours.Where(detour => detour.Flow > 0))
            {
                double moved = Math.Min(detour.Flow, left);
                left -= moved;
                Load(Flows, detour.Route.Links, moved);
                Load(Flows, _baseRoutes[detour.Route.Pair]!, -moved);
                if (detour.Route.Links.Length == 0)
                    UnservedDemand += moved;
            }
        }

        // Taking all trips off a link leaves rounding error, of either sign.
        for (int link = 0; link < Flows.Length; link++)
            Flows[link] = Flows[link] > 1e-14 * _baseFlows[link] ? Flows[link] : 0;
    }

    private sealed record Detour(Route Route, Variable Variable)
    {
        public double Flow { get; set; }
    }

    /// <summary>The detours of one OD pair.</summary>
    private sealed record DetourSet(double Volume)
    {
        public List<Detour> Detours { get; } = [];

        public double TotalFlow { get; set; }

        public Constraint? DemandRow { get; set; }
    }
}
