using System.Collections.Immutable;
using NetResilience.Formats.Text;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Formats.Gmns;

/// <summary>Makes a network of a link table and its nodes: settles the units, and works out missing lengths and times.</summary>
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

    /// <param name="chosen">The units that the user chose, which win over the header's and then the configuration's.</param>
    public NetworkBuilder(LinkTable links, Node[] nodes, GmnsConfig config, GmnsConfig chosen, InputLog log)
    {
        (_links, _nodes, _log) = (links, new Network(nodes, []), log);
        _isGeographic = Geography.IsGeographic(nodes, config.Crs);
        LengthUnit? length = chosen.Length ?? links.Unit("length", Units.Length, Units.Lengths) ?? config.Length;
        SpeedUnit? speed = chosen.Speed ?? links.Unit("free_speed", Units.Speed, Units.Speeds) ?? config.Speed;

        // Miles at mph take as long as kilometres at kph, so where neither is named the choice changes no time.
        _lengthUnit = length
            ?? speed switch
            {
                SpeedUnit.KilometresPerHour => LengthUnit.Kilometre,
                SpeedUnit.MetresPerSecond => LengthUnit.Metre,
                _ => LengthUnit.Mile,
            };
        _speedUnit = speed ?? _lengthUnit.UsualSpeed();
        _lengthPerDistance = new(() => LengthPerDistance(isUnitKnown: length is not null || speed is not null));
        Info = new NetworkInfo
        {
            Crs = config.Crs,
            MetresPerLength =
                length is not null || links.Rows.Any(row => row.Time is null) ? _lengthUnit.Metres() : null,
            Notice = config.Name == GmnsConfig.IowaName ? IowaStandIn.Notice : null,
        };
    }

    private NetworkInfo Info { get; }

    private string Path => _links.Table.Path;

    public Network Build()
    {
        if (!_links.Table.Has("free_speed") && !_links.Table.Has("vdf_fftt"))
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
            Link[] directions = row.IsTwoWay
                ?
                [
                    link with
                    {
                        Id = row.Id + Link.Forward,
                    },
                    link with
                    {
                        Id = row.Id + Link.Backward,
                        From = link.To,
                        To = link.From,
                        Shape = [.. link.Shape.Reverse()],
                    },
                ]
                : [link];
            foreach (string id in directions.Select(direction => direction.Id).Prepend(row.Id).Distinct())
            {
                if (!lineOfId.TryAdd(id, row.Line))
                    throw new InputException(Path, row.Line, $"link {id} is already listed on line {lineOfId[id]}");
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

    private Link Build(LinkRow row)
    {
        InputException Error(string cause) => new(Path, row.Line, cause);
        int Node(string id) =>
            _nodes.FindNode(id) ?? throw Error($"the node file has no node with id {Wording.Quote(id)}");
        (int from, int to) = (Node(row.From), Node(row.To));
        double? length = row.Length;
        if (length is null && (row.Time is null || _isGeographic) && Distance(row) is { } distance)
        {
            length = distance * _lengthPerDistance.Value;
            _measured.Add(row.Line);
        }

        double time = row.Time
            ?? (length, row.Speed) switch
            {
                (null, _) => throw new InputException(
                    Path,
                    row.Line,
                    $"the link has no length and no free_flow_time, and its nodes have no coordinates; give either, or {new FieldName("nodes")}"
                ),
                (double known, > 0) => known
                    * (60 / row.Speed.Value * (_lengthUnit.Metres() / _speedUnit.MetresPerHour())),
                _ when row.Capacity == 0 => 0,
                (_, 0) => throw Error("free_speed is 0"),
                _ when _links.Table.Has("free_speed") || _links.Table.Has("vdf_fftt") => throw Error(
                    "the link has neither free_speed nor free_flow_time"
                ),
                (double known, _) => known * (60 * _lengthUnit.Metres() / DefaultMetresPerHour),
            };
        double delay = row.Delay ?? time * row.Alpha;
        if (!double.IsFinite(time + delay + row.Capacity + (length ?? 0)))
            throw Error("the link's numbers are too large to compute with");
        return new Link(row.Id, from, to, row.Capacity, new DelayFunction(time, delay, row.Beta))
        {
            Length = length ?? 0,
            Toll = row.Toll,
            Lanes = row.Lanes,
            Name = row.Name,
            Shape = Oriented(row.Shape, _nodes.Nodes[from].Position),
        };
    }

    // The two directions of a road often share one line.
    private static ImmutableArray<Position> Oriented(ImmutableArray<Position> shape, Position? from) =>
        from is { } start
        && shape.Length > 1
        && Geography.Distance(start, shape[^1], isGeographic: false)
            < Geography.Distance(start, shape[0], isGeographic: false)
            ? [.. shape.Reverse()]
            : shape;

    private double? Distance(LinkRow row)
    {
        Position? Of(string id) => _nodes.FindNode(id) is { } node ? _nodes.Nodes[node].Position : null;
        ImmutableArray<Position> course =
            row.Shape.Length > 1 ? row.Shape
            : (Of(row.From), Of(row.To)) is (Position from, Position to) ? [from, to]
            : [];
        return course.IsEmpty
            ? null
            : course.Zip(course.Skip(1), (a, b) => Geography.Distance(a, b, _isGeographic)).Sum();
    }

    private double LengthPerDistance(bool isUnitKnown)
    {
        if (_isGeographic && isUnitKnown)
            return 1 / _lengthUnit.Metres();
        if (
            SpeedCheck.Median(
                _links
                    .Rows.Select(row => row.Length / Distance(row))
                    .OfType<double>()
                    .Where(ratio => ratio > 0 && double.IsFinite(ratio))
            )
            is > 0
                and double median
        )
        {
            return median;
        }

        _log.Warn(
            Path,
            _links.Table.HeaderLine,
            _isGeographic
                ? (FieldText)
                    $"no unit is given, so lengths are measured in miles and speeds read as mph; {new FieldName("length-unit")} km changes both"
                : $"the coordinates are not longitudes and latitudes, and their unit is taken to be the {_lengthUnit.Name()}; {new FieldName("length-unit")} changes that"
        );
        return _isGeographic ? 1 / _lengthUnit.Metres() : 1;
    }
}
