using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Formats;

/// <summary>Reads demand in any form: TNTP, a list of OD pairs, a matrix, or productions and attractions.</summary>
internal static class TripFile
{
    private static readonly string[] TripEndColumns = ["zone_id", "node_id", "production", "attraction"];

    /// <param name="gravity">Null unless the user chose one, which must then apply.</param>
    public static Demand Read(string path, Network network, InputLog log, GravityModel? gravity = null)
    {
        var file = new TextFile(path, log);
        var zones = new Zones(network);
        Demand? demand = TntpLines.IsTntp(file) ? TntpTripsReader.Read(file, network, log) : FindList(file, zones, log);
        if (demand is null)
        {
            Table? ends = Table.Find(file, log, TripEndColumns, idColumn: "zone_id", least: 2);
            if (ends is not null)
                return Distribute(path, network, ReadEnds(ends, network, zones), gravity, log);
            demand = TripMatrix.Find(file, zones, log);
        }

        if (demand is null)
        {
            throw new InputException(
                path,
                1,
                "no trips are found: a list has the columns o_zone_id, d_zone_id and volume; "
                    + "a matrix has the network's zone ids across its top; "
                    + "a gravity model needs zone_id, production and attraction"
            );
        }

        if (gravity is not null)
        {
            throw new InputException(
                path,
                null,
                $"{new FieldName("friction")} cannot apply: the file gives trips, not productions and attractions"
            );
        }

        return demand;
    }

    public static InputException Missing(string networkPath) =>
        new(
            networkPath,
            null,
            $"no trips file (such as NAME_trips.tntp or demand.csv) lies beside it; "
                + $"name one with {new FieldName("trips")}"
        );

    /// <summary>A row's production and attraction. A table with only the first uses it for both.</summary>
    public static (double Production, double Attraction) EndsOf(Table table, TableRow row)
    {
        string attraction = table.Has("attraction") ? "attraction" : "production";
        return (row.Optional("production") ?? 0, row.Optional(attraction) ?? 0);
    }

    public static Demand Distribute(
        string path,
        Network network,
        IReadOnlyList<TripEnds> ends,
        GravityModel? gravity,
        InputLog log
    )
    {
        if ((long)ends.Count(zone => zone.Production > 0) * ends.Count > InputLimits.Pairs)
        {
            throw new InputException(
                path,
                null,
                $"{ends.Count} zones make more than the limit of {InputLimits.Pairs} pairs"
            );
        }

        Demand demand = (gravity ?? new GravityModel()).Distribute(network, ends);
        if (demand.Pairs.IsEmpty)
        {
            throw new InputException(
                path,
                null,
                "the gravity model gives no trips: no zone with a production reaches another with an attraction"
            );
        }

        HashSet<int> origins = [.. demand.Pairs.Select(pair => pair.Origin)];
        IEnumerable<TripEnds> withoutTrips = ends.Where(zone => zone.Production > 0 && !origins.Contains(zone.Node));
        string[] stranded = [.. withoutTrips.Select(zone => network.Nodes[zone.Node].Id)];
        if (stranded.Length > 0)
        {
            log.Warn(
                path,
                null,
                $"these nodes reach no attraction, so their productions make no trips: {Wording.Some(stranded)}"
            );
        }

        return demand;
    }

    private static Demand? FindList(TextFile file, Zones zones, InputLog log)
    {
        Table? table = Table.Find(file, log, TripList.Columns, least: 2);
        if (table is null)
            return null;
        table.Require(TripList.Columns);
        var trips = new TripList(file.Path, zones);
        foreach (TableRow row in table.Stream())
            trips.Add(row);
        return trips.ToDemand();
    }

    private static List<TripEnds> ReadEnds(Table table, Network network, Zones zones)
    {
        table.Require("production");
        var lineOfNode = new Dictionary<int, int>();
        var ends = new List<TripEnds>();
        foreach (TableRow row in table.Stream())
        {
            int node = table.Has("node_id") ? NodeOf(row, network) : NodeOfZone(row, zones);
            if (!lineOfNode.TryAdd(node, row.Line))
                throw row.Error($"zone {zones.IdOf(node)} is already listed on line {lineOfNode[node]}");
            (double production, double attraction) = EndsOf(table, row);
            ends.Add(new TripEnds(node, production, attraction));
        }

        return ends;
    }

    private static int NodeOf(TableRow row, Network network) =>
        network.FindNode(row.Id("node_id"))
        ?? throw row.Error($"the network has no node with id {Wording.Quote(row.Text("node_id"))}");

    private static int NodeOfZone(TableRow row, Zones zones) =>
        zones.Find(row.Id("zone_id")) ?? throw row.Error(zones.Explain(row.Id("zone_id")));
}
