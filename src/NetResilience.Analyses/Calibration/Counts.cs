using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Calibration;

/// <summary>An observation as it travels: its trips, and only the links that have flow.</summary>
[MemoryPackable]
internal sealed partial record Counts(TripPair[] Pairs, int[] Links, double[] Flows)
{
    public static Counts Of(Observation observation)
    {
        int[] used = [.. Enumerable.Range(0, observation.Flows.Length).Where(link => observation.Flows[link] > 0)];
        return new Counts([.. observation.Demand.Pairs], used, Array.ConvertAll(used, link => observation.Flows[link]));
    }

    /// <summary>Each link's cost to drivers at the counted flow, which is linear in its parameter.</summary>
    public double[] Costs(TrafficModel model, CostForm form, Func<int, double> parameter)
    {
        double[] flows = new double[model.Network.Links.Length];
        foreach ((int i, int link) in Links.Index())
            flows[link] = Flows[i];
        return
        [
            .. model.Network.Links.Select(
                (link, index) =>
                    link.IsClosed
                        ? 0
                        : form.Delay(link, parameter(index)).TravelTime(flows[index], link.Capacity)
                            + model.FixedCost(link)
            ),
        ];
    }

    public double Paid(double[] costs) => Links.Select((link, i) => Flows[i] * costs[link]).Sum();

    public Fit Measure(double[] costs, RouteTree tree)
    {
        (double cheapest, int[][] routes) = (0, new int[Pairs.Length][]);
        for (int pair = 0; pair < Pairs.Length; pair++)
        {
            if (pair == 0 || Pairs[pair].Origin != Pairs[pair - 1].Origin)
                tree.Grow(Pairs[pair].Origin, costs);
            cheapest += Pairs[pair].Volume * tree.Costs[Pairs[pair].Destination];
            routes[pair] = tree.Route(Pairs[pair].Destination);
        }

        double paid = Paid(costs);
        return new Fit(paid, paid - cheapest, routes);
    }
}

/// <summary>How far an observation is from equilibrium under some parameters.</summary>
/// <param name="Excess">The cost paid less the cost on <paramref name="Routes"/>, each pair's cheapest.</param>
[MemoryPackable]
internal sealed partial record Fit(double Paid, double Excess, int[][] Routes);

/// <summary>Finds the cheapest routes of some observations, which are the cuts of the inverse program.</summary>
[MemoryPackable]
internal sealed partial record FitTask(CostForm Form, double[] Parameters, Counts[] Observations)
{
    public static TaskKind<FitTask, Fit[]> Kind { get; } =
        new("count-fit/1", (task, context) => task.Run(context.Model));

    public Fit[] Run(TrafficModel model)
    {
        var tree = new RouteTree(model.Network);
        return Array.ConvertAll(Observations, counts =>
            counts.Measure(counts.Costs(model, Form, link => Parameters[link]), tree)
        );
    }
}
