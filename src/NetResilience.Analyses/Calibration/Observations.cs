using System.Globalization;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Calibration;

/// <summary>Makes observations from a model (Allen, Terekhov and Gabriel 2021, Algorithm 1).</summary>
public static class Observations
{
    private const long MostCounts = 20_000_000;

    // Streams of the seed: those of the noise count up from zero.
    private const long DemandStream = -1;

    /// <summary>The median capacity of the open links: enough trips to congest a route. It is 8 on the paper's networks.</summary>
    public static double UsualVolume(Network network) =>
        network.Links.Where(link => !link.IsClosed).Select(link => link.Capacity).Order().ToArray()
            is { Length: > 0 } open
            ? open[open.Length / 2]
            : 1;

    /// <summary>A demand for each ordered pair of zones that has a route. Where the network marks no zones, every node is one.</summary>
    /// <exception cref="InputException">There are none, or too many.</exception>
    public static IReadOnlyList<Demand> EachPair(Network network, double volume)
    {
        int[] nodes = [.. Enumerable.Range(0, network.Nodes.Length)];
        int[] zones =
            Array.FindAll(nodes, node => network.Nodes[node].ZoneId is not null) is { Length: > 0 } named ? named
            : Array.FindAll(nodes, node => !network.Nodes[node].AllowsThroughTraffic) is { Length: > 1 } centroids
                ? centroids
            : nodes;
        RefuseTooMany(network, (long)zones.Length * (zones.Length - 1));
        var times = new FreeFlowTimes(network);
        return NotEmpty(
            zones.SelectMany(origin =>
                times.From(origin).ToArray() is var reach
                    ? zones
                        .Where(to => to != origin && double.IsFinite(reach[to]))
                        .Select(to => new Demand([new TripPair(origin, to, volume)]))
                    : []
            )
        );
    }

    /// <summary>The model's trips that have a route, each pair scaled by its own draw from 0.5 to 1.5.</summary>
    /// <exception cref="InputException">There are no such trips, or too many counts.</exception>
    public static IReadOnlyList<Demand> VariedTrips(TrafficModel model, int count, long seed)
    {
        RefuseTooMany(model.Network, count);
        (var times, var random) = (new FreeFlowTimes(model.Network), new SeededRandom(seed, DemandStream));
        TripPair[] served =
        [
            .. model
                .Demand.Pairs.GroupBy(pair => pair.Origin)
                .SelectMany(pairs =>
                    times.From(pairs.Key).ToArray() is var reach
                        ? pairs.Where(pair => double.IsFinite(reach[pair.Destination]))
                        : []
                ),
        ];
        return NotEmpty(
            Enumerable
                .Range(0, served.Length > 0 ? count : 0)
                .Select(_ => new Demand(
                    served.Select(pair => pair with { Volume = pair.Volume * (0.5 + random.NextDouble()) })
                ))
        );
    }

    /// <summary>The equilibrium of each demand, whatever the time limit, named by its number from 1.</summary>
    /// <param name="noise">In each observation, drivers misjudge each link's time by up to this share. The flows stay conserved.</param>
    public static async Task<IReadOnlyList<Observation>> GenerateAsync(
        TrafficModel model,
        IReadOnlyList<Demand> demands,
        double noise,
        long seed,
        double gap,
        AnalysisContext context
    )
    {
        int size = TasksSize(model.Network, demands);
        IEnumerable<ObserveTask> tasks = demands
            .Chunk(size)
            .Select(
                (batch, index) =>
                    new ObserveTask([.. batch.Select(demand => demand.Pairs.ToArray())], gap, noise, seed, index * size)
            );
        List<double[]> solved = await context
            .Untimed()
            .GatherAsync(ObserveTask.Kind, model, tasks, "equilibria of the observations", demands.Count);
        return
        [
            .. solved.Select(
                (flows, index) =>
                    new Observation((index + 1).ToString(CultureInfo.InvariantCulture), demands[index], [.. flows])
            ),
        ];
    }

    /// <summary>How many observations make a task.</summary>
    internal static int TasksSize(Network network, IReadOnlyList<Demand> demands) =>
        TaskSizes.SolvesPerTask(new TrafficModel(network, demands[0]), Math.Max(demands.Count, 4096));

    private static Demand[] NotEmpty(IEnumerable<Demand> demands) =>
        demands.ToArray() is { Length: > 0 } all
            ? all
            : throw new InputException("no observation can be generated: there are no trips that have a route");

    private static void RefuseTooMany(Network network, long count)
    {
        if (count * network.Links.Length > MostCounts)
        {
            throw new InputException(
                $"{count} observations of {network.Links.Length} links are more than the {MostCounts} counts that can be generated; use {new FieldName("generate")} trips, with a smaller {new FieldName("count")}"
            );
        }
    }
}
