using System.Collections.Immutable;
using NetResilience.Formats.Text;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Formats.Gmns;

/// <summary>
/// Makes a network of a link table and its nodes: settles the units, and works out missing lengths and times.
/// </summary>
internal sealed class NetworkBuilder
{
    // As in Rahdar, Wang, Dong and Hu (2022), whose table gives no speeds.
    private static readonly double DefaultMetresPerHour = 60 * LengthUnit.Mile.Metres();

    private readonly LinkTable _links;
    private readonly Network _nodes;
    private readonly InputLog _log;
    private readonly bool _isGeographic;
    private readonly LengthUnit _lengthUnit;
    private readonly SpeedUnit _speedUnit;
    private readonly Lazy<double> _lengthPerDistance;
    private readonly List<int> _measured = [];

    /// <param name="chosen">
    /// The units that the user chose, which win over the header's and then the configuration's.
    /// </param>
    public NetworkBuilder(LinkTable links, Node[] nodes, GmnsConfig config, GmnsConfig chosen, InputLog log)
    {
        _links = links;
        _nodes = new Network(nodes, []);
        _log = log;
        _isGeographic = Geography.IsGeographic(nodes, config.Crs);
        LengthUnit? length = chosen.Length ?? links.Unit("length", Units.Length, Units.Lengths) ?? config.Length;
        SpeedUnit? speed = chosen.Speed ?? links.Unit("free_speed", Units.Speed, Units.Speeds) ?? config.Speed;

        // Miles at mph take as long as kilometres at kph, so where neither is named the choice changes no time.
        _lengthUnit = length ?? speed?.UsualLength() ?? LengthUnit.Mile;
        _speedUnit = speed ?? _lengthUnit.UsualSpeed();
        _lengthPerDistance = new(() => LengthPerDistance(isUnitKnown: length is not null || speed is not null));
        bool usesLengthUnit = length is not null || links.Rows.Any(row => row.Time is null);
        Info = new NetworkInfo
        {
            Crs = config.Crs,
            MetresPerLength = usesLengthUnit ? _lengthUnit.Metres() : null,
            Notice = config.Name == GmnsConfig.IowaName ? IowaStandIn.Notice : null,
        };
    }

    private NetworkInfo Info { get; }

    private string Path => _links.Table.Path;

    private bool HasSpeedsOrTimes => _links.Table.Has("free_speed") || _links.Table.Has("vdf_fftt");

    public Network Build()
    {
        if (!HasSpeedsOrTimes)
        {
            _log.Warn(
                Path,
                _links.Table.HeaderLine,
                "the table has no free_speed and no free_flow_time, so links are driven at 60 mph"
            );
        }

        var lineOfId = new Dictionary<string, int>();
        var links = new List<Link>();
        foreach (LinkRow row in _links.Rows)
        {
            Link link = Build(row);
            Link[] directions = row.IsTwoWay ? BothDirections(link) : [link];
            foreach (string id in directions.Select(direction => direction.Id).Prepend(row.Id).Distinct())
            {
                if (!lineOfId.TryAdd(id, row.Line))
                    throw Error(row, $"link {id} is already listed on line {lineOfId[id]}");
            }

            links.AddRange(directions);
        }

        _log.WarnOfLines(
            Path,
            [.. _measured.Order()],
            "the link has no length, so it is measured from the coordinates"
        );
        return new Network(_nodes.Nodes, links) { Info = Info };
    }

    private static Link[] BothDirections(Link link)
    {
        Link forward = link with { Id = link.Id + Link.Forward };
        Link backward = link with
        {
            Id = link.Id + Link.Backward,
            From = link.To,
            To = link.From,
            Shape = [.. link.Shape.Reverse()],
        };
        return [forward, backward];
    }

    private InputException Error(LinkRow row, string cause) => new(Path, row.Line, cause);

    private int NodeOf(LinkRow row, string id) =>
        _nodes.FindNode(id) ?? throw Error(row, $"the node file has no node with id {Wording.Quote(id)}");

    private Link Build(LinkRow row)
    {
        int from = NodeOf(row, row.From);
        int to = NodeOf(row, row.To);
        double? length = row.Length ?? MeasureLength(row);
        double time = row.Time ?? FreeFlowTime(row, length);
        double delay = row.Delay ?? time * row.Alpha;
        if (!double.IsFinite(time + delay + row.Capacity + (length ?? 0)))
            throw Error(row, "the link's numbers are too large to compute with");
        return new Link(row.Id, from, to, row.Capacity, new DelayFunction(time, delay, row.Beta))
        {
            Length = length ?? 0,
            Toll = row.Toll,
            Lanes = row.Lanes,
            Name = row.Name,
            Shape = Oriented(row.Shape, _nodes.Nodes[from].Position),
        };
    }

    // Null if there are no coordinates, or if their unit would have to be guessed for a length that is not needed.
    private double? MeasureLength(LinkRow row)
    {
        if (row.Time is not null && !_isGeographic)
            return null;
        if (Distance(row) is not { } distance)
            return null;
        _measured.Add(row.Line);
        return distance * _lengthPerDistance.Value;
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
            return length.Value * (60 / row.Speed.Value * (_lengthUnit.Metres() / _speedUnit.MetresPerHour()));
        if (row.Capacity == 0)
            return 0;
        if (row.Speed == 0)
            throw Error(row, "free_speed is 0");
        if (HasSpeedsOrTimes)
            throw Error(row, "the link has neither free_speed nor free_flow_time");
        return length.Value * (60 * _lengthUnit.Metres() / DefaultMetresPerHour);
    }

    // The two directions of a road often share one line, so it is reversed if it ends nearer the link's start.
    private static ImmutableArray<Position> Oriented(ImmutableArray<Position> shape, Position? from)
    {
        if (from is not { } start || shape.Length < 2)
            return shape;
        double toFirst = Geography.Distance(start, shape[0], isGeographic: false);
        double toLast = Geography.Distance(start, shape[^1], isGeographic: false);
        return toLast < toFirst ? [.. shape.Reverse()] : shape;
    }

    private Position? PositionOf(string id) => _nodes.FindNode(id) is { } node ? _nodes.Nodes[node].Position : null;

    // Along the link's shape, or else straight between its ends.
    private double? Distance(LinkRow row)
    {
        if (row.Shape.Length > 1)
            return row.Shape.Zip(row.Shape.Skip(1), (a, b) => Geography.Distance(a, b, _isGeographic)).Sum();
        if (PositionOf(row.From) is { } from && PositionOf(row.To) is { } to)
            return Geography.Distance(from, to, _isGeographic);
        return null;
    }

    // Converts a distance between coordinates to the table's unit of length.
    private double LengthPerDistance(bool isUnitKnown)
    {
        if (_isGeographic && isUnitKnown)
            return 1 / _lengthUnit.Metres();

        IEnumerable<double> ratios = _links.Rows.Select(row => row.Length / Distance(row)).OfType<double>();
        double median = SpeedCheck.Median(ratios.Where(ratio => ratio > 0 && double.IsFinite(ratio)));
        if (median > 0)
            return median;

        if (_isGeographic)
        {
            _log.Warn(
                Path,
                _links.Table.HeaderLine,
                $"no unit is given, so lengths are measured in miles and speeds read as mph; "
                    + $"{new FieldName("length-unit")} km changes both"
            );
            return 1 / _lengthUnit.Metres();
        }

        _log.Warn(
            Path,
            _links.Table.HeaderLine,
            $"the coordinates are not longitudes and latitudes, and their unit is taken to be the "
                + $"{_lengthUnit.Name()}; {new FieldName("length-unit")} changes that"
        );
        return 1;
    }
}
