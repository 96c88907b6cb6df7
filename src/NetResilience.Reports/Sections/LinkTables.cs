using NetResilience.Analyses.Assign;
using NetResilience.Networks;
using NetResilience.Reports.Maps;

namespace NetResilience.Reports.Sections;

/// <summary>The columns that tables of links share.</summary>
internal static class LinkTables
{
    public static string[] EndColumns => ["link_id", "from_node_id", "to_node_id"];

    public static string[] StateColumns(string prefix = "") =>
        [$"{prefix}flow", $"{prefix}travel_time", $"{prefix}capacity"];

    /// <summary>In the order of <see cref="EndColumns"/>.</summary>
    public static Cell[] Ends(Network network, int index)
    {
        Link link = network.Links[index];
        return [link.Id, network.Nodes[link.From].Id, network.Nodes[link.To].Id];
    }

    public static ResultTable Flows(Network network, AssignResult result, AssignResult? undamaged = null) =>
        Flows(network, MapState.Of("", result), undamaged is null ? null : MapState.Of("", undamaged));

    /// <summary><c>links.csv</c>. A closed link has no travel time.</summary>
    /// <param name="undamaged">Gives the <c>base_</c> columns, unless it is null.</param>
    public static ResultTable Flows(Network network, MapState result, MapState? undamaged)
    {
        Cell[] State(MapState? state, int link) =>
            state is null ? [] : [state.Flows[link], state.TravelTime(network, link), state.Capacities[link]];
        Cell[] Row(int link) => [.. Ends(network, link), .. State(result, link), .. State(undamaged, link)];

        string[] baseColumns = undamaged is null ? [] : StateColumns("base_");
        string[] columns = [.. EndColumns, .. StateColumns(), .. baseColumns];
        return new ResultTable("links", columns, network.Links.Select((_, link) => Row(link)));
    }
}
