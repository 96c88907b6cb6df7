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
    public static bool Exists(string path) => File.Exists(path) || (Directory.Exists(path) && (TntpFiles.AreIn(path) || LinkTableIn(path) is not null));

    /// <exception cref="InputException">A file is missing or malformed, or there is no demand.</exception>
    public TrafficModel ReadModel(InputLog log) => Read(log) is (Network network, Demand demand)
        ? new TrafficModel(network, demand)
        : throw new InputException(Path, null, "no trips file (such as NAME_trips.tntp or demand.csv) lies beside it; name one with --trips");

    /// <summary>The demand is null if no file gives one.</summary>
    /// <exception cref="InputException">A file is missing or malformed.</exception>
    public (Network Network, Demand? Demand) Read(InputLog log)
    {
        if (Directory.Exists(Path))
            return LinkTableIn(Path) is { } links ? ReadTables(new TextFile(links, log), Path, log) : ReadTntp(null, log);
        var file = new TextFile(Path, log);
        if (TntpLines.IsTntp(file))
            return ReadTntp(file, log);
        return ReadTables(file, IsNamed(Path, "link") ? System.IO.Path.GetDirectoryName(Path) is { Length: > 0 } parent ? parent : "." : null, log);
    }

    /// <summary>Applies the properties to a model that came from elsewhere.</summary>
    /// <exception cref="InputException">A file is missing or malformed.</exception>
    public (Network Network, Demand? Demand) Amend(Network network, Demand? demand, InputLog log)
    {
        if (LengthUnit is not null || SpeedUnit is not null)
            throw new InputException($"{(LengthUnit is null ? "--speed-unit" : "--length-unit")} cannot apply to {Path}: only GMNS and link tables work times out from lengths");
        if (Nodes is not null)
            network = NodePositions.Read(Nodes, network, log);
        return (network, Trips is not null ? TripFile.Read(Trips, network, log, Gravity) : Gravity is null ? demand : throw GravityUnused());
    }

    private static InputException GravityUnused() => new("--friction cannot apply: no file gives productions and attractions");

    private static bool IsNamed(string path, string name) =>
        System.IO.Path.GetFileName(path).ToLowerInvariant().Split('.') is [string stem, "csv" or "tsv", .. [] or ["gz"]] && stem == name;

    private static string? GmnsFile(string? folder, string name) => folder is null ? null : TntpFiles.List(folder).Where(file => IsNamed(file, name)).ToArray() switch
    {
        [] => name.EndsWith('s') ? null : GmnsFile(folder, name + "s"),
        [string only] => only,
        string[] files => throw new InputException(folder, null, $"there are several {name} files ({string.Join(", ", files.Select(System.IO.Path.GetFileName))}); move all but one away"),
    };

    // Results and lists of candidates are called links.csv too, so that name counts only beside other GMNS tables.
    private static string? LinkTableIn(string folder)
    {
        if (GmnsFile(folder, "link") is not { } links)
            return null;
        bool isPlural = !IsNamed(links, "link");
        if (TntpFiles.AreIn(folder))
            return isPlural ? null : throw new InputException(folder, null, $"the folder has both a TNTP network and {System.IO.Path.GetFileName(links)}; name the file to use");
        return isPlural && GmnsFile(folder, "node") is null && GmnsFile(folder, "demand") is null ? null : links;
    }

    private (Network, Demand?) ReadTntp(TextFile? opened, InputLog log)
    {
        var files = TntpFiles.Locate(Path, Trips, Nodes);
        Network network = TntpNetworkReader.Read(opened ?? new TextFile(files.NetworkPath, log), log);
        return (this with { Trips = files.TripsPath, Nodes = files.NodesPath }).Amend(network, null, log);
    }

    /// <param name="folder">Null for a table that stands alone.</param>
    private (Network, Demand?) ReadTables(TextFile linkFile, string? folder, InputLog log)
    {
        var links = new LinkTable(linkFile, isGmns: folder is not null, GmnsFile(folder, "geometry"), log);
        GmnsConfig config = GmnsFile(folder, "config") is { } configPath ? GmnsConfig.Read(configPath, log) : new GmnsConfig();
        IEnumerable<string> ends = links.Rows.SelectMany(row => (string[])[row.From, row.To]).Distinct().Order(NaturalOrder.Instance);

        // A folder's own node table keeps its zones; --nodes then only places them.
        string? ownNodes = GmnsFile(folder, "node");
        NodeFile? nodeFile = (ownNodes ?? Nodes) is { } nodesPath && new TextFile(nodesPath, log) is var file
            ? TntpLines.IsTntp(file) ? NodeFile.ReadTntp(file, ends, log) : NodeFile.Read(file, log)
            : null;
        var nodes = new Network(nodeFile?.WithCentroids(log) ?? ends.Select(id => new Node(id)), []) { Info = new NetworkInfo { Crs = config.Crs ?? nodeFile?.Crs } };
        if (ownNodes is not null && Nodes is not null)
            nodes = NodePositions.Read(Nodes, nodes, log);

        Network network = new NetworkBuilder(links, [.. nodes.Nodes], config with { Crs = nodes.Info.Crs }, new GmnsConfig(Length: LengthUnit, Speed: SpeedUnit), log).Build();
        if (nodeFile is not null)
        {
            HashSet<string> used = [.. ends];
            log.WarnOfLines(nodeFile.Path, [.. nodeFile.Rows.Where(row => !used.Contains(row.Node.Id)).Select(row => row.Line).Order()], "no link touches this node");
        }

        if (SpeedCheck.Find(network) is { } fault)
        {
            log.Warn(linkFile.Path, null, fault);
            network = new Network(network.Nodes, network.Links) { Info = network.Info with { Notice = $"{network.Info.Notice} {SpeedCheck.Notice}".TrimStart() } };
        }

        if ((Trips ?? GmnsFile(folder, "demand")) is { } trips)
            return (network, TripFile.Read(trips, network, log, Gravity));
        TripEnds[] zones =
            [.. from row in nodeFile?.Rows ?? [] where row.Ends is not null select new TripEnds(network.FindNode(row.Node.Id)!.Value, row.Ends!.Value.Production, row.Ends.Value.Attraction)];
        return (network, zones.Length > 0 ? TripFile.Distribute(nodeFile!.Path, network, zones, Gravity, log) : Gravity is null ? null : throw GravityUnused());
    }
}
