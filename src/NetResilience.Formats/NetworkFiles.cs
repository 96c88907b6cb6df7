using NetResilience.Formats.Gmns;
using NetResilience.Formats.Text;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Formats;

/// <summary>Reads a network and its demand in any format. The properties override what the files say, and are refused where they cannot apply.</summary>
/// <param name="Path">A GMNS or TNTP folder, a TNTP network file, or a table of links.</param>
public sealed record NetworkFiles(string Path)
{
    /// <summary>TNTP trips, a list of pairs, a matrix, or productions and attractions.</summary>
    public string? Trips { get; init; }

    /// <summary>Nodes with coordinates, as TNTP, CSV or GeoJSON.</summary>
    public string? Nodes { get; init; }

    public LengthUnit? LengthUnit { get; init; }

    public SpeedUnit? SpeedUnit { get; init; }

    public GravityModel? Gravity { get; init; }

    /// <summary>True for a file, and for a folder with a network in it. A folder of results has none.</summary>
    public static bool Exists(string path) =>
        File.Exists(path)
        || (Directory.Exists(path) && (TntpFiles.AreIn(path) || GmnsFiles.LinkTableIn(path) is not null));

    /// <exception cref="InputException">A file is missing or malformed, or there is no demand.</exception>
    public TrafficModel ReadModel(InputLog log) =>
        Read(log) is (Network network, Demand demand)
            ? new TrafficModel(network, demand)
            : throw TripFile.Missing(Path);

    /// <summary>The demand is null if no file gives one.</summary>
    /// <exception cref="InputException">A file is missing or malformed.</exception>
    public (Network Network, Demand? Demand) Read(InputLog log)
    {
        if (Directory.Exists(Path))
        {
            return GmnsFiles.LinkTableIn(Path) is { } links
                ? ReadTables(new TextFile(links, log), Path, log)
                : ReadTntp(null, log);
        }

        var file = new TextFile(Path, log);
        if (TntpLines.IsTntp(file))
            return ReadTntp(file, log);
        return ReadTables(file, GmnsFiles.IsNamed(Path, "link") ? Folders.Of(Path) : null, log);
    }

    /// <summary>Applies the properties to a model that came from elsewhere.</summary>
    /// <exception cref="InputException">A file is missing or malformed.</exception>
    public (Network Network, Demand? Demand) Amend(Network network, Demand? demand, InputLog log)
    {
        if (LengthUnit is not null || SpeedUnit is not null)
        {
            throw new InputException(
                $"{new FieldName(LengthUnit is null ? "speed-unit" : "length-unit")} cannot apply to {Path}: only GMNS and link tables work times out from lengths"
            );
        }

        if (Nodes is not null)
            network = NodePositions.Read(Nodes, network, log);
        return (
            network,
            Trips is not null ? TripFile.Read(Trips, network, log, Gravity)
            : Gravity is null ? demand
            : throw GravityUnused()
        );
    }

    private static InputException GravityUnused() =>
        new($"{new FieldName("friction")} cannot apply: no file gives productions and attractions");

    private (Network, Demand?) ReadTntp(TextFile? opened, InputLog log)
    {
        var files = TntpFiles.Locate(Path, Trips, Nodes);
        return (this with { Trips = files.TripsPath, Nodes = null }).Amend(
            files.ReadNetwork(opened ?? new TextFile(files.NetworkPath, log), log),
            null,
            log
        );
    }

    /// <param name="folder">Null for a table that stands alone.</param>
    private (Network, Demand?) ReadTables(TextFile linkFile, string? folder, InputLog log)
    {
        var links = new LinkTable(linkFile, isGmns: folder is not null, GmnsFiles.Find(folder, "geometry"), log);
        GmnsConfig config = GmnsFiles.Find(folder, "config") is { } configPath
            ? GmnsConfig.Read(configPath, log)
            : new GmnsConfig();
        IEnumerable<string> ends = links
            .Rows.SelectMany(row => (string[])[row.From, row.To])
            .Distinct()
            .Order(NaturalOrder.Instance);

        // A folder's own node table keeps its zones; the Nodes file then only places them.
        string? ownNodes = GmnsFiles.Find(folder, "node");
        NodeFile? nodeFile =
            (ownNodes ?? Nodes) is { } nodesPath && new TextFile(nodesPath, log) is var file
                ? TntpLines.IsTntp(file)
                    ? NodeFile.ReadTntp(file, ends, log)
                    : NodeFile.Read(file, log)
                : null;
        var nodes = new Network(nodeFile?.WithCentroids(log) ?? ends.Select(id => new Node(id)), [])
        {
            Info = new NetworkInfo { Crs = config.Crs ?? nodeFile?.Crs },
        };
        if (ownNodes is not null && Nodes is not null)
            nodes = NodePositions.Read(Nodes, nodes, log);

        Network network = new NetworkBuilder(
            links,
            [.. nodes.Nodes],
            config with
            {
                Crs = nodes.Info.Crs,
            },
            new GmnsConfig(Length: LengthUnit, Speed: SpeedUnit),
            log
        ).Build();
        if (nodeFile is not null)
        {
            HashSet<string> used = [.. ends];
            log.WarnOfLines(
                nodeFile.Path,
                [.. nodeFile.Rows.Where(row => !used.Contains(row.Node.Id)).Select(row => row.Line).Order()],
                "no link touches this node"
            );
        }

        if (SpeedCheck.Find(network) is { } fault)
        {
            log.Warn(linkFile.Path, null, fault);
            network = new Network(network.Nodes, network.Links)
            {
                Info = network.Info with { Notice = $"{network.Info.Notice} {SpeedCheck.Notice}".TrimStart() },
            };
        }

        if ((Trips ?? GmnsFiles.Find(folder, "demand")) is { } trips)
            return (network, TripFile.Read(trips, network, log, Gravity));
        TripEnds[] zones =
        [
            .. from row in nodeFile?.Rows ?? []
            where row.Ends is not null
            select new TripEnds(
                network.FindNode(row.Node.Id)!.Value,
                row.Ends!.Value.Production,
                row.Ends.Value.Attraction
            ),
        ];
        return (
            network,
            zones.Length > 0 ? TripFile.Distribute(nodeFile!.Path, network, zones, Gravity, log)
            : Gravity is null ? null
            : throw GravityUnused()
        );
    }
}
