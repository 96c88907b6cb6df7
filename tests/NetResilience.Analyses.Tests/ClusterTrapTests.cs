using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Interdiction.Exact;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests;

/// <summary>
/// The search by clusters on networks that are made to find a hole in its lemma. Random ones seldom do.
/// </summary>
public sealed class ClusterTrapTests
{
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Detours_that_share_a_steep_link_hide_no_closure()
    {
        for (int seed = 0; seed < 200; seed++)
        {
            (TrafficModel model, int roads) = SharedDetour(new SeededRandom(seed, 14));
            await AssertFindsTheWorstAsync(model, Math.Min(roads, 8), size: 2 + seed % 3, seed);
        }
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Detours_that_turn_straight_back_hide_no_closure()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            await AssertFindsTheWorstAsync(
                TurningBack(new SeededRandom(seed, 15)),
                3 + seed % 4,
                size: 3 + seed / 4 % 2,
                seed
            );
        }
    }

    // With the floor at each of the worst values in turn, among closures of the first links.
    private static async Task AssertFindsTheWorstAsync(TrafficModel model, int candidates, int size, int seed)
    {
        var options = new InterdictionOptions(size)
        {
            Method = InterdictionMethod.Enumerate,
            CompareWithRankings = false,
            Keep = 200,
            Candidates = [.. Enumerable.Range(0, candidates).Select(link => new Candidate(link))],
        };
        InterdictionResult all = await InterdictionAnalysis.RunAsync(model, options, ClosureCases.Context());
        ClosureProblem problem = await ClosureProblem.OpenAsync(model, options, ClosureCases.Context());
        foreach (double floor in all.Best.Select(outcome => outcome.Value).Distinct().Take(3))
        {
            var found = Incumbents.Empty(options.Keep);
            found.Add(problem.NothingClosed);

            await new ClusterBranchAndBound(problem, Closure.None, found, new Floors(floor, 0)).RunAsync();

            bool Counts(ClosureOutcome outcome) => outcome.Value >= floor;
            Assert.True(all.Best.Where(Counts).SequenceEqual(found.Worst.Where(Counts)), $"seed {seed}");
        }
    }

    /// <summary>
    /// OD pairs with a few roads each, which come first, and one steep link as the detour of them all.
    /// </summary>
    private static (TrafficModel Model, int Roads) SharedDetour(SeededRandom random)
    {
        double power = random.Pick<double>([1, 2, 4]);
        List<(int From, int To, double Time, double Delay)> roads = [];
        List<(int From, int To, double Time, double Delay)> detours = [(0, 1, 0.001, 1 + random.NextDouble())];
        TripPair[] pairs =
        [
            .. Enumerable
                .Range(1, 2 + random.Next(3))
                .Select(pair => new TripPair(2 * pair, 2 * pair + 1, 8 + 4 * random.NextDouble())),
        ];
        foreach ((int origin, int destination, _) in pairs)
        {
            for (int road = random.Pick<int>([1, 2, 2, 2, 3]); road > 0; road--)
                roads.Add((origin, destination, 0.002 * road + 0.0005 * random.NextDouble(), 0));
            detours.AddRange((origin, 0, 0.01, 0), (1, destination, 0.01, 0));
        }

        IEnumerable<Link> links = roads
            .Concat(detours)
            .Select(
                (link, index) =>
                    new Link($"{index}", link.From, link.To, 10, new DelayFunction(link.Time, link.Delay, power))
            );
        return (new TrafficModel(new Network(Nodes(2 * pairs.Length + 2), links), new Demand(pairs)), roads.Count);
    }

    /// <summary>
    /// Variations of a network in which the detour of the first link makes routes turn straight back.
    /// </summary>
    private static TrafficModel TurningBack(SeededRandom random)
    {
        List<(int From, int To, double Time)> roads =
        [
            (0, 1, 1),
            (3, 2, 1),
            (3, 5, 1),
            (1, 2, 1),
            (2, 3, 1),
            (2, 1, 1),
            (1, 4, 1),
            (0, 3, 4),
            (2, 5, 30),
            (0, 4, 9),
            (0, 5, 1000),
        ];
        for (int added = random.Next(3); added > 0; added--)
        {
            (int from, int to, double time) = roads[random.Next(roads.Count)];
            roads.Add(random.Next(2) == 0 ? (to, from, time) : (from, random.Next(6), 4));
        }

        TripPair[] pairs = [new(0, 5, 10), new(0, 4, random.Pick<double>([3, 10, 20])), new(2, 5, 1)];
        if (random.Next(2) == 0)
        {
            roads = roads.ConvertAll(road => (road.To, road.From, road.Time));
            pairs = Array.ConvertAll(pairs, pair => new TripPair(pair.Destination, pair.Origin, pair.Volume));
        }

        IEnumerable<Link> links = roads.Select(
            (road, index) =>
                new Link(
                    $"{index}",
                    road.From,
                    road.To,
                    100,
                    DelayFunction.Bpr(road.Time * (1 + 0.1 * random.NextDouble()), 0, 1)
                )
        );
        return new TrafficModel(new Network(Nodes(6), links), new Demand(pairs));
    }

    private static IEnumerable<Node> Nodes(int count) => Enumerable.Range(0, count).Select(node => new Node($"{node}"));
}
