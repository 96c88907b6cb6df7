using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// Finds, from link flows alone, nodes upstream and downstream of a link that all its trips pass. A detour between
/// those exists where none joins the link's own ends, as on a one-way chain. Immutable and thread-safe.
/// </summary>
/// <remarks>A route that turns straight back is taken to be shortened.</remarks>
internal sealed class DetourEnds
{
    // A chain is followed this far, and any loop is ended by it.
    private const int MostSteps = 40;

    private readonly Side _upstream;
    private readonly Side _downstream;
    private readonly bool[] _isPassable;

    private DetourEnds(TrafficModel model)
    {
        Network network = model.Network;
        int[] tails = [.. network.Links.Select(link => link.From)];
        int[] heads = [.. network.Links.Select(link => link.To)];
        _isPassable = [.. network.Nodes.Select(node => node.AllowsThroughTraffic)];
        _upstream = new Side(new LinksByNode(network, link => link.To), tails, new double[_isPassable.Length]);
        _downstream = new Side(new LinksByNode(network, link => link.From), heads, new double[_isPassable.Length]);
        foreach (TripPair pair in model.Demand.Pairs)
        {
            _upstream.Trips[pair.Origin] += pair.Volume;
            _downstream.Trips[pair.Destination] += pair.Volume;
        }
    }

    public static DetourEnds Of(WorkContext context) =>
        context.Cached(nameof(DetourEnds), () => new DetourEnds(context.Model), ends => 200L * ends._isPassable.Length);

    /// <summary>Each trip on the link passes one of the nodes before it, or after it.</summary>
    /// <param name="junctions">How many places where traffic merges or parts may be passed.</param>
    /// <param name="flowOn">Is asked for every link that the answer rests on.</param>
    /// <returns>The nodes, each with the most of the trips that it can have.</returns>
    public List<End> Find(int link, double trips, bool isUpstream, int junctions, Func<int, double> flowOn)
    {
        (Side side, Side other) = isUpstream ? (_upstream, _downstream) : (_downstream, _upstream);
        List<End> final = [];
        List<End> open = [new End(side.FarEnds[link], other.FarEnds[link], trips)];
        for (int step = 0; step < MostSteps && open.Count > 0; step++)
        {
            End busiest = TakeBusiest(open);
            int before = open.Count;
            if (_isPassable[busiest.Node])
                AddOnward(side, busiest, flowOn, open);
            int onward = open.Count - before;
            double ownTrips = Math.Min(busiest.Trips, side.Trips[busiest.Node]);
            bool isJunction = onward + (ownTrips > 0 ? 1 : 0) > 1;
            if (onward == 0 || (isJunction && junctions == 0))
            {
                open.RemoveRange(before, onward);
                final.Add(busiest);
                continue;
            }

            junctions -= isJunction ? 1 : 0;
            if (ownTrips > 0)
                final.Add(busiest with { Trips = ownTrips });
        }

        final.AddRange(open);
        return final;
    }

    private static End TakeBusiest(List<End> ends)
    {
        int busiest = 0;
        for (int i = 1; i < ends.Count; i++)
            busiest = ends[i].Trips > ends[busiest].Trips ? i : busiest;
        End taken = ends[busiest];
        ends.RemoveAt(busiest);
        return taken;
    }

    private static void AddOnward(Side side, End end, Func<int, double> flowOn, List<End> onward)
    {
        foreach (int link in side.Links[end.Node].AsSpan())
        {
            // The way straight back is asked for too, since a route that took it is changed by being shortened.
            if (flowOn(link) is > 0 and double flow && side.FarEnds[link] != end.Previous)
                onward.Add(new End(side.FarEnds[link], end.Node, Math.Min(end.Trips, flow)));
        }
    }

    /// <param name="Previous">The next node towards the link.</param>
    public readonly record struct End(int Node, int Previous, double Trips);

    /// <param name="Links">By node, those that lead away from the closed link.</param>
    /// <param name="FarEnds">By link.</param>
    /// <param name="Trips">By node, those that start or end there.</param>
    private sealed record Side(LinksByNode Links, int[] FarEnds, double[] Trips);
}
