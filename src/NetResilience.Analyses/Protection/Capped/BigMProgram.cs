using NetResilience.Networks;

namespace NetResilience.Analyses.Protection.Capped;

/// <param name="Plan">Null if none was found.</param>
/// <param name="HeldBack">By disaster and OD pair.</param>
internal sealed record BigMOutcome(double[]? Plan, double[][] HeldBack, double? Bound, bool RanOutOfTime);

/// <summary>
/// Model (8) of Allen, Terekhov and Gabriel (2021) over all scenarios at once, with its equilibrium
/// conditions in the big-M form (10). BPR powers are products of variables, not linear pieces, so the
/// bound holds for the true costs.
/// </summary>
internal sealed class BigMProgram
{
    private const int MostSwitches = 20_000;
    private const int HighestPower = 16;
    private const int Tangents = 16;
    private const double Infinity = double.PositiveInfinity;
    private const double LargestVolume = 8;
    private const double ScaledObjective = 1e4;

    // At such a scale the solver's tolerances can keep its bound just short of a proof for ever.
    private const int MostIdleNodes = 20_000;

    private readonly ProtectionProblem _problem;
    private readonly Network _network;
    private readonly ScipProgram _program = new();
    private readonly int[] _plan;
    private readonly HeldTrips[][] _heldBack;
    private readonly double[] _emptyCosts;
    private readonly double[] _fullCosts;

    // Flows and costs are counted in these units.
    private readonly double _unit;
    private readonly double _costUnit;

    private readonly double? _knownObjective;

    /// <param name="problem">Has passed <see cref="Check"/>.</param>
    /// <param name="knownObjective">One of <see cref="Scales"/>.</param>
    public BigMProgram(ProtectionProblem problem, double? knownObjective)
    {
        _knownObjective = knownObjective;
        _unit = FlowUnit(problem.Model);
        _costUnit = knownObjective / ScaledObjective ?? _unit * _unit;
        _problem = problem;
        _network = problem.Model.Network;

        // No flow exceeds its capacity, which bounds every cost and with it every M.
        _emptyCosts = [.. _network.Links.Select(link => link.Delay.TravelTime(0, 1) + problem.Model.FixedCost(link))];
        _fullCosts = [.. _network.Links.Select(link => link.Delay.TravelTime(1, 1) + problem.Model.FixedCost(link))];
        Destination[] destinations = FindDestinations();

        _plan = Array.ConvertAll(problem.Budget.Costs, cost =>
            _program.Variable(0, 1, cost / _costUnit, problem.Options.AllOrNothing)
        );
        _program.Require(-Infinity, problem.Budget.Limit, _plan.Zip(problem.Budget.Costs));
        int threshold = _program.Variable(0, problem.SearchRisk.Weight > 0 ? Infinity : 0, problem.SearchRisk.Weight);
        _heldBack = Array.ConvertAll(problem.Disasters, disaster => AddScenario(disaster, destinations, threshold));
    }

    /// <summary>
    /// The ways to scale the program, the likelier to succeed first. Null keeps the numbers near the paper's. Where
    /// that leaves the objective near the solver's tolerances, the objective of a known plan is a better scale.
    /// </summary>
    public static double?[] Scales(TrafficModel model, double knownObjective)
    {
        if (knownObjective == 0)
            return [null];

        double unit = FlowUnit(model);
        return (knownObjective / (unit * unit)) switch
        {
            >= 1 => [null, knownObjective],
            >= 0.01 => [knownObjective, null],
            _ => [knownObjective],
        };
    }

    /// <exception cref="InputException">The problem is too large, or a power is not whole.</exception>
    public static void Check(ProtectionProblem problem)
    {
        Network network = problem.Model.Network;
        long destinations = problem.Model.Demand.Pairs.DistinctBy(pair => pair.Destination).Count();
        long switches = destinations * network.Links.Length * problem.Disasters.Length;
        var method = new FieldName("method");
        if (switches > MostSwitches)
        {
            throw new InputException(
                $"{method} exact is for small cases: scenarios × destinations × links is {switches} here, "
                    + $"and may be at most {MostSwitches}; use {method} hedging"
            );
        }

        Link? unsupported = network.Links.FirstOrDefault(link => HasUnsupportedPower(link.Delay));
        if (unsupported is not null)
        {
            throw new InputException(
                $"{method} exact needs whole powers up to {HighestPower}, which link {unsupported.Id} does not have; "
                    + $"use {method} hedging"
            );
        }
    }

    public async Task<BigMOutcome> SolveAsync(TimeSpan? timeLimit, CancellationToken cancellation)
    {
        (double[]? values, double? bound, bool ranOutOfTime) = await _program.SolveAsync(
            timeLimit,
            _knownObjective is null ? null : MostIdleNodes,
            cancellation
        );
        if (values is null)
            return new BigMOutcome(null, [], bound, ranOutOfTime);
        double[] plan = Array.ConvertAll(_plan, variable => CleanShare(values[variable]));
        if (!_problem.Budget.Allows(plan))
        {
            plan = _problem.Options.AllOrNothing
                ? AllOrNothing.Round(_problem.Budget, plan)
                : _problem.Budget.Nearest(plan, Array.ConvertAll(plan, _ => 1.0));
        }

        return new BigMOutcome(
            plan,
            Array.ConvertAll(_heldBack, pairs => Array.ConvertAll(pairs, held => held.Unit * values[held.Variable])),
            _costUnit * bound,
            ranOutOfTime
        );
    }

    private static double FlowUnit(TrafficModel model) =>
        model.Demand.Pairs.Select(pair => pair.Volume).DefaultIfEmpty(1).Max() / LargestVolume;

    private static bool HasUnsupportedPower(DelayFunction delay) =>
        delay.DelayAtCapacity > 0 && (!double.IsInteger(delay.Power) || delay.Power > HighestPower);

    // Removes what the solver's tolerances leave. Adding zero turns −0 into 0.
    private double CleanShare(double value)
    {
        if (_problem.Options.AllOrNothing)
            return Math.Round(value) + 0.0;
        return value < 1e-9 ? 0 : Math.Min(value, 1);
    }

    private Destination[] FindDestinations()
    {
        var tree = new RouteTree(_network, towardsRoot: true);
        var destinations = new List<Destination>();
        foreach (var pairs in _problem.Model.Demand.Pairs.Index().GroupBy(pair => pair.Item.Destination))
        {
            double[] least = [.. tree.Grow(pairs.Key, _emptyCosts).Costs];
            double[] most = [.. tree.Grow(pairs.Key, _fullCosts).Costs];
            destinations.Add(new Destination(pairs.Key, [.. pairs], least, most));
        }

        return [.. destinations];
    }

    // Returns the variables of the trips held back.
    private HeldTrips[] AddScenario(Disaster disaster, Destination[] destinations, int threshold)
    {
        HeldTrips[] held = [.. _problem.Model.Demand.Pairs.Select(pair => NewHeldTrips(pair, disaster))];
        List<(int Variable, double Factor)> cost = [];
        AddHoldingCost(held, cost);

        // Each link's flow / capacity.
        int[] loads = [.. _network.Links.Select(link => _program.Variable(0, link.IsClosed ? 0 : 1))];
        int[] powers = AddTravelCost(loads, cost);
        AddCapacityLimits(disaster, loads);
        AddFlows(destinations, held, loads, powers);
        AddToObjective(cost, disaster.Probability, threshold);
        return held;
    }

    private HeldTrips NewHeldTrips(TripPair pair, Disaster disaster)
    {
        if (_knownObjective is not { } known)
            return new HeldTrips(_program.Variable(0, pair.Volume / _unit), _unit);

        // Twice what would alone cost as much as the known plan, so no better plan holds back more.
        RiskMeasure risk = _problem.SearchRisk;
        double leastWeight =
            (1 - risk.Weight) * disaster.Probability + Math.Min(risk.Weight, risk.TailFactor * disaster.Probability);
        double most = 2 * Math.Sqrt(known / (leastWeight * CappedRecourse.HoldingPrice));
        return new HeldTrips(_program.Variable(0, 1), Math.Min(pair.Volume, most));
    }

    private void AddHoldingCost(HeldTrips[] held, List<(int, double)> cost)
    {
        foreach ((int trips, double unit) in held)
        {
            if (_knownObjective is null)
            {
                int square = _program.Product(trips, trips, LargestVolume * LargestVolume, isEqual: false);
                cost.Add((square, CappedRecourse.HoldingPrice));
            }
            else
            {
                // The square is counted in units of cost, so the solver's tolerance on it is one on the objective.
                double wholeCost = CappedRecourse.HoldingPrice * unit * unit / _costUnit;
                cost.Add((_program.ScaledSquare(trips, wholeCost), 1));
            }
        }
    }

    // Returns for each link the power of its load that its delay is proportional to.
    private int[] AddTravelCost(int[] loads, List<(int, double)> cost)
    {
        double timeValue = _problem.Recourse.TimeValue / _costUnit;
        int[] powers = [.. loads];
        foreach ((int index, Link link) in _network.Links.Index())
        {
            cost.Add((loads[index], timeValue * link.Capacity * link.Delay.TravelTime(0, 1)));
            if (_fullCosts[index] == _emptyCosts[index])
                continue;
            powers[index] = Power(loads[index], (int)link.Delay.Power);
            int totalDelay = TotalDelay(loads[index], powers[index], link.Delay.Power);
            cost.Add((totalDelay, timeValue * link.Capacity * link.Delay.DelayAtCapacity));
        }

        return powers;
    }

    private void AddCapacityLimits(Disaster disaster, int[] loads)
    {
        foreach ((int i, int link) in disaster.Damage.Links.Index())
        {
            double kept = disaster.Damage.Capacities[i] / _network.Links[link].Capacity;
            _program.Require(-Infinity, kept, (loads[link], 1), (_plan[disaster.Slots[i]], kept - 1));
        }
    }

    // A link's flow is the sum of its equilibrium flows to each destination.
    private void AddFlows(Destination[] destinations, HeldTrips[] held, int[] loads, int[] powers)
    {
        var totals = new List<(int, double)>[loads.Length];
        foreach ((int index, Link link) in _network.Links.Index())
            totals[index] = [(loads[index], -link.Capacity / _unit)];
        foreach (Destination destination in destinations)
            AddEquilibrium(destination, held, powers, totals);
        foreach (List<(int, double)> total in totals)
            _program.Require(0, 0, total);
    }

    // The scenario's part of the expectation, and for CVaR its cost above the threshold.
    private void AddToObjective(List<(int, double)> cost, double probability, int threshold)
    {
        foreach ((int variable, double factor) in cost)
            _program.AddCost(variable, (1 - _problem.SearchRisk.Weight) * probability * factor);
        if (_problem.SearchRisk.Weight > 0)
        {
            int excess = _program.Variable(0, Infinity, _problem.SearchRisk.TailFactor * probability);
            _program.Require(-Infinity, 0, [.. cost, (excess, -1), (threshold, -1)]);
        }
    }

    // Load × its power. SCIP sees only a product, so tangents tell it that the function is convex.
    private int TotalDelay(int load, int powerOfLoad, double power)
    {
        int total = _program.Product(load, powerOfLoad, 1, isEqual: false);
        for (int point = 1; power > 1 && point <= Tangents; point++)
        {
            double at = (double)point / Tangents;
            double height = PortableMath.Pow(at, power);
            _program.Require(-power * height * at, Infinity, (total, 1), (load, -(power + 1) * height));
        }

        return total;
    }

    private int Power(int load, int power)
    {
        if (power == 1)
            return load;
        int lower = Power(load, power % 2 == 0 ? power / 2 : power - 1);
        return _program.Product(lower, power % 2 == 0 ? lower : load, 1, isEqual: true);
    }

    // (8d) and (8e), for the flows to one destination and the times λ to it.
    private void AddEquilibrium(Destination to, HeldTrips[] held, int[] powers, List<(int, double)>[] totals)
    {
        int[] times =
        [
            .. to.Least.Select((least, node) => double.IsFinite(least) ? _program.Variable(least, to.Most[node]) : -1),
        ];
        List<(int, double)>[] balances = [.. _network.Nodes.Select(_ => new List<(int, double)>())];
        double volume = to.Pairs.Sum(pair => pair.Trips.Volume);
        foreach ((int index, Link link) in _network.Links.Index())
        {
            if (!MayCarryFlow(index, to))
                continue;

            double most = Math.Min(link.Capacity, volume) / _unit;
            double slack = _fullCosts[index] + to.Most[link.To] - to.Least[link.From];
            int flow = _program.Variable(0, most);
            int isUsed = _program.Variable(0, 1, isInteger: true);
            (int, double)[] excess =
            [
                (powers[index], _fullCosts[index] - _emptyCosts[index]),
                (times[link.To], 1),
                (times[link.From], -1),
            ];
            _program.Require(-_emptyCosts[index], Infinity, excess);
            _program.Require(-Infinity, 0, (flow, 1), (isUsed, -most));
            _program.Require(-Infinity, slack - _emptyCosts[index], [.. excess, (isUsed, slack)]);
            totals[index].Add((flow, 1));
            balances[link.From].Add((flow, 1));
            balances[link.To].Add((flow, -1));
        }

        double[] starting = new double[balances.Length];
        foreach ((int pair, TripPair trips) in to.Pairs)
        {
            balances[trips.Origin].Add((held[pair].Variable, held[pair].Unit / _unit));
            starting[trips.Origin] = trips.Volume / _unit;
        }

        for (int node = 0; node < balances.Length; node++)
        {
            if (node != to.Node && balances[node].Count > 0)
                _program.Require(starting[node], starting[node], balances[node]);
        }
    }

    // False if the link is on no cheapest route to the destination at any flows.
    private bool MayCarryFlow(int index, Destination to)
    {
        Link link = _network.Links[index];
        if (link.IsClosed || link.From == to.Node || link.From == link.To)
            return false;
        bool passesThrough = _network.Nodes[link.To].AllowsThroughTraffic && double.IsFinite(to.Least[link.To]);
        bool isTooDear = _emptyCosts[index] + to.Least[link.To] > to.Most[link.From] * (1 + 1e-9);
        return (link.To == to.Node || passesThrough) && !isTooDear;
    }

    /// <summary>The variable of an OD pair's trips that are held back, and the trips in a unit of it.</summary>
    private readonly record struct HeldTrips(int Variable, double Unit);

    /// <param name="Least">
    /// By node, the cost to the destination on empty links; <paramref name="Most"/> is that on full ones.
    /// </param>
    private sealed record Destination(int Node, (int Index, TripPair Trips)[] Pairs, double[] Least, double[] Most);
}
