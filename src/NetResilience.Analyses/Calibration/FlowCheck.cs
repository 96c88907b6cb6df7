using NetResilience.Networks;

namespace NetResilience.Analyses.Calibration;

/// <summary>Finds counts that cannot have come from their trips.</summary>
public static class FlowCheck
{
    /// <summary>The first fault, or null.</summary>
    /// <param name="imbalance">See <see cref="CalibrationOptions.Imbalance"/>.</param>
    public static string? Find(Network network, IEnumerable<Observation> observations, double imbalance) =>
        FirstFault(network, observations, imbalance)?.ToString();

    /// <summary>As <see cref="Find"/>, for a front end to spell the message's fields.</summary>
    public static FieldText? FirstFault(Network network, IEnumerable<Observation> observations, double imbalance)
    {
        var times = new FreeFlowTimes(network);
        foreach (Observation observation in observations)
        {
            if (FaultOf(network, observation, imbalance, times) is { } fault)
                return (FieldText)$"observation '{observation.Name}' {fault}";
        }

        return null;
    }

    private static FieldText? FaultOf(Network network, Observation observation, double imbalance, FreeFlowTimes times)
    {
        if (
            observation.Flows.Length != network.Links.Length
            || !observation.Flows.All(flow => flow >= 0 && double.IsFinite(flow))
        )
        {
            return (FieldText)$"needs a flow of zero or more for each of the {network.Links.Length} links";
        }

        if (observation.Demand.Pairs.IsEmpty)
            return (FieldText)$"has no trips between zones";
        var nodes = new (double In, double Out, double Starting, double Ending)[network.Nodes.Length];
        foreach ((Link link, double flow) in network.Links.Zip(observation.Flows))
        {
            if (link.IsClosed && flow > 0)
                return (FieldText)$"has flow on link {link.Id}, which is closed";
            nodes[link.From].Out += flow;
            nodes[link.To].In += flow;
        }

        foreach (IGrouping<int, TripPair> origin in observation.Demand.Pairs.GroupBy(pair => pair.Origin))
        {
            ReadOnlySpan<double> reach = times.From(origin.Key);
            foreach (TripPair pair in origin)
            {
                if (!double.IsFinite(reach[pair.Destination]))
                {
                    return (FieldText)
                        $"has trips from node {network.Nodes[pair.Origin].Id} to node {network.Nodes[pair.Destination].Id}, between which there is no route";
                }

                nodes[pair.Origin].Starting += pair.Volume;
                nodes[pair.Destination].Ending += pair.Volume;
            }
        }

        double allowed = Math.Max(imbalance, 1e-9) * observation.Flows.Max();
        foreach (
            (Node node, (double arriving, double leaving, double starting, double ending)) in network.Nodes.Zip(nodes)
        )
        {
            string? fault =
                Math.Abs(arriving + starting - leaving - ending) > allowed ? "breaks flow conservation"
                : leaving < starting - allowed ? "has too little flow for its trips"
                : !node.AllowsThroughTraffic && leaving > starting + allowed
                    ? "has traffic through a zone that allows none"
                : null;
            if (fault is not null)
            {
                return (FieldText)
                    $"{fault} at node {node.Id}: {arriving:G7} arrive and {starting:G7} trips start, but {leaving:G7} leave and {ending:G7} trips end; correct the counts, or allow more with {new FieldName("imbalance")}";
            }
        }

        return null;
    }
}
