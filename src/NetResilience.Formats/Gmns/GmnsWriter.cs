using NetResilience.Formats.Tables;
using NetResilience.Networks;
using NetResilience.Networks.Generators;
using static NetResilience.Formats.Tables.OutputColumn;

namespace NetResilience.Formats.Gmns;

/// <summary>Lays a network out as the tables of GMNS.</summary>
/// <param name="isZone">By node.</param>
internal sealed class GmnsWriter(Network network, Demand? demand, bool[] isZone)
{
    private readonly bool _hasZoneIds = network.Nodes.Any(node => node.ZoneId is not null);
    private readonly LengthUnit? _unit = Units.LengthOf(network.Info.MetresPerLength);
    private readonly double _minutesPerTime = network.Info.TimeUnit?.Minutes() ?? 1;

    public IEnumerable<string> Notes
    {
        get
        {
            if (_minutesPerTime != 1)
                yield return "times are converted to minutes";
            else if (_unit is null && network.Info.TimeUnit is null)
                yield return "the source names no units, so times are written as they are and will be read as minutes";
        }
    }

    public WrittenNetwork Files() =>
        new(
            [
                .. Tables()
                    .Select(table => ($"{table.Name}.csv", (Action<TextWriter>)(writer => WriteCsv(table, writer)))),
            ],
            [.. Notes]
        );

    /// <param name="drawsEveryLink">True to give a link without a shape the line between its nodes.</param>
    public IEnumerable<OutputTable> Tables(bool drawsEveryLink = false)
    {
        yield return Config();
        yield return Nodes();
        yield return Links(drawsEveryLink);
        if (demand is not null)
        {
            IEnumerable<OutputRow> pairs = demand.Pairs.Select(pair => new OutputRow([
                Zone(pair.Origin),
                Zone(pair.Destination),
                pair.Volume,
            ]));
            yield return new OutputTable("demand", [.. Texts("o_zone_id", "d_zone_id"), .. Numbers("volume")], pairs);
        }
    }

    // A node's position has columns of its own.
    private static void WriteCsv(OutputTable table, TextWriter writer)
    {
        bool hasLines = table.GeometryType == "LINESTRING";
        string[] names = Array.ConvertAll(table.Columns, column => column.Name);
        CsvLine.Write(writer, hasLines ? [.. names, "geometry"] : names);
        foreach (OutputRow row in table.Rows)
        {
            string[] cells = Array.ConvertAll(row.Cells, cell => cell as string ?? CsvLine.Number((double?)cell));
            CsvLine.Write(writer, hasLines ? [.. cells, row.Points is [_, ..] line ? Shapes.Text(line) : ""] : cells);
        }
    }

    private string? Zone(int node)
    {
        if (_hasZoneIds)
            return network.Nodes[node].ZoneId;
        return isZone[node] ? network.Nodes[node].Id : null;
    }

    private double? FreeSpeed(Link link)
    {
        double time = link.Delay.FreeFlowTime;
        if (_unit is not { } unit || time == 0)
            return null;
        return Math.Round(60 * link.Length / time * unit.Metres() / unit.UsualSpeed().MetresPerHour(), 6);
    }

    private OutputTable Config()
    {
        string? name = network.Info.Notice == IowaStandIn.Notice ? GmnsConfig.IowaName : null;
        string? speed = _unit?.UsualSpeed() switch
        {
            null => null,
            SpeedUnit.MilesPerHour => "mph",
            _ => "kph",
        };
        OutputColumn[] columns = Texts("dataset_name", "long_length", "speed", "crs", "geometry_field_format");
        return new OutputTable(
            "config",
            columns,
            [new OutputRow([name, _unit?.Name(), speed, network.Info.Crs, "wkt"])]
        );
    }

    private OutputTable Nodes()
    {
        OutputRow RowOf(Node node, int index) =>
            new(
                [
                    node.Id,
                    node.Name,
                    node.Position?.X,
                    node.Position?.Y,
                    Zone(index),
                    node.AllowsThroughTraffic ? null : "centroid",
                ],
                node.Position is { } position ? [position] : null
            );
        OutputColumn[] columns =
        [
            .. Texts("node_id", "name"),
            .. Numbers("x_coord", "y_coord"),
            .. Texts("zone_id", "node_type"),
        ];
        return new OutputTable("node", columns, network.Nodes.Select(RowOf)) { GeometryType = "POINT" };
    }

    private OutputTable Links(bool drawsEveryLink)
    {
        OutputColumn[] columns =
        [
            .. Texts("link_id", "name", "from_node_id", "to_node_id", "directed"),
            .. Numbers(
                "length",
                "lanes",
                "capacity",
                "free_speed",
                "toll",
                "VDF_fftt",
                "VDF_alpha",
                "VDF_beta",
                "VDF_delay"
            ),
        ];
        IEnumerable<OutputRow> rows = network.Links.Select(link => new OutputRow(
            CellsOf(link),
            drawsEveryLink ? network.Course(link) : link.Shape
        ));
        return new OutputTable("link", columns, rows) { GeometryType = "LINESTRING" };
    }

    private object?[] CellsOf(Link link)
    {
        double time = link.Delay.FreeFlowTime * _minutesPerTime;
        double delay = link.Delay.DelayAtCapacity * _minutesPerTime;
        return
        [
            link.Id,
            link.Name,
            network.Nodes[link.From].Id,
            network.Nodes[link.To].Id,
            "true",
            link.Length,
            link.Lanes,
            CsvLine.Quotient(link.Capacity, link.Lanes ?? 1),
            FreeSpeed(link),
            link.Toll,
            time,
            CsvLine.Quotient(delay, time),
            link.Delay.Power,
            time == 0 && delay > 0 ? delay : null,
        ];
    }
}
