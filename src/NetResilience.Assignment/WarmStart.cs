using NetResilience.Assignment.Routes;
using NetResilience.Networks;

namespace NetResilience.Assignment;

/// <summary>
/// The route flows of a finished solve. They can start any solver with the same demand and the same
/// links, whatever its capacities, costs or behaviour. Immutable and thread-safe.
/// </summary>
public sealed class WarmStart
{
    internal WarmStart(TrafficModel model, RouteSet routes, double[] flows) =>
        (Model, Routes, Flows) = (model, routes, flows);

    /// <summary>About how much memory it holds.</summary>
    public long Bytes => Routes.Bytes + 8L * Flows.Length;

    internal TrafficModel Model { get; }

    internal RouteSet Routes { get; }

    /// <summary>By road.</summary>
    internal double[] Flows { get; }

    internal bool Fits(TrafficModel other) =>
        ReferenceEquals(Model, other)
        || (
            Model.Demand.Pairs.AsSpan().SequenceEqual(other.Demand.Pairs.AsSpan())
            && Model
                .Network.Nodes.Select(node => node.AllowsThroughTraffic)
                .SequenceEqual(other.Network.Nodes.Select(node => node.AllowsThroughTraffic))
            && Model
                .Network.Links.Select(link => (link.From, link.To))
                .SequenceEqual(other.Network.Links.Select(link => (link.From, link.To)))
        );
}
