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
    public static Cell[] Ends(Network network, int link) =>
        [network.Links[link].Id, network.Nodes[network.Links[link].From].Id, network.Nodes[network.Links[link].To].Id];

    public static ResultTable Flows(Network network, AssignResult result, AssignResult? undamaged = null) =>
        Flows(network, MapState.Of("", result), undamaged is null ? null : MapState.Of("", undamaged));

    /// <summary><c>links.csv</c>. A closed link has no travel time. With <paramref name="undamaged"/> it also has the state before.</summary>
    public static ResultTable Flows(Network network, MapState result, MapState? undamaged)
    {
        Cell[] State(MapState state, int link) =>
            [state.Flows[link], state.TravelTime(network, link), state.Capacities[link]];
        return new ResultTable(
            "links",
            [.. EndColumns, .. StateColumns(), .. undamaged is null ? [] : StateColumns("base_")],
            network.Links.Select(
                (_, link) =>
                    (Cell[])
                        [
                            .. Ends(network, link),
                            .. State(result, link),
                            .. undamaged is null ? [] : State(undamaged, link),
                        ]
            )
        );
    }
}
