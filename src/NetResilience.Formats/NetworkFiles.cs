using NetResilience.Formats.Gmns;
using NetResilience.Formats.Text;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Formats;

/// <summary>
/// Reads a network and its demand in any format. The properties override what the files say, and are refused where they
/// cannot apply.
/// </summary>
/// <param name="Path">A GMNS or TNTP folder, a TNTP network file, or a table of links.</param>
public sealed record NetworkFiles(string Path)
{
    /// <summary>TNTP trips, a list of OD pairs, a matrix, or productions and attractions.</summary>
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
    public TrafficModel ReadModel(InputLog log)
    {
        (Network network, Demand? demand) = Read(log);
        if (demand is null)
            throw TripFile.Missing(Path);
        return new TrafficModel(network, demand);
    }

    /// <summary>The demand is null if no file gives one.</summary>
    /// <exception cref="InputException">A file is missing or malformed.</exception>
    public (Network Network, Demand? Demand) Read(InputLog log)
    {
        if (Directory.Exists(Path))
        {
            string? links = GmnsFiles.LinkTableIn(Path);
            return links is null ? ReadTntp(opened: null, log) : ReadTables(new TextFile(links, log), Path, log);
        }

        var file = new TextFile(Path, log);
        if (TntpLines.IsTntp(file))
            return ReadTntp(file, log);
        string? folder = GmnsFiles.IsNamed(Path, "link") ? Folders.Of(Path) : null;
        return ReadTables(file, folder, log);
    }

    /// <summary>Applies the properties to a model that came from elsewhere.</summary>
    /// <exception cref="InputException">A file is missing or malformed.</exception>
    public (Network Network, Demand? Demand) Amend(Network network, Demand? demand, InputLog log)
    {
        if (LengthUnit is not null || SpeedUnit is not null)
        {
            var unit = new FieldName(LengthUnit is null ? "speed-unit" : "length-unit");
            throw new InputException(
                $"{unit} cannot apply to {Path}: only GMNS and link tables work times out from lengths"
            );
        }

        if (Nodes is not null)
            network = NodePositions.Read(Nodes, network, log);
        if (Trips is not null)
            return (network, TripFile.Read(Trips, network, log, Gravity));
        RefuseUnusedGravity();
        return (network, demand);
    }

    private static void WarnOfUnusedNodes(NodeFile nodeFile, LinkTable links, InputLog log)
    {
        HashSet<string> used = [.. links.NodeIds()];
        IEnumerable<NodeRow> unused = nodeFile.Rows.Where(row => !used.Contains(row.Node.Id));
        log.WarnOfLines(nodeFile.Path, [.. unused.Select(row => row.Line).Order()], "no link touches this node");
    }

    // A network with implausible speeds gets a notice, which its results then carry.
    private static Network CheckSpeeds(Network network, string path, InputLog log)
    {
        if (SpeedCheck.Find(network) is not { } fault)
            return network;
        log.Warn(path, null, fault);
        string notice = $"{network.Info.Notice} {SpeedCheck.Notice}".TrimStart();
        return new Network(network.Nodes, network.Links) { Info = network.Info with { Notice = notice } };
    }

    private static NodeFile ReadNodeFile(string path, LinkTable links, InputLog log)
    {
        var file = new TextFile(path, log);
        return TntpLines.IsTntp(file) ? NodeFile.ReadTntp(file, links.NodeIds(), log) : NodeFile.Read(file, log);
    }

    private void RefuseUnusedGravity()
    {
        if (Gravity is not null)
        {
            throw new InputException(
                $"{new FieldName("friction")} cannot apply: no file gives productions and attractions"
            );
        }
    }

    private (Network, Demand?) ReadTntp(TextFile? opened, InputLog log)
    {
        var files = TntpFiles.Locate(Path, Trips, Nodes);
        Network network = files.ReadNetwork(opened ?? new TextFile(files.NetworkPath, log), log);
        NetworkFiles remaining = this with { Trips = files.TripsPath, Nodes = null };
        return remaining.Amend(network, demand: null, log);
    }

    /// <param name="folder">Null for a table that stands alone.</param>
    private (Network, Demand?) ReadTables(TextFile linkFile, string? folder, InputLog log)
    {
        var links = new LinkTable(linkFile, isGmns: folder is not null, GmnsFiles.Find(folder, "geometry"), log);
        string? configPath = GmnsFiles.Find(folder, "config");
        GmnsConfig config = configPath is null ? new GmnsConfig() : GmnsConfig.Read(configPath, log);
        (Network nodes, NodeFile? nodeFile) = ReadNodes(folder, links, config, log);

        GmnsConfig fromFiles = config with { Crs = nodes.Info.Crs };
        var chosen = new GmnsConfig(Length: LengthUnit, Speed: SpeedUnit);
        Network network = new NetworkBuilder(links, [.. nodes.Nodes], fromFiles, chosen, log).Build();
        if (nodeFile is not null)
            WarnOfUnusedNodes(nodeFile, links, log);
        network = CheckSpeeds(network, linkFile.Path, log);
        return (network, ReadDemand(folder, network, nodeFile, log));
    }

    // A network without links, and the file that listed its nodes. Without one, they are the links' ends.
    private (Network Nodes, NodeFile? File) ReadNodes(string? folder, LinkTable links, GmnsConfig config, InputLog log)
    {
        string? ownPath = GmnsFiles.Find(folder, "node");
        string? path = ownPath ?? Nodes;
        NodeFile? file = path is null ? null : ReadNodeFile(path, links, log);
        IEnumerable<Node> listed = file?.WithCentroids(log) ?? links.NodeIds().Select(id => new Node(id));
        var nodes = new Network(listed, []) { Info = new NetworkInfo { Crs = config.Crs ?? file?.Crs } };

        // A folder's own node table keeps its zones; the Nodes file then only places them.
        if (ownPath is not null && Nodes is not null)
            nodes = NodePositions.Read(Nodes, nodes, log);
        return (nodes, file);
    }

    // From a file of trips, or else from the nodes' productions and attractions.
    private Demand? ReadDemand(string? folder, Network network, NodeFile? nodeFile, InputLog log)
    {
        string? tripsPath = Trips ?? GmnsFiles.Find(folder, "demand");
        if (tripsPath is not null)
            return TripFile.Read(tripsPath, network, log, Gravity);

        TripEnds[] zones = nodeFile is null ? [] : [.. nodeFile.TripEnds(network)];
        if (zones.Length > 0)
            return TripFile.Distribute(nodeFile!.Path, network, zones, Gravity, log);
        RefuseUnusedGravity();
        return null;
    }
}
