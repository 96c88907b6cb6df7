using NetResilience.Formats.Coordinates;
using NetResilience.Formats.Text;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Formats.Gmns;

/// <summary>Makes a network of a link table and its nodes, and works out missing lengths and times.</summary>
internal sealed class NetworkBuilder
{
    private const int ManyRows = 500_000;

    // As in Rahdar, Wang, Dong and Hu (2022), whose table gives no speeds.
    private static readonly double DefaultMetresPerHour = 60 * LengthUnit.Mile.Metres();

    private readonly LinkTable _links;
    private readonly Network _nodes;
    private readonly InputLog _log;
    private readonly GroundDistance _ground;
    private readonly LinkUnits _units;
    private readonly NetworkInfo _info;
    private readonly LineTally _measured = new();

    /// <param name="nodes">A network without links.</param>
    public NetworkBuilder(LinkTable links, Network nodes, GmnsConfig config, ReadingOptions options, InputLog log)
    {
        _links = links;
        _nodes = nodes;
        _log = log;
        _ground = new GroundDistance(nodes.Nodes, nodes.Info.Crs);
        _units = new LinkUnits(links, config, options, _ground, Distance, log);
        _info = nodes.Info with
        {
            MetresPerLength = _units.MetresPerLength,
            TimeUnit = links.Costs is { HasReadTimes: true, StatedTimeUnit: not null } ? TimeUnit.Minute : null,
            Notice = config.Name == GmnsConfig.IowaName ? IowaStandIn.Notice : null,
        };
    }

    private string Path => _links.Table.Path;

    /// <summary>Uses up the table's rows, so that a large network is not held twice.</summary>
    public Network Build()
    {
        if (!LinkColumns.HasAny(_links.Table, "free_speed", "vdf_fftt", "vdf_free_speed_mph", "a0"))
        {
            _log.Warn(
                Path,
                _links.Table.HeaderLine,
                "the table has no free_speed and no free_flow_time, so links are driven at 60 mph"
            );
        }

        List<LinkRow> rows = _links.Rows;
        RefuseTakenIds(rows);

        // The scale of measured lengths comes from all the rows, so it is settled before any is used up.
        if (rows.Exists(row => IsMeasurable(row) || (row.Return is { } back && IsMeasurable(back))))
            _ = _units.LengthPerDistance;

        var links = new List<Link>(rows.Sum(row => row.Travel == Travel.TwoWay ? 2 : 1));
        for (int index = 0; index < rows.Count; index++)
        {
            if (index == 0 || index == rows.Count / 2)
                FreeUsedRows(rows.Count);
            AddDirections(rows[index], links);
            rows[index] = null!;
        }

        rows.Clear();
        rows.TrimExcess();
        FreeUsedRows(links.Count);
        _log.WarnOfLines(Path, _measured, $"the link has no length, so it is measured from the coordinates");
        return new Network(_nodes.Nodes, links) { Info = _info };
    }

    // The collector would wait until memory had doubled, though the links can take the place of their rows.
    private static void FreeUsedRows(int count)
    {
        if (count > ManyRows)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }

    // A two-way road's directions get ids that another row may have.
    private void RefuseTakenIds(List<LinkRow> rows)
    {
        Dictionary<string, int> lineOfId = rows.Where(row => row.Id.Contains(':'))
            .ToDictionary(row => row.Id, row => row.Line);
        if (lineOfId.Count == 0)
            return;
        foreach (LinkRow row in rows.Where(row => row.Travel == Travel.TwoWay))
        {
            if (Array.Find([row.Id + Link.Forward, row.Id + Link.Backward], lineOfId.ContainsKey) is { } id)
                throw Error(row, $"link {id} is already listed on line {lineOfId[id]}");
        }
    }

    private void AddDirections(LinkRow row, List<Link> links)
    {
        if (row.Travel != Travel.TwoWay)
        {
            links.Add(Build(row, row.Id));
            return;
        }

        Link forward = Build(row, row.Id + Link.Forward);
        links.Add(forward);
        string id = row.Id + Link.Backward;
        if (row.Return is { } back)
        {
            links.Add(Build(back, id));
        }
        else
        {
            links.Add(
                forward with
                {
                    Id = id,
                    From = forward.To,
                    To = forward.From,
                    Shape = [.. forward.Shape.Reverse()],
                }
            );
        }
    }

    private InputException Error(LinkRow row, string cause) => new(Path, row.Line, cause);

    private int NodeOf(LinkRow row, string id) =>
        _nodes.FindNode(id) ?? throw Error(row, $"the node file has no node with id {Wording.Quote(id)}");

    private Link Build(LinkRow row, string id)
    {
        int from = NodeOf(row, row.From);
        int to = NodeOf(row, row.To);
        double? length = row.Length ?? MeasureLength(row);
        double time = row.Time ?? FreeFlowTime(row, length);
        double delay = row.Delay ?? time * row.Alpha;
        if (!double.IsFinite(time + delay + row.Capacity + (length ?? 0)))
            throw Error(row, "the link's numbers are too large to compute with");
        return new Link(id, from, to, row.Capacity, new DelayFunction(time, delay, row.Beta))
        {
            Length = length ?? 0,
            Toll = row.Toll,
            Lanes = row.Lanes,
            Name = row.Name,

            // The two directions of a road often share one line.
            Shape = LineEnds.EndsNearer(row.Shape, _nodes.Nodes[from].Position) ? [.. row.Shape.Reverse()] : row.Shape,
        };
    }

    // Not if the coordinates' unit would have to be guessed for a length that is not needed.
    private bool IsMeasurable(LinkRow row) =>
        row.Length is null && (row.Time is null || _ground.IsGeographic) && Distance(row) is not null;

    private double? MeasureLength(LinkRow row)
    {
        if (!IsMeasurable(row))
            return null;
        _measured.Add(row.Line);
        return Distance(row) * _units.LengthPerDistance;
    }

    // In minutes.
    private double FreeFlowTime(LinkRow row, double? length)
    {
        if (length is null)
        {
            throw new InputException(
                Path,
                row.Line,
                $"the link has no length and no free_flow_time, and its nodes have no coordinates; "
                    + $"give either, or {new FieldName("nodes")}"
            );
        }

        if (row.Speed > 0)
            return length.Value * (60 / row.Speed.Value * (_units.Length.Metres() / _units.Speed.MetresPerHour()));
        if (row.Capacity == 0)
            return 0;
        if (row.Speed == 0)
            throw Error(row, "free_speed is 0");
        return length.Value * (60 * _units.Length.Metres() / DefaultMetresPerHour);
    }

    private Position? PositionOf(string id) => _nodes.FindNode(id) is { } node ? _nodes.Nodes[node].Position : null;

    // Along the link's shape, or else straight between its ends.
    private double? Distance(LinkRow row)
    {
        if (row.Shape.Length > 1)
            return _ground.Along(row.Shape.AsSpan());
        if (PositionOf(row.From) is { } from && PositionOf(row.To) is { } to)
            return _ground.Between(from, to);
        return null;
    }
}
