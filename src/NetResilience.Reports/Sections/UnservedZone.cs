using System.Text.Json.Serialization;
using NetResilience.Analyses.Restoration;
using NetResilience.Networks;

namespace NetResilience.Reports.Sections;

/// <summary>
/// The unserved trips from and to a zone, with the chosen plan and with no repair. It is an item of <c>zones</c> in
/// <c>result.json</c>, and a row of <c>unserved_by_zone.csv</c>.
/// </summary>
internal sealed record UnservedZone
{
    public static string[] Columns =>
        [
            "zone_id",
            "demand_from",
            "unserved_from",
            "unserved_to",
            "unrepaired_unserved_from",
            "unrepaired_unserved_to",
        ];

    public required string ZoneId { get; init; }
    public required double DemandFrom { get; init; }
    public required double UnservedFrom { get; init; }
    public required double UnservedTo { get; init; }
    public required double UnrepairedUnservedFrom { get; init; }
    public required double UnrepairedUnservedTo { get; init; }

    /// <summary>The id, and the name if there is one.</summary>
    [JsonIgnore]
    public string Label { get; init; } = "";

    /// <summary>The zone where most trips go unserved without repair comes first.</summary>
    public static UnservedZone[] All(TrafficModel model, ZonedEquilibrium unrepaired, ZonedEquilibrium repaired)
    {
        ILookup<int, double> leaving = model.Demand.Pairs.ToLookup(pair => pair.Origin, pair => pair.Volume);
        UnservedZone Zone(int index)
        {
            Node node = model.Network.Nodes[index];
            string id = node.ZoneId ?? node.Id;
            return new UnservedZone
            {
                ZoneId = id,
                DemandFrom = leaving[index].Sum(),
                UnservedFrom = repaired.UnservedFrom[index],
                UnservedTo = repaired.UnservedTo[index],
                UnrepairedUnservedFrom = unrepaired.UnservedFrom[index],
                UnrepairedUnservedTo = unrepaired.UnservedTo[index],
                Label = node.Name is null ? id : $"{id} {node.Name}",
            };
        }

        IEnumerable<int> origins = model.Demand.Pairs.Select(pair => pair.Origin);
        IEnumerable<int> destinations = model.Demand.Pairs.Select(pair => pair.Destination);
        IEnumerable<UnservedZone> zones = origins.Union(destinations).Order().Select(Zone);
        return [.. zones.OrderByDescending(zone => zone.UnrepairedUnservedFrom)];
    }

    public Cell[] Cells() =>
        [ZoneId, DemandFrom, UnservedFrom, UnservedTo, UnrepairedUnservedFrom, UnrepairedUnservedTo];
}
