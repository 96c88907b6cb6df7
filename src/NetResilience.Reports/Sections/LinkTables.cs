using NetResilience.Analyses.Assign;
using NetResilience.Networks;

namespace NetResilience.Reports.Sections;

internal static class LinkTables
{
    /// <summary><c>links.csv</c>. A closed link has no travel time. With <paramref name="undamaged"/> it also has the state before.</summary>
    public static ResultTable Flows(Network network, AssignResult result, AssignResult? undamaged = null, bool timesIgnoreDamage = false)
    {
        Cell[] State(AssignResult state, int link) =>
            [state.Flows[link], state.Capacities[link] == 0 ? (double?)null : network.Links[link].Delay.TravelTime(state.Flows[link], timesIgnoreDamage ? network.Links[link].Capacity : state.Capacities[link]), state.Capacities[link]];
        return new ResultTable(
            "links",
            ["link_id", "from_node_id", "to_node_id", "flow", "travel_time", "capacity", .. undamaged is null ? [] : (string[])["base_flow", "base_travel_time", "base_capacity"]],
            network.Links.Select((link, index) => (Cell[])
                [link.Id, network.Nodes[link.From].Id, network.Nodes[link.To].Id, .. State(result, index), .. undamaged is null ? [] : State(undamaged, index)]));
    }

    public static string[] Ids(this Network network, IEnumerable<int> links) => [.. links.Select(link => network.Links[link].Id)];
}
