using System.Globalization;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Calibration;

/// <param name="Stalled">How many of their equilibria stopped short of the gap.</param>
internal sealed record SolvedObservations(Observation[] Observations, int Stalled);

/// <summary>Makes observations from a model (Allen, Terekhov and Gabriel 2021, Algorithm 1).</summary>
public static class Observations
{
    private const long MostCounts = 20_000_000;

    // Streams of the seed: those of the noise count up from zero.
    private const long DemandStream = -1;

    /// <summary>
    /// The median capacity of the open links: enough trips to congest a route. It is 8 on the paper's networks.
    /// </summary>
    public static double UsualVolume(Network network)
    {
        double[] open = [.. network.Links.Where(link => !link.IsClosed).Select(link => link.Capacity).Order()];
        return open.Length > 0 ? open[open.Length / 2] : 1;
    }

    /// <summary>
    /// A demand for each OD pair that has a route. Where the network marks no zones, every node is one.
    /// </summary>
    /// <exception cref="InputException">There are none, or too many.</exception>
    public static IReadOnlyList<Demand> EachPair(Network network, double volume)
    {
        int[] zones = Zones(network);
        RefuseTooMany(network, (long)zones.Length * (zones.Length - 1));
        IEnumerable<TripPair> pairs =
            from origin in zones
            from destination in zones
            where destination != origin
            select new TripPair(origin, destination, volume);
        TripPair[] served = WithRoutes(network, pairs);
        RefuseNone(served.Length);
        return Array.ConvertAll(served, pair => new Demand([pair]));
    }

    /// <summary>The model's trips that have a route, each OD pair scaled by its own draw from 0.5 to 1.5.</summary>
    /// <exception cref="InputException">There are no such trips, or too many counts.</exception>
    public static IReadOnlyList<Demand> VariedTrips(TrafficModel model, int count, long seed)
    {
        RefuseTooMany(model.Network, count);
        TripPair[] served = WithRoutes(model.Network, model.Demand.Pairs);
        RefuseNone(served.Length);

        var random = new SeededRandom(seed, DemandStream);
        TripPair Vary(TripPair pair) => pair with { Volume = pair.Volume * (0.5 + random.NextDouble()) };
        Demand[] demands = [.. Enumerable.Range(0, count).Select(_ => new Demand(served.Select(Vary)))];
        RefuseNone(demands.Length);
        return demands;
    }

    /// <summary>The equilibrium of each demand, whatever the time limit, named by its number from 1.</summary>
    /// <param name="noise">
    /// In each observation, drivers misjudge each link's time by up to this share. The flows stay conserved.
    /// </param>
    public static async Task<IReadOnlyList<Observation>> GenerateAsync(
        TrafficModel model,
        IReadOnlyList<Demand> demands,
        double noise,
        long seed,
        double gap,
        AnalysisContext context
    ) => (await SolveAsync(model, demands, noise, seed, gap, context.Untimed())).Observations;

    /// <summary>As <see cref="GenerateAsync"/>, but only the first ones if time runs out, and at least one.</summary>
    internal static async Task<SolvedObservations> SolveAsync(
        TrafficModel model,
        IReadOnlyList<Demand> demands,
        double noise,
        long seed,
        double gap,
        AnalysisContext context
    )
    {
        int size = TaskSize(model.Network, demands[0], demands.Count);
        ObserveTask TaskOf(Demand[] batch, int index) =>
            new([.. batch.Select(demand => demand.Pairs.ToArray())], gap, noise, seed, First: index * size);
        Observation Numbered(ObservedFlows solved, int index) =>
            new((index + 1).ToString(CultureInfo.InvariantCulture), demands[index], [.. solved.Flows]);

        IEnumerable<ObserveTask> tasks = demands.Chunk(size).Select(TaskOf);
        List<ObservedFlows> solved = await context.GatherAsync(
            ObserveTask.Kind,
            model,
            tasks,
            "equilibria of the observations",
            demands.Count
        );
        if (solved.Count == 0)
            solved.AddRange(await context.RunAsync(ObserveTask.Kind, model, TaskOf([demands[0]], 0)));
        return new SolvedObservations([.. solved.Select(Numbered)], solved.Count(one => !one.IsConverged));
    }

    /// <summary>How many observations make a task.</summary>
    internal static int TaskSize(Network network, Demand first, int count) =>
        TaskSizes.SolvesPerTask(new TrafficModel(network, first), Math.Max(count, 4096));

    // The nodes with a zone id; or else those closed to through traffic; or else all.
    private static int[] Zones(Network network)
    {
        int[] nodes = [.. Enumerable.Range(0, network.Nodes.Length)];
        int[] named = Array.FindAll(nodes, node => network.Nodes[node].ZoneId is not null);
        if (named.Length > 0)
            return named;
        int[] centroids = Array.FindAll(nodes, node => !network.Nodes[node].AllowsThroughTraffic);
        return centroids.Length > 1 ? centroids : nodes;
    }

    private static TripPair[] WithRoutes(Network network, IEnumerable<TripPair> pairs)
    {
        var times = new FreeFlowTimes(network);
        var served = new List<TripPair>();
        foreach (IGrouping<int, TripPair> origin in pairs.GroupBy(pair => pair.Origin))
        {
            double[] timeTo = times.From(origin.Key).ToArray();
            served.AddRange(origin.Where(pair => double.IsFinite(timeTo[pair.Destination])));
        }

        return [.. served];
    }

    private static void RefuseNone(int count)
    {
        if (count == 0)
            throw new InputException("no observation can be generated: there are no trips that have a route");
    }

    private static void RefuseTooMany(Network network, long count)
    {
        if (count * network.Links.Length > MostCounts)
        {
            throw new InputException(
                $"{count} observations of {network.Links.Length} links are more than the {MostCounts} counts "
                    + $"that can be generated; use {new FieldName("generate")} trips, "
                    + $"with a smaller {new FieldName("count")}"
            );
        }
    }
}
