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
        string network = File.Exists(path)
            ? path
            : Folders.Single(folder, WithRole(files, "net"), "network", FieldText.Plain("name the one to use"))
                ?? throw new InputException(
                    path,
                    null,
                    "the folder has no network file (such as NAME_net.tntp, or link.csv)"
                );

        // A folder with one network may name its other files freely; with several, they must share its stem.
        bool isOnlyNetwork =
            WithRole(files, "net") is [string only] && Path.GetFileName(only) == Path.GetFileName(network);
        string[] Beside(string role) =>
            WithRole(files, role).Where(file => Name(file).Stem == Name(network).Stem).ToArray()
                is { Length: > 0 } matching
                ? matching
            : isOnlyNetwork ? WithRole(files, role)
            : [];
        return new TntpFiles(
            network,
            tripsPath ?? Folders.Single(folder, Beside("trips"), "trips", $"choose one with {new FieldName("trips")}"),
            nodesPath
                ?? Folders.Single(
                    folder,
                    Preferred(Beside("node")),
                    "node",
                    $"choose one with {new FieldName("nodes")}"
                )
        );
    }

    /// <summary>The network, with positions if there is a node file.</summary>
    public Network ReadNetwork(InputLog log) => ReadNetwork(new TextFile(NetworkPath, log), log);

    public TrafficModel ReadModel(InputLog log) =>
        ReadNetwork(log) is var network && TripsPath is not null
            ? new TrafficModel(network, TripFile.Read(TripsPath, network, log))
            : throw TripFile.Missing(NetworkPath);

    internal Network ReadNetwork(TextFile opened, InputLog log)
    {
        Network network = TntpNetworkReader.Read(opened, log);
        return NodesPath is null ? network : NodePositions.Read(NodesPath, network, log);
    }

    internal static bool AreIn(string folder) => WithRole(Folders.List(folder), "net").Length > 0;

    // Data sets often give the same positions in several formats.
    private static string[] Preferred(string[] files) =>
        files.Where(file => TextFile.Extension(file) is ".tntp" or ".txt").ToArray() is { Length: > 0 } tntp
            ? tntp
            : files;

    private static string[] WithRole(string[] files, string role) => [.. files.Where(file => Name(file).Role == role)];

    // "Anaheim_net.tntp.gz" has the stem "anaheim" and the role "net".
    private static (string Stem, string? Role) Name(string path)
    {
        string[] words = Path.GetFileName(path).ToLowerInvariant().Split('_', '.', '-', ' ');
        int at = Array.FindLastIndex(words, word => RoleOf(word) is not null);
        bool fits =
            words is [not "", ..]
            && at >= 0
            && (RoleOf(words[at]), TextFile.Extension(path))
                is
                    (_, ".tntp" or ".txt")
                    or
                    ("node", ".csv" or ".geojson");
        return !fits ? (Path.GetFileName(path), null) : (string.Join('_', words[..at]), RoleOf(words[at]));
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
