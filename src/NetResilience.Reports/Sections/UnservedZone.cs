using NetResilience.Analyses.Restoration;
using NetResilience.Networks;

namespace NetResilience.Reports.Sections;

/// <summary>The unserved trips from and to a zone, with the chosen plan and with no repair.</summary>
internal sealed record UnservedZone(
    string Id,
    string? Name,
    double Demand,
    double From,
    double To,
    double UnrepairedFrom,
    double UnrepairedTo
)
{
    public static string[] Figures =>
        ["demand_from", "unserved_from", "unserved_to", "unrepaired_unserved_from", "unrepaired_unserved_to"];

    public double[] Values => [Demand, From, To, UnrepairedFrom, UnrepairedTo];

    public string Label => Name is null ? Id : $"{Id} {Name}";

    public static UnservedZone[] All(TrafficModel model, ZonedEquilibrium unrepaired, ZonedEquilibrium repaired)
    {
        ILookup<int, double> leaving = model.Demand.Pairs.ToLookup(pair => pair.Origin, pair => pair.Volume);
        return
        [
            .. from node in model.Demand.Pairs.SelectMany(pair => (int[])[pair.Origin, pair.Destination]).Distinct()
            orderby unrepaired.UnservedFrom[node] descending, node
            select new UnservedZone(
                model.Network.Nodes[node].ZoneId ?? model.Network.Nodes[node].Id,
                model.Network.Nodes[node].Name,
                leaving[node].Sum(),
                repaired.UnservedFrom[node],
                repaired.UnservedTo[node],
                unrepaired.UnservedFrom[node],
                unrepaired.UnservedTo[node]
            ),
        ];
    }
}
