using NetResilience.Networks;

namespace NetResilience.Analyses.Protection.Capped;

/// <param name="Plan">Null if none was found.</param>
/// <param name="HeldBack">By disaster and pair.</param>
internal sealed record BigMOutcome(double[]? Plan, double[][] HeldBack, double? Bound, bool IsFinished);

/// <summary>
/// Model (8) of Allen, Terekhov and Gabriel (2021) over all scenarios at once, with its equilibrium
/// conditions in the big-M form (10). BPR powers are products of variables, not linear pieces, so the
/// bound holds for the true costs.
/// </summary>
internal sealed class BigMProgram
{
    private const int MostSwitches = 20_000,
        HighestPower = 16,
        Tangents = 16;
    private const double Infinity = double.PositiveInfinity,
        LargestVolume = 8;

    private readonly ProtectionProblem _problem;
    private readonly Network _network;
    private readonly ScipProgram _program = new();
    private readonly int[] _plan;
    private readonly int[][] _heldBack;
    private readonly double[] _emptyCosts,
        _fullCosts;

    // Flows are counted in this unit and the objective in its square, which keeps the numbers near the paper's.
    private readonly double _unit;

    /// <param name="problem">Has passed <see cref="Check"/>.</param>
    public BigMProgram(ProtectionProblem problem)
    {
        (_problem, _network) = (problem, problem.Model.Network);
        Destination[] destinations =
        [
            .. problem
                .Model.Demand.Pairs.Index()
                .GroupBy(pair => pair.Item.Destination)
                .Select(pairs => new Destination(pairs.Key, [.. pairs], [], [])),
        ];

        // No flow exceeds its capacity, which bounds every cost and with it every M.
        _emptyCosts = [.. _network.Links.Select(link => link.Delay.TravelTime(0, 1) + problem.Model.FixedCost(link))];
        _fullCosts = [.. _network.Links.Select(link => link.Delay.TravelTime(1, 1) + problem.Model.FixedCost(link))];
        var tree = new RouteTree(_network, towardsRoot: true);
        destinations = Array.ConvertAll(destinations, to =>
            to with
            {
                Least = [.. tree.Grow(to.Node, _emptyCosts).Costs],
                Most = [.. tree.Grow(to.Node, _fullCosts).Costs],
            }
        );

        _unit = problem.Model.Demand.Pairs.Select(pair => pair.Volume).DefaultIfEmpty(1).Max() / LargestVolume;
        _plan = Array.ConvertAll(problem.Budget.Costs, cost =>
            _program.Variable(0, 1, cost / (_unit * _unit), problem.Options.AllOrNothing)
        );
        _program.Require(-Infinity, problem.Budget.Limit, _plan.Zip(problem.Budget.Costs));
        int threshold = _program.Variable(0, problem.Risk.Weight > 0 ? Infinity : 0, problem.Risk.Weight);
        _heldBack = Array.ConvertAll(problem.Disasters, disaster => AddScenario(disaster, destinations, threshold));
    }

    /// <exception cref="InputException">The problem is too large, or a power is not whole.</exception>
    public static void Check(ProtectionProblem problem)
    {
        (Network network, long destinations) = (
            problem.Model.Network,
            problem.Model.Demand.Pairs.DistinctBy(pair => pair.Destination).Count()
        );
        if (destinations * network.Links.Length * problem.Disasters.Length is > MostSwitches and long switches)
        {
            throw new InputException(
                $"{new FieldName("method")} exact is for small cases: scenarios × destinations × links is {switches} here, and may be at most {MostSwitches}; use {new FieldName("method")} hedging"
            );
        }

        if (
            network.Links.FirstOrDefault(link =>
                link.Delay.DelayAtCapacity > 0
                && (!double.IsInteger(link.Delay.Power) || link.Delay.Power > HighestPower)
            ) is
            { } odd
        )
        {
            throw new InputException(
                $"{new FieldName("method")} exact needs whole powers up to {HighestPower}, which link {odd.Id} does not have; use {new FieldName("method")} hedging"
            );
        }
    }

    public async Task<BigMOutcome> SolveAsync(TimeSpan? timeLimit, CancellationToken cancellation)
    {
        (double[]? values, double? bound, bool isFinished) = await _program.SolveAsync(timeLimit, cancellation);
        if (values is null)
            return new BigMOutcome(null, [], bound, isFinished);
        double[] plan = Array.ConvertAll(_plan, variable => _problem.Options.AllOrNothing
                ? Math.Round(values[variable]) + 0.0
            : values[variable] < 1e-9 ? 0
            : Math.Min(values[variable], 1));
        if (!_problem.Budget.Allows(plan))
        {
            plan = _problem.Options.AllOrNothing
                ? AllOrNothing.Round(_problem.Budget, plan)
                : _problem.Budget.Nearest(plan, Array.ConvertAll(plan, _ => 1.0));
        }

        return new BigMOutcome(
            plan,
            Array.ConvertAll(_heldBack, pairs => Array.ConvertAll(pairs, variable => _unit * values[variable])),
            _unit * _unit * bound,
            isFinished
        );
    }

    // Returns the variables of the trips held back.
    private int[] AddScenario(Disaster disaster, Destination[] destinations, int threshold)
    {
        double timeValue = _problem.Recourse.TimeValue / (_unit * _unit);
        int[] held = [.. _problem.Model.Demand.Pairs.Select(pair => _program.Variable(0, pair.Volume / _unit))];
        List<(int Variable, double Factor)> cost =
        [
            .. held.Select(trips =>
                (
                    _program.Product(trips, trips, LargestVolume * LargestVolume, isEqual: false),
                    CappedRecourse.HoldingPrice
                )
            ),
        ];

        // Each link's flow / capacity, and the power of it that its delay is proportional to.
        int[] loads = [.. _network.Links.Select(link => _program.Variable(0, link.IsClosed ? 0 : 1))],
            powers = [.. loads];
        foreach ((int index, Link link) in _network.Links.Index())
        {
            cost.Add((loads[index], timeValue * link.Capacity * link.Delay.TravelTime(0, 1)));
            if (_fullCosts[index] == _emptyCosts[index])
                continue;
            powers[index] = Power(loads[index], (int)link.Delay.Power);
            cost.Add(
                (
                    TotalDelay(loads[index], powers[index], link.Delay.Power),
                    timeValue * link.Capacity * link.Delay.DelayAtCapacity
                )
            );
        }

        foreach ((int i, int link) in disaster.Damage.Links.Index())
        {
            double kept = disaster.Damage.Capacities[i] / _network.Links[link].Capacity;
            _program.Require(-Infinity, kept, (loads[link], 1), (_plan[disaster.Slots[i]], kept - 1));
        }

        List<(int, double)>[] totals =
        [
            .. _network.Links.Select(
                (link, index) => new List<(int, double)> { (loads[index], -link.Capacity / _unit) }
            ),
        ];
        foreach (Destination destination in destinations)
            AddEquilibrium(destination, held, powers, totals);
        Array.ForEach(totals, total => _program.Require(0, 0, total));

        cost.ForEach(term =>
            _program.AddCost(term.Variable, (1 - _problem.Risk.Weight) * disaster.Probability * term.Factor)
        );
        if (_problem.Risk.Weight > 0)
        {
            _program.Require(
                -Infinity,
                0,
                [
                    .. cost,
                    (_program.Variable(0, Infinity, _problem.Risk.TailFactor * disaster.Probability), -1),
                    (threshold, -1),
                ]
            );
        }

        return held;
    }

    // Load × its power. SCIP sees only a product, so tangents tell it that the function is convex.
    private int TotalDelay(int load, int powerOfLoad, double power)
    {
        int total = _program.Product(load, powerOfLoad, 1, isEqual: false);
        for (int point = 1; power > 1 && point <= Tangents; point++)
        {
            double at = (double)point / Tangents,
                height = PortableMath.Pow(at, power);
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
    private void AddEquilibrium(Destination to, int[] held, int[] powers, List<(int, double)>[] totals)
    {
        int[] times =
        [
            .. to.Least.Select((least, node) => double.IsFinite(least) ? _program.Variable(least, to.Most[node]) : -1),
        ];
        List<(int, double)>[] balances = [.. _network.Nodes.Select(_ => new List<(int, double)>())];
        double volume = to.Pairs.Sum(pair => pair.Trips.Volume);
        foreach ((int index, Link link) in _network.Links.Index())
        {
            bool leadsOn = link.To == to.Node || (_network.Nodes[link.To].AllowsThroughTraffic && times[link.To] >= 0);
            if (
                link.IsClosed
                || link.From == to.Node
                || link.From == link.To
                || !leadsOn
                || _emptyCosts[index] + to.Least[link.To] > to.Most[link.From] * (1 + 1e-9)
            )
            {
                continue;
            }

            double most = Math.Min(link.Capacity, volume) / _unit,
                slack = _fullCosts[index] + to.Most[link.To] - to.Least[link.From];
            int flow = _program.Variable(0, most),
                isUsed = _program.Variable(0, 1, isInteger: true);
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
            balances[trips.Origin].Add((held[pair], 1));
            starting[trips.Origin] = trips.Volume / _unit;
        }

        foreach (
            int node in Enumerable.Range(0, balances.Length).Where(node => node != to.Node && balances[node].Count > 0)
        )
        {
            _program.Require(starting[node], starting[node], balances[node]);
        }
    }

    /// <param name="Least">By node, the cost to the destination on empty links; <paramref name="Most"/> is that on full ones.</param>
    private sealed record Destination(int Node, (int Index, TripPair Trips)[] Pairs, double[] Least, double[] Most);
}
