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
    public static FieldText? FirstFault(Network network, IEnumerable<Observation> observations, double imbalance) =>
        FirstFault(network, observations, imbalance, CountError.None);

    /// <summary>As <see cref="Find"/>, and allows for the counts' stated error too.</summary>
    public static FieldText? FirstFault(
        Network network,
        IReadOnlyList<Observation> observations,
        CalibrationOptions options
    ) =>
        FirstFault(
            network,
            observations,
            options.Imbalance,
            new CountError(options.CountError, options.CountErrorShare)
        );

    private static FieldText? FirstFault(
        Network network,
        IEnumerable<Observation> observations,
        double imbalance,
        CountError error
    )
    {
        var times = new FreeFlowTimes(network);
        foreach (Observation observation in observations)
        {
            if (FaultOf(network, observation, imbalance, error, times) is { } fault)
                return (FieldText)$"observation '{observation.Name}' {fault}";
        }

        return null;
    }

    private static FieldText? FaultOf(
        Network network,
        Observation observation,
        double imbalance,
        CountError error,
        FreeFlowTimes times
    )
    {
        bool hasAllFlows =
            observation.Flows.Length == network.Links.Length
            && observation.Flows.All(flow => flow >= 0 && double.IsFinite(flow));
        if (!hasAllFlows)
            return (FieldText)$"needs a flow of zero or more for each of the {network.Links.Length} links";
        if (observation.Demand.Pairs.IsEmpty)
            return (FieldText)$"has no trips between zones";
        return FlowOnClosedLink(network, observation)
            ?? TripsWithoutRoute(network, observation, times)
            ?? UnbalancedNode(network, observation, imbalance, error);
    }

    private static FieldText? FlowOnClosedLink(Network network, Observation observation)
    {
        foreach ((Link link, double flow) in network.Links.Zip(observation.Flows))
        {
            if (link.IsClosed && flow > 0)
                return (FieldText)$"has flow on link {link.Id}, which is closed";
        }

        return null;
    }

    private static FieldText? TripsWithoutRoute(Network network, Observation observation, FreeFlowTimes times)
    {
        foreach (IGrouping<int, TripPair> origin in observation.Demand.Pairs.GroupBy(pair => pair.Origin))
        {
            ReadOnlySpan<double> timeTo = times.From(origin.Key);
            foreach (TripPair pair in origin)
            {
                if (double.IsFinite(timeTo[pair.Destination]))
                    continue;
                string from = network.Nodes[pair.Origin].Id;
                string to = network.Nodes[pair.Destination].Id;
                return (FieldText)$"has trips from node {from} to node {to}, between which there is no route";
            }
        }

        return null;
    }

    private static FieldText? UnbalancedNode(
        Network network,
        Observation observation,
        double imbalance,
        CountError error
    )
    {
        double allowed = Math.Max(imbalance, 1e-9) * observation.Flows.Max();
        foreach ((Node node, NodeBalance balance) in network.Nodes.Zip(Balances(network, observation, error)))
        {
            if (balance.Fault(node, Math.Max(allowed, balance.Error)) is not { } fault)
                continue;
            FieldText message =
                $"{fault} at node {node.Id}: {balance.Arriving:G7} arrive and {balance.Starting:G7} trips start, "
                + $"but {balance.Leaving:G7} leave and {balance.Ending:G7} trips end; "
                + $"correct the counts, or allow more with {new FieldName("imbalance")}";
            return message;
        }

        return null;
    }

    private static NodeBalance[] Balances(Network network, Observation observation, CountError error)
    {
        var balances = new NodeBalance[network.Nodes.Length];
        foreach ((Link link, double flow) in network.Links.Zip(observation.Flows))
        {
            balances[link.From].Leaving += flow;
            balances[link.To].Arriving += flow;
            balances[link.From].Error += error.Of(flow);
            balances[link.To].Error += error.Of(flow);
        }

        foreach (TripPair pair in observation.Demand.Pairs)
        {
            balances[pair.Origin].Starting += pair.Volume;
            balances[pair.Destination].Ending += pair.Volume;
        }

        return balances;
    }

    /// <summary>
    /// The flows on a node's links, the trips that start and end there, and what its counts may be off by.
    /// </summary>
    private record struct NodeBalance(double Arriving, double Leaving, double Starting, double Ending, double Error)
    {
        public readonly string? Fault(Node node, double allowed)
        {
            if (Math.Abs(Arriving + Starting - Leaving - Ending) > allowed)
                return "breaks flow conservation";
            if (Leaving < Starting - allowed)
                return "has too little flow for its trips";
            if (!node.AllowsThroughTraffic && Leaving > Starting + allowed)
                return "has traffic through a zone that allows none";
            return null;
        }
    }
}
