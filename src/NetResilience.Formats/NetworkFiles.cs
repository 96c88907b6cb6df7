using NetResilience.Formats.Gmns;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Formats;

/// <summary>
/// Reads a network and its demand in any format. The properties override what the files say, and are refused where they
/// cannot apply.
/// </summary>
/// <param name="Path">
/// A GMNS, TNTP or AequilibraE folder, a project's zip archive, a TNTP network file, or a table or GIS layer of links.
/// </param>
public sealed record NetworkFiles(string Path)
{
    /// <summary>TNTP trips, OMX, a list of OD pairs, a matrix, or productions and attractions.</summary>
    public string? Trips { get; init; }

    /// <summary>Nodes with coordinates, as TNTP, a table or a layer of points.</summary>
    public string? Nodes { get; init; }

    public LengthUnit? LengthUnit { get; init; }

    public SpeedUnit? SpeedUnit { get; init; }

    public GravityModel? Gravity { get; init; }

    /// <summary>Of a table's time column, which is converted to minutes, or of a TNTP file, which keeps it.</summary>
    public TimeUnit? TimeUnit { get; init; }

    public CapacityBasis? CapacityBasis { get; init; }

    public ThroughZones? ThroughZones { get; init; }

    /// <summary>
    /// By one of our fields, the header of the column that holds it, in the tables of links, nodes and trips.
    /// </summary>
    public IReadOnlyDictionary<string, string>? Columns { get; init; }

    /// <summary>The layer or sheet of links, where the file has several.</summary>
    public string? Layer { get; init; }

    /// <summary>The matrix or sheet of trips, where their file has several.</summary>
    public string? Matrix { get; init; }

    /// <summary>True if drivers will weigh tolls. Otherwise a faulty toll is read as 0, with a warning.</summary>
    public bool NeedsTolls { get; init; }

    /// <summary>As <see cref="NeedsTolls"/>, for lengths that give no time.</summary>
    public bool NeedsLengths { get; init; }

    /// <summary>True to leave the trips beside the network unread.</summary>
    public bool SkipsOwnTrips { get; init; }

    /// <summary>True for a file, and for a folder with a network in it. A folder of results has none.</summary>
    public static bool Exists(string path) =>
        File.Exists(path)
        || (
            Directory.Exists(path)
            && (TntpFiles.AreIn(path) || GmnsFiles.LinkTableIn(path) is not null || AequilibraEProject.IsIn(path))
        );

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
    public (Network Network, Demand? Demand) Read(InputLog log) => new NetworkReader(this, log).Read();

    /// <summary>Applies the properties to a model that came from elsewhere.</summary>
    /// <exception cref="InputException">A file is missing or malformed.</exception>
    public (Network Network, Demand? Demand) Amend(Network network, Demand? demand, InputLog log) =>
        new NetworkReader(this, log).Amend(network, demand, Trips);
}
