using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction.Top;

/// <summary>Links in series carry the same trips, so the loss of any one of them has the same effect.</summary>
internal static class SeriesLinks
{
    /// <summary>By link, the same link of its chain for all members.</summary>
    public static int[] Chains(TrafficModel model)
    {
        Network network = model.Network;
        bool[] hasTrips = new bool[network.Nodes.Length];
        foreach (TripPair pair in model.Demand.Pairs)
        {
            hasTrips[pair.Origin] = true;
            hasTrips[pair.Destination] = true;
        }

        int[] all = [.. Enumerable.Range(0, network.Links.Length)];
        var entering = new LinksByNode(network, link => link.To);
        var leaving = new LinksByNode(network, link => link.From);

        // No route turns straight back.
        int? Before(int link)
        {
            (int node, int next) = (network.Links[link].From, network.Links[link].To);
            if (
                hasTrips[node]
                || entering[node].Where(other => network.Links[other].From != next).ToArray() is not [int only]
            )
            {
                return null;
            }

            return leaving[node].Count(other => network.Links[other].To != network.Links[only].From) == 1 ? only : null;
        }

        int?[] before = Array.ConvertAll(all, Before);
        int First(int link)
        {
            int first = link;
            while (before[first] is { } earlier && earlier != link)
                first = earlier;

            // A ring has no first link.
            return before[first] is null ? first : link;
        }

        return Array.ConvertAll(all, First);
    }
}
