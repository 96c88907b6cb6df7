using MemoryPack;
using NetResilience.Networks;

namespace NetResilience.Analyses.Calibration;

/// <summary>An observation as tasks carry it: its trips, and only the links that have flow.</summary>
[MemoryPackable]
internal sealed partial record SparseObservation(TripPair[] Pairs, int[] Links, double[] Flows)
{
    public static SparseObservation Of(Observation observation)
    {
        int[] used = [.. Enumerable.Range(0, observation.Flows.Length).Where(link => observation.Flows[link] > 0)];
        return new SparseObservation(
            [.. observation.Demand.Pairs],
            used,
            Array.ConvertAll(used, link => observation.Flows[link])
        );
    }

    /// <summary>Each link's cost to drivers, which is linear in its parameter.</summary>
    /// <param name="flowOf">Turns a count into the flow at which the cost is taken.</param>
    public double[] Costs(TrafficModel model, CostForm form, Func<int, double> parameter, Func<double, double> flowOf)
    {
        double[] flows = new double[model.Network.Links.Length];
        Array.Fill(flows, flowOf(0));
        foreach ((int i, int link) in Links.Index())
            flows[link] = flowOf(Flows[i]);

        double Cost(Link link, int index)
        {
            if (link.IsClosed)
                return 0;
            return form.Delay(link, parameter(index)).TravelTime(flows[index], link.Capacity) + model.FixedCost(link);
        }

        return [.. model.Network.Links.Select(Cost)];
    }

    /// <summary>The least that drivers can have paid, given the costs at the least flows.</summary>
    public double Paid(double[] costs, CountError error) =>
        Links.Select((link, i) => error.Least(Flows[i]) * costs[link]).Sum();

    /// <summary>
    /// Sets the least that drivers can have paid against the most that their cheapest routes can have cost. So if any
    /// flows within the error of the counts are an equilibrium, the excess is at most zero.
    /// </summary>
    public ObservationFit Measure(
        TrafficModel model,
        CostForm form,
        double[] parameters,
        CountError error,
        RouteTree tree
    )
    {
        double[] costs = Costs(model, form, link => parameters[link], error.Most);
        double[] leastCosts =
            error == CountError.None ? costs : Costs(model, form, link => parameters[link], error.Least);
        double cheapest = 0;
        int[][] routes = new int[Pairs.Length][];
        for (int pair = 0; pair < Pairs.Length; pair++)
        {
            if (pair == 0 || Pairs[pair].Origin != Pairs[pair - 1].Origin)
                tree.Grow(Pairs[pair].Origin, costs);
            cheapest += Pairs[pair].Volume * tree.Costs[Pairs[pair].Destination];
            routes[pair] = tree.Route(Pairs[pair].Destination);
        }

        double paid = Paid(leastCosts, error);
        return new ObservationFit(paid, paid - cheapest, routes);
    }
}
