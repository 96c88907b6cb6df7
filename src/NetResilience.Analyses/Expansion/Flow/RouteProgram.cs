using Google.OrTools.LinearSolver;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Flow;

/// <summary>A way for a pair to travel. With no links, it is staying home.</summary>
internal sealed record Route(int Pair, int[] Links);

/// <summary>
/// The flows of the destination-based LP (equation 4 of Rahdar, Wang, Dong and Hu 2022), written by routes
/// and generated as they pay. A pair's trips are on its free-flow route unless a variable moves them off it,
/// so the pairs that never meet congestion cost the solver nothing. The owner adds the links' costs.
/// </summary>
internal sealed class RouteProgram
{
    private const double Tolerance = 1e-11;

    private readonly TrafficModel _model;
    private readonly LinearProgram _program;
    private readonly double _homeCost;
    private readonly CheapestRoutes _cheapest;
    private readonly double[] _emptyPrices;
    private readonly double[] _usualFlows;
    private readonly int[]?[] _usualRoutes;
    private readonly Choice?[] _choiceOfPair;
    private readonly List<Choice> _choices = [];
    private readonly List<Route> _found = [];
    private readonly double _cutOff;

    /// <param name="homeCost">Infinite if no trip may stay home.</param>
    public RouteProgram(TrafficModel model, LinearProgram program, double homeCost, IEnumerable<Route> known)
    {
        (_model, _program, _homeCost, _cheapest) = (model, program, homeCost, new CheapestRoutes(model));
        _emptyPrices = [.. model.Network.Links.Select(link => link.Delay.FreeFlowTime + model.FixedCost(link))];
        (_usualFlows, Flows, Prices) = (
            new double[_emptyPrices.Length],
            new double[_emptyPrices.Length],
            new double[_emptyPrices.Length]
        );
        (_usualRoutes, _choiceOfPair) = (new int[model.Demand.Pairs.Length][], new Choice[model.Demand.Pairs.Length]);
        _cheapest.Total(_emptyPrices, homeCost, (pair, _) =>
            Load(_usualFlows, _usualRoutes[pair] = _cheapest.RouteOf(pair), model.Demand.Pairs[pair].Volume)
        );
        _cutOff = model.Demand.Pairs.Where((_, pair) => _usualRoutes[pair] is null).Sum(pair => pair.Volume);
        LinkRows = Array.ConvertAll(_usualFlows, flow => program.AddRow(flow, flow));
        foreach (Route route in known)
            Add(route);
    }

    /// <summary>By link. The owner's variables in a row add up to the link's flow.</summary>
    public Constraint[] LinkRows { get; }

    /// <summary>Added up from route flows, so feasible whatever the solver's tolerances.</summary>
    public double[] Flows { get; }

    public double UnservedDemand { get; private set; }

    /// <summary>The duals of <see cref="LinkRows"/>, kept between the costs of the first and the last block.</summary>
    public double[] Prices { get; }

    /// <summary>What all trips pay on their cheapest routes at <see cref="Prices"/>.</summary>
    public double CheapestTotal { get; private set; }

    /// <summary>The routes in use besides the free-flow ones.</summary>
    public IEnumerable<Route> UsedDetours =>
        _choices.SelectMany(choice => choice.Detours).Where(detour => detour.Flow > 0).Select(detour => detour.Route);

    public void Solve()
    {
        do
        {
            _program.Solve();
        } while (LimitOverdrawnPairs() || AddCheaperRoutes());

        _usualFlows.CopyTo(Flows, 0);
        UnservedDemand = _cutOff;
        foreach (Choice choice in _choices)
        {
            double left = choice.Volume;
            foreach (Detour detour in choice.Detours.Where(detour => detour.Flow > 0))
            {
                double moved = Math.Min(detour.Flow, left);
                left -= moved;
                Load(Flows, detour.Route.Links, moved);
                Load(Flows, _usualRoutes[detour.Route.Pair]!, -moved);
                UnservedDemand += detour.Route.Links.Length == 0 ? moved : 0;
            }
        }

        for (int link = 0; link < Flows.Length; link++)
            Flows[link] = Flows[link] > 1e-14 * _usualFlows[link] ? Flows[link] : 0;
    }

    private static void Load(double[] flows, int[] links, double volume)
    {
        foreach (int link in links)
            flows[link] += volume;
    }

    // A pair gets its row only once its detours together take more trips than it has.
    private bool LimitOverdrawnPairs()
    {
        var overdrawn = new List<Choice>();
        foreach (Choice choice in _choices)
        {
            double moved = 0;
            foreach (Detour detour in choice.Detours)
                moved += detour.Flow = detour.Variable.SolutionValue();
            if (choice.Row is null && moved > choice.Volume * (1 + Tolerance))
                overdrawn.Add(choice);
        }

        foreach (Choice choice in overdrawn)
        {
            choice.Row = _program.AddRow(double.NegativeInfinity, choice.Volume);
            choice.Detours.ForEach(detour => choice.Row.SetCoefficient(detour.Variable, 1));
        }

        return overdrawn.Count > 0;
    }

    private bool AddCheaperRoutes()
    {
        for (int link = 0; link < Prices.Length; link++)
        {
            double dearest =
                _emptyPrices[link] + (Blocks.Factors[^1] - 1) * _model.Network.Links[link].Delay.FreeFlowTime;
            Prices[link] = Math.Clamp(LinkRows[link].DualValue(), _emptyPrices[link], dearest);
        }

        _found.Clear();
        CheapestTotal = _cheapest.Total(Prices, _homeCost, (pair, cost) =>
        {
            double enough = Math.Min(cost, _homeCost) * (1 + Tolerance);
            if (
                PriceOf(_usualRoutes[pair]!) > enough
                && _choiceOfPair[pair]?.Detours.Exists(detour => PriceOf(detour.Route.Links) <= enough) != true
            )
            {
                _found.Add(new Route(pair, cost <= _homeCost ? _cheapest.RouteOf(pair) : []));
            }
        });
        _found.ForEach(Add);
        return _found.Count > 0;
    }

    private double PriceOf(int[] links)
    {
        double price = links.Length == 0 ? _homeCost : 0;
        foreach (int link in links)
            price += Prices[link];
        return price;
    }

    private void Add(Route route)
    {
        if (_choiceOfPair[route.Pair] is not { } choice)
            _choices.Add(_choiceOfPair[route.Pair] = choice = new Choice(_model.Demand.Pairs[route.Pair].Volume));
        Variable variable = _program.AddVariable(0, choice.Volume, route.Links.Length == 0 ? _homeCost : 0);
        int[] usual = _usualRoutes[route.Pair]!;
        foreach (int link in route.Links.Where(link => !usual.Contains(link)))
            LinkRows[link].SetCoefficient(variable, -1);
        foreach (int link in usual.Where(link => !route.Links.Contains(link)))
            LinkRows[link].SetCoefficient(variable, 1);
        choice.Row?.SetCoefficient(variable, 1);
        choice.Detours.Add(new Detour(route, variable));
    }

    private sealed record Detour(Route Route, Variable Variable)
    {
        public double Flow { get; set; }
    }

    private sealed record Choice(double Volume)
    {
        public List<Detour> Detours { get; } = [];

        public Constraint? Row { get; set; }
    }
}
