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

    /// <summary>Each link's cost to drivers at the counted flow, which is linear in its parameter.</summary>
    public double[] Costs(TrafficModel model, CostForm form, Func<int, double> parameter)
    {
        double[] flows = new double[model.Network.Links.Length];
        foreach ((int i, int link) in Links.Index())
            flows[link] = Flows[i];

        double Cost(Link link, int index)
        {
            if (link.IsClosed)
                return 0;
            return form.Delay(link, parameter(index)).TravelTime(flows[index], link.Capacity) + model.FixedCost(link);
        }

        return [.. model.Network.Links.Select(Cost)];
    }

    public double Paid(double[] costs) => Links.Select((link, i) => Flows[i] * costs[link]).Sum();

    public ObservationFit Measure(double[] costs, RouteTree tree)
    {
        double cheapest = 0;
        int[][] routes = new int[Pairs.Length][];
        for (int pair = 0; pair < Pairs.Length; pair++)
        {
            if (pair == 0 || Pairs[pair].Origin != Pairs[pair - 1].Origin)
                tree.Grow(Pairs[pair].Origin, costs);
            cheapest += Pairs[pair].Volume * tree.Costs[Pairs[pair].Destination];
            routes[pair] = tree.Route(Pairs[pair].Destination);
        }

        double paid = Paid(costs);
        return new ObservationFit(paid, paid - cheapest, routes);
    }
}
