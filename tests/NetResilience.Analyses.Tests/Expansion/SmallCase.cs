using NetResilience.Analyses.Expansion;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests.Expansion;

/// <summary>A seeded problem that is small enough to try every plan against every disruption.</summary>
internal sealed class SmallCase
{
    private const double LaneCapacity = 100;

    private readonly LaneRule[] _rules;

    public SmallCase(int seed, FlowModel flow)
    {
        var random = new SeededRandom(seed);
        const int Nodes = 4;
        (int, int)[] ends =
        [
            .. Enumerable.Range(0, Nodes).Select(node => (node, (node + 1) % Nodes)),
            .. Enumerable
                .Range(0, 4)
                .Select(_ => random.Next(Nodes))
                .Select(node => (node, (node + 1 + random.Next(Nodes - 1)) % Nodes)),
        ];
        Link Road(int index, int lanes) =>
            new(
                $"{index}",
                ends[index].Item1,
                ends[index].Item2,
                lanes * LaneCapacity,
                DelayFunction.Bpr(1 + 9 * random.NextDouble())
            )
            {
                Lanes = lanes,
                Toll = random.Next(3),
            };
        Link[] links = [.. ends.Select((_, index) => Road(index, 1 + random.Next(2)))];
        TripPair[] pairs =
        [
            .. from origin in Enumerable.Range(0, Nodes)
            from destination in Enumerable.Range(0, Nodes)
            select new TripPair(origin, destination, 70 * random.NextDouble()),
        ];
        Model = new TrafficModel(
            new Network(Enumerable.Range(0, Nodes).Select(node => new Node($"{node}")), links),
            new Demand(pairs),
            tollWeight: seed % 4 == 0 ? 1 : 0
        );

        // Under equilibrium every step counts, not only the vertices, so there are fewer of them.
        bool isUe = flow == FlowModel.Ue;
        _rules =
        [
            .. links.Select(
                (link, index) =>
                    new LaneRule(
                        Cost: 1 + random.Next(4),
                        MinAdded: seed % 5 == 0 && index == 0 ? 1 : 0,
                        MaxAdded: index == 1 ? 2
                            : index < 6 ? 1
                            : 0,
                        MinLost: seed % 3 == 0 && index == 2 ? 0.1 : 0,
                        MaxLost: isUe ? (index % 2 == 0 ? 0.3 : 0)
                            : index == 5 ? 0
                            : link.Lanes - 0.4
                    )
            ),
        ];
        Options = new ExpansionOptions(4 + random.Next(3), [(isUe ? 3 + random.Next(3) : 5 + random.Next(20)) / 10.0])
        {
            Flow = flow,
            Rules = _rules.Index().ToDictionary(rule => rule.Index, rule => rule.Item),
            UnservedCost = seed % 2 == 0 ? 40 : null,
            Starts = 1,
            Seed = seed,
        };
    }

    public TrafficModel Model { get; }

    public ExpansionOptions Options { get; }

    /// <summary>The worst case of every plan within the budget, and of no expansion, by <see cref="Key"/>.</summary>
    public (Dictionary<string, double> Worst, double Optimum) TryEverything()
    {
        int[][] plans =
        [
            .. Combinations(
                [.. _rules.Select(rule => (rule.MinAdded!.Value, rule.MaxAdded!.Value))],
                [.. _rules.Select(rule => rule.Cost!.Value)],
                Options.Budget
            ),
        ];
        (int Least, int Most)[] ranges =
        [
            .. _rules.Select(rule => (Steps(rule.MinLost!.Value), Steps(rule.MaxLost!.Value))),
        ];
        int limit = Steps(Options.Limits[0]);
        bool IsVertex(int[] lost) =>
            lost.Where((steps, link) => steps > ranges[link].Least && steps < ranges[link].Most).Count()
            <= (lost.Sum() == limit ? 1 : 0);
        int[][] disruptions =
        [
            .. Combinations(ranges, [.. ranges.Select(_ => 1.0)], limit)
                .Where(lost => Options.Flow == FlowModel.Ue || IsVertex(lost)),
        ];

        using var blocks = new DestinationProgram(Model, Options.UnservedCost);
        var drivers = new EquilibriumSolver(Model, new TravelBehaviour { UnservedCost = Options.UnservedCost });
        double Value(int[] plan, int[] lost)
        {
            double[] capacities =
            [
                .. Model.Network.Links.Select(
                    (link, index) => link.Capacity + LaneCapacity * (plan[index] - lost[index] / 10.0)
                ),
            ];
            if (Options.Flow == FlowModel.Blocks)
                return blocks.Solve(capacities);
            SolveSummary summary = drivers.Solve(capacities, new StoppingRule(1e-12));
            return summary.TotalTravelTime + (Options.UnservedCost ?? 0) * summary.UnservedDemand;
        }

        var worst = plans
            .Append(new int[_rules.Length])
            .DistinctBy(Key)
            .ToDictionary(Key, plan => disruptions.Max(lost => Value(plan, lost)));
        return (worst, plans.Min(plan => worst[Key(plan)]));
    }

    public static string Key(IEnumerable<int> plan) => string.Join(' ', plan);

    /// <summary>Every choice of a whole number from each range whose price is within the budget.</summary>
    public static IEnumerable<int[]> Combinations((int Least, int Most)[] ranges, double[] prices, double budget) =>
        ranges.Length == 0
            ?
            [
                [],
            ]
            : from first in Enumerable.Range(ranges[0].Least, ranges[0].Most - ranges[0].Least + 1)
            where first * prices[0] <= budget
            from rest in Combinations(ranges[1..], prices[1..], budget - first * prices[0])
            select (int[])[first, .. rest];

    private static int Steps(double lanes) => (int)Math.Round(10 * lanes);
}
