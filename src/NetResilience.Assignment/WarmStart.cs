using NetResilience.Assignment.Routes;
using NetResilience.Networks;

namespace NetResilience.Assignment;

/// <summary>
/// The route flows of a finished solve. They can start any solver with the same demand and the same
/// links, whatever its capacities, costs or behaviour. Immutable and thread-safe.
/// </summary>
public sealed class WarmStart
{
    internal WarmStart(TrafficModel model, RouteSet routes, double[] flows)
    {
        Model = model;
        Routes = routes;
        Flows = flows;
        Users = new LinkUsers(routes, flows.Length);
    }

    /// <summary>About how much memory it holds.</summary>
    public long Bytes => Routes.Bytes + Users.Bytes + 8L * Flows.Length;

    internal TrafficModel Model { get; }

    internal RouteSet Routes { get; }

    internal LinkUsers Users { get; }

    /// <summary>By link, without the dummy links.</summary>
    internal double[] Flows { get; }

    internal bool Fits(TrafficModel other)
    {
        if (ReferenceEquals(Model, other))
            return true;
        return Model.Demand.Pairs.AsSpan().SequenceEqual(other.Demand.Pairs.AsSpan())
            && ThroughTraffic(Model).SequenceEqual(ThroughTraffic(other))
            && LinkEnds(Model).SequenceEqual(LinkEnds(other));
    }

    private static IEnumerable<bool> ThroughTraffic(TrafficModel model) =>
        model.Network.Nodes.Select(node => node.AllowsThroughTraffic);

    private static IEnumerable<(int From, int To)> LinkEnds(TrafficModel model) =>
        model.Network.Links.Select(link => (link.From, link.To));
}
