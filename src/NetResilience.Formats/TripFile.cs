using NetResilience.Formats.Gmns;
using NetResilience.Formats.Omx;
using NetResilience.Formats.Sources;
using NetResilience.Formats.Storage;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Formats;

/// <summary>A network with the trips that were read for it, for whose zones it may have gained centroids.</summary>
/// <param name="IsNamedZone">By node of the network as it was: whether the trips' file has it as a zone.</param>
internal sealed record NetworkWithTrips(Network Network, Demand Demand, bool[] IsNamedZone);

/// <summary>
/// Reads demand in any form: TNTP, OMX, a list of OD pairs, a matrix, or productions and attractions.
/// </summary>
internal sealed class TripFile(Network network, InputLog log)
{
    private static readonly string[] TripEndColumns = ["zone_id", "node_id", "production", "attraction"];
    private static readonly string[] Descriptive = ["ozonename", "dzonename", "geometry", "distkm", "accessibility"];

    /// <summary>Null unless the user chose one, which must then apply.</summary>
    public GravityModel? Gravity { get; init; }

    /// <summary>The matrix of an OMX file, or the sheet or table of another.</summary>
    public string? Matrix { get; init; }

    public ColumnChoices Columns { get; init; } = new(new Dictionary<string, string>());

    /// <summary>Opens the table of the zones' centres, if the network has one.</summary>
    public Func<InputLog, TableFile?> OpenZoneTable { get; init; } = _ => null;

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

    public NetworkWithTrips Read(TableFile file)
    {
        var access = new ZoneAccess(network, OpenZoneTable);
        Zones zones = access.Zones;
        Demand? demand = null;
        if (file.Format == FileFormat.Hdf5)
            demand = new OmxTrips(file.Stored, zones, Columns, log).Read(Matrix);
        else
            file = ChosenTable(file);
        demand ??= TntpLines.IsTntp(file) ? TntpTripsReader.Read(file.Text!, zones, log) : FindList(file, zones);
        if (demand is null && Table.Find(file, Request(TripEndColumns) with { IdColumn = "zone_id" }, log) is { } ends)
            return Distribute(ends, access);
        demand ??= TripMatrix.Find(file, zones, OmxTrips.MatrixOption, log) ?? throw NoTrips(file);
        if (Gravity is not null)
        {
            throw new InputException(
                file.Path,
                null,
                $"{new FieldName("friction")} cannot apply: the file gives trips, not productions and attractions"
            );
        }

        if (zones.Areas.Count == 0)
            return new NetworkWithTrips(network, demand, zones.IsNamed);
        (Network joined, int[] nodeOf) = access.Join(
            demand.Pairs.Select(pair => pair.Origin).Concat(demand.Pairs.Select(pair => pair.Destination)),
            file.Path,
            log
        );
        TripPair Moved(TripPair pair) => new(nodeOf[pair.Origin], nodeOf[pair.Destination], pair.Volume);
        var moved = new Demand(demand.Pairs.Select(Moved)) { IntrazonalVolume = demand.IntrazonalVolume };
        return new NetworkWithTrips(joined, moved, zones.IsNamed);
    }

    private static InputException NoTrips(TableFile file) =>
        new(
            file.Path,
            file.Text is null ? null : 1,
            "no trips are found: a list has the columns o_zone_id, d_zone_id and volume; "
                + "a matrix has the network's zone ids across its top; "
                + "a gravity model needs zone_id, production and attraction"
        );

    private static int NodeOfZone(TableRow row, Zones zones) =>
        zones.Take(row.Id("zone_id")) ?? throw row.Error(zones.Explain(row.Id("zone_id")));

    private ColumnRequest Request(string[] columns) =>
        new(columns)
        {
            Least = 2,
            Descriptive = Descriptive,
            Choices = Columns,
            TableChoice = OmxTrips.MatrixOption,
        };

    private TableFile ChosenTable(TableFile file)
    {
        if (Matrix is null)
            return file.Named("demand") ?? file;
        if (file.Text is null)
        {
            return file.Named(Matrix)
                ?? throw new InputException(
                    file.Path,
                    null,
                    $"{OmxTrips.MatrixOption}: the file has no table {Wording.Quote(Matrix)}"
                );
        }

        ReadingOptions.WarnOfIdle(OmxTrips.MatrixOption.Name, "the file has only one table of trips", file.Path, log);
        return file;
    }

    private Demand? FindList(TableFile file, Zones zones)
    {
        if (Table.Find(file, Request(TripList.Columns), log) is not { } table)
            return null;
        if (!table.Has("volume") && table.Header.Row.Cells.Length == 3 && table.Header.Unused.ToArray() is [int third])
        {
            table.Header.Adopt("volume", third);
            log.Warn(
                table.Path,
                table.HeaderLine,
                $"the only other column, {Wording.Quote(table.Header.NameOf("volume"))}, is read as the volume"
            );
        }

        table.Require(TripList.Columns);
        table.RefuseMoreRowsThan(InputLimits.Pairs, "pairs");
        zones.AreNodes = table.SpellingOf("o_zone_id") is "orignode" or "originnode";
        if (zones.AreNodes)
            log.Assume($"The trips name nodes, not zones, as in RDR's demand table.");
        var trips = new TripList(table.Path, zones, log);
        foreach (TableRow row in table.Stream())
            trips.Add(row);
        return trips.ToDemand();
    }

    private NetworkWithTrips Distribute(Table table, ZoneAccess access)
    {
        table.Require("production");
        Zones zones = access.Zones;
        var lineOfNode = new Dictionary<int, int>();
        var ends = new List<TripEnds>();
        foreach (TableRow row in table.Stream())
        {
            (double production, double attraction) = EndsOf(table, row);
            bool isUnknown = table.Has("node_id")
                ? network.FindNode(row.Id("node_id")) is null
                : !zones.Has(row.Id("zone_id"));
            if (isUnknown && production + attraction == 0)
            {
                row.Note(
                    table.Has("node_id") ? "node_id" : "zone_id",
                    "is not in the network and has no trips, so it is left out"
                );
                continue;
            }

            int node = table.Has("node_id") ? NodeOf(row) : NodeOfZone(row, zones);
            if (!lineOfNode.TryAdd(node, row.Line))
                throw row.Error($"zone {zones.IdOf(node)} is already listed on line {lineOfNode[node]}");
            if (!row.HasValue("production") || (table.Has("attraction") && !row.HasValue("attraction")))
                row.Note("production", "or attraction is blank, so it is 0");
            ends.Add(new TripEnds(node, production, attraction));
        }

        (Network joined, int[] nodeOf) = access.Join(lineOfNode.Keys, table.Path, log);
        TripEnds[] moved = [.. ends.Select(zone => zone with { Node = nodeOf[zone.Node] })];
        return new NetworkWithTrips(
            joined,
            GravityTrips.Distribute(table.Path, joined, moved, Gravity, log),
            zones.IsNamed
        );
    }

    private int NodeOf(TableRow row) =>
        network.FindNode(row.Id("node_id"))
        ?? throw row.Error($"the network has no node with id {Wording.Quote(row.Text("node_id"))}");
}
