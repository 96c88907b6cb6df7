using NetResilience.Formats.Sources;
using NetResilience.Formats.Storage;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tntp;

/// <summary>The files of one TNTP data set.</summary>
public sealed record TntpFiles(string NetworkPath, string? TripsPath, string? NodesPath)
{
    /// <summary>
    /// Finds the set from its folder or its network file. Files are told apart by <c>net</c>,
    /// <c>trips</c> and <c>node</c> in their names; the other two arguments override the search.
    /// </summary>
    /// <exception cref="InputException">There is no network file, or several files could be meant.</exception>
    public static TntpFiles Locate(string path, string? tripsPath = null, string? nodesPath = null)
    {
        if (!Directory.Exists(path) && !File.Exists(path))
            throw new InputException(path, null, "no such file or folder");
        string folder = Directory.Exists(path) ? path : Folders.Of(path);
        string[] files = Folders.List(folder);
        string network = File.Exists(path) ? path : NetworkIn(folder, files);

        string[] trips = Companions(network, files, "trips");
        tripsPath ??= Folders.Single(folder, trips, "trips", $"choose one with {new FieldName("trips")}");
        string[] nodes = Preferred(Companions(network, files, "node"));
        nodesPath ??= Folders.Single(folder, nodes, "node", $"choose one with {new FieldName("nodes")}");
        return new TntpFiles(network, tripsPath, nodesPath);
    }

    /// <summary>The network, with positions if there is a node file.</summary>
    public Network ReadNetwork(InputLog log)
    {
        Network network = TntpNetworkReader.Read(NetworkPath, log);
        return NodesPath is null ? network : NodePositions.Read(NodesPath, network, log);
    }

    public TrafficModel ReadModel(InputLog log)
    {
        Network network = ReadNetwork(log);
        if (TripsPath is null)
            throw TripFile.Missing(NetworkPath);
        NetworkWithTrips read = new TripFile(network, log).Read(TableFile.Open(TripsPath, log));
        return new TrafficModel(read.Network, read.Demand);
    }

    internal static bool AreIn(string folder) => WithRole(Folders.List(folder), "net").Length > 0;

    private static string NetworkIn(string folder, string[] files) =>
        Folders.Single(folder, WithRole(files, "net"), "network", FieldText.Plain("name the one to use"))
        ?? throw new InputException(
            folder,
            null,
            FileFormats.AdviceOnFolder(folder) ?? "the folder has no network file (such as NAME_net.tntp, or link.csv)"
        );

    // A folder with one network may name its other files freely; with several, they must share its stem.
    private static string[] Companions(string network, string[] files, string role)
    {
        string[] candidates = WithRole(files, role);
        string[] sameStem = Array.FindAll(candidates, file => Name(file).Stem == Name(network).Stem);
        if (sameStem.Length > 0)
            return sameStem;
        bool isOnlyNetwork =
            WithRole(files, "net") is [string only] && Path.GetFileName(only) == Path.GetFileName(network);
        return isOnlyNetwork ? candidates : [];
    }

    // Data sets often give the same positions in several formats.
    private static string[] Preferred(string[] files)
    {
        string[] tntp = Array.FindAll(files, HasTntpExtension);
        return tntp.Length > 0 ? tntp : files;
    }

    private static bool HasTntpExtension(string path) => FileFormats.Extension(path) is ".tntp" or ".txt";

    private static string[] WithRole(string[] files, string role) => [.. files.Where(file => Name(file).Role == role)];

    // "Anaheim_net.tntp.gz" has the stem "anaheim" and the role "net".
    private static (string Stem, string? Role) Name(string path)
    {
        string[] words = Path.GetFileName(path).ToLowerInvariant().Split('_', '.', '-', ' ');
        int at = Array.FindLastIndex(words, word => RoleOf(word) is not null);
        bool isHidden = words[0].Length == 0;
        if (isHidden || at < 0)
            return (Path.GetFileName(path), null);

        string? role = RoleOf(words[at]);
        bool fits = HasTntpExtension(path) || (role == "node" && FileFormats.Extension(path) is ".csv" or ".geojson");
        return fits ? (string.Join('_', words[..at]), role) : (Path.GetFileName(path), null);
    }

    private static string? RoleOf(string word) =>
        word switch
        {
            "net" or "network" => "net",
            "trips" or "trip" => "trips",
            "node" or "nodes" => "node",
            _ => null,
        };
}
