using NetResilience.Formats.Sources;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats;

/// <summary>
/// Joins zones that have no one node of their own to a network. Each gets a centroid, and links that take no time to
/// and from its nodes, so that every trip uses the node that suits it best.
/// </summary>
internal sealed class ZoneAccess
{
    // Far above any zone's trips, for the models that cap a link's flow.
    private const double Capacity = 1e7;

    private readonly Network _network;
    private readonly InputLog _zoneTableLog = new();
    private readonly Lazy<(string Path, Dictionary<string, Position> Centres)> _zoneTable;
    private readonly Lazy<int[]> _mainNodes;

    /// <param name="openZoneTable">Opens the table of the zones' centres, if there is one.</param>
    public ZoneAccess(Network network, Func<InputLog, TableFile?> openZoneTable)
    {
        _network = network;
        _zoneTable = new(() => ReadCentres(openZoneTable(_zoneTableLog)));
        _mainNodes = new(MainNodes);
        Zones = new Zones(network, NearestNode);
    }

    public Zones Zones { get; }

    /// <summary>Adds the zones that are used, and gives each index of <see cref="Zones"/> its node.</summary>
    /// <param name="used">Indices of <see cref="Zones"/>.</param>
    /// <param name="path">Of the file that uses them.</param>
    public (Network Network, int[] NodeOf) Join(IEnumerable<int> used, string path, InputLog log)
    {
        int count = _network.Nodes.Length;
        int[] nodeOf = [.. Enumerable.Range(0, count + Zones.Areas.Count)];
        int[] joined = [.. used.Where(zone => zone >= count).Distinct().OrderBy(Zones.IdOf, NaturalOrder.Instance)];
        if (joined.Length == 0)
            return (_network, nodeOf);

        List<Node> nodes = [.. _network.Nodes];
        List<Link> links = [.. _network.Links];
        foreach (int zone in joined)
        {
            nodeOf[zone] = nodes.Count;
            (string id, int[] junctions) = Zones.Areas[zone - count];
            Add(id, junctions, nodes, links);
        }

        if (
            nodes.Skip(count).Any(node => _network.FindNode(node.Id) is not null)
            || links.Skip(_network.Links.Length).Any(link => _network.FindLink(link.Id) is not null)
        )
        {
            throw new InputException(
                path,
                null,
                $"its zones need ids that begin with {Link.ZoneAccessPrefix}, but the network has those already"
            );
        }

        Warn([.. joined.Select(zone => Zones.Areas[zone - count])], path, log);
        return (new Network(nodes, links) { Info = _network.Info }, nodeOf);
    }

    private static void Add(string zone, int[] junctions, List<Node> nodes, List<Link> links)
    {
        int centroid = nodes.Count;
        Position[] places = [.. junctions.Select(node => nodes[node].Position).OfType<Position>()];
        Position? middle =
            places.Length == 0
                ? null
                : new Position(places.Average(place => place.X), places.Average(place => place.Y));
        nodes.Add(
            new Node(Link.ZoneAccessPrefix + zone, AllowsThroughTraffic: false) { ZoneId = zone, Position = middle }
        );
        foreach (int junction in junctions)
        {
            if (nodes[junction].ZoneId == zone)
                nodes[junction] = nodes[junction] with { ZoneId = null };

            // A trip must be able to go on from its zone's node, even one that is marked as a centroid.
            nodes[junction] = nodes[junction] with { AllowsThroughTraffic = true };
            string id = $"{Link.ZoneAccessPrefix}{zone}:{nodes[junction].Id}";
            links.Add(new Link(id + Link.Forward, centroid, junction, Capacity, DelayFunction.Bpr(0)) { Lanes = 1 });
            links.Add(links[^1] with { Id = id + Link.Backward, From = junction, To = centroid });
        }
    }

    private void Warn(KeyValuePair<string, int[]>[] joined, string path, InputLog log)
    {
        string[] areas = [.. joined.Where(zone => zone.Value.Length > 1).Select(zone => zone.Key)];
        string[] placed = [.. joined.Where(zone => zone.Value.Length == 1).Select(zone => zone.Key)];
        if (areas.Length > 0)
        {
            log.Warn(
                path,
                null,
                $"these zones have several nodes and no one centroid, so each trip starts and ends at the "
                    + $"best node of its zone, by links that take no time, and traffic may pass through "
                    + $"those nodes: {Wording.Some(areas)}"
            );
        }

        if (placed.Length == 0)
            return;
        log.Include(_zoneTableLog);
        log.Warn(
            _zoneTable.Value.Path,
            null,
            $"no node has these zones, so their trips start and end at the node of the network's main part "
                + $"that is nearest to their centre: {Wording.Some(placed)}"
        );
    }

    private (string, Dictionary<string, Position>) ReadCentres(TableFile? file)
    {
        var centres = new Dictionary<string, Position>();
        var request = new ColumnRequest(["zone_id", "x_coord", "y_coord"]) { Least = 3, IgnoresOthers = true };
        Table? table = file is null ? null : Table.Find(file, request, _zoneTableLog);
        foreach (TableRow row in table?.Stream().Where(row => row.Has("zone_id")) ?? [])
        {
            if (row.NumberOrNull("x_coord") is { } x && row.NumberOrNull("y_coord") is { } y)
                centres.TryAdd(row.Id("zone_id"), new Position(x, y));
        }

        return (table?.Path ?? "", centres);
    }

    private int[] MainNodes()
    {
        bool[] isInMainPart = new Reachability(_network).MainPart();
        return
        [
            .. Enumerable
                .Range(0, isInMainPart.Length)
                .Where(node =>
                    isInMainPart[node] && _network.Nodes[node] is { AllowsThroughTraffic: true, Position: not null }
                ),
        ];
    }

    // None for a zone without a centre, or with one that lies far outside the network, as in another system.
    private int[] NearestNode(string zone)
    {
        if (!_zoneTable.Value.Centres.TryGetValue(zone, out Position centre) || _mainNodes.Value is not [_, ..] nodes)
            return [];
        Position PlaceOf(int node) => _network.Nodes[node].Position!.Value;
        double narrowing = _network.IsGeographic() ? Geography.Narrowing(Math.Clamp(centre.Y, -90, 90)) : 1;
        Position Flat(Position place) => new(place.X * narrowing, place.Y);
        double DistanceTo(int node) => Geography.Distance(Flat(PlaceOf(node)), Flat(centre), isGeographic: false);
        int nearest = nodes.MinBy(DistanceTo);
        return 2 * DistanceTo(nearest) <= nodes.Max(DistanceTo) ? [nearest] : [];
    }
}
