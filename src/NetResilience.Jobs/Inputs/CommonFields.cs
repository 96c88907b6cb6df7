using NetResilience.Analyses;
using NetResilience.Formats;
using NetResilience.Formats.Gmns;
using NetResilience.Jobs.Fields;
using NetResilience.Networks;

namespace NetResilience.Jobs.Inputs;

/// <summary>The fields that every analysis has.</summary>
public static class CommonFields
{
    public static JobField<string?> Network { get; } =
        Field.Network(
            "network",
            "A GMNS, TNTP or AequilibraE folder, a network file, a table or GIS layer of links, a name from "
                + "netres data list, "
                + $"or one of: {BuiltInNetworks.Names}."
        );

    public static JobField<double?> Gap { get; } =
        Field.Number(
            "gap",
            "GAP",
            "The relative gap that equilibria reach. Default: 1e-10.",
            "above 0 and below 1",
            gap => gap is > 0 and < 1
        );

    public static JobField<double?> UnservedCost { get; } =
        Field.NonNegative(
            "unserved-cost",
            "C",
            "The penalty for each unserved trip, in units of time. With it, any trip may go unserved."
        );

    public static JobField<string?> Trips { get; } =
        Field.File(
            "trips",
            "The demand, if it is not beside the network: TNTP, OMX, a list, a matrix, or productions and attractions."
        );

    public static JobField<double[]?> Friction { get; } =
        Field.Numbers(
            "friction",
            "B,C",
            "The gravity model's friction t^B e^(Ct). Default: -0.02,-0.123.",
            "two numbers from -100 to 100",
            numbers => numbers is [>= -100 and <= 100, >= -100 and <= 100]
        );

    public static JobField<double?> DemandScale { get; } =
        Field.NonNegative("demand-scale", "FACTOR", "Multiplies every trip.");

    public static JobField<double?> TollWeight { get; } =
        Field.NonNegative("toll-weight", "W", "Time that a unit of toll is worth to drivers. Default: 0.");

    public static JobField<double?> DistanceWeight { get; } =
        Field.NonNegative("distance-weight", "W", "Time that a unit of length is worth to drivers. Default: 0.");

    public static JobField<string?> Nodes { get; } =
        Field.File("nodes", "Node coordinates as TNTP, a table or a GIS layer, if they are not beside the network.");

    public static JobField<LengthUnit?> Lengths { get; } =
        Field.Choice(
            "length-unit",
            "The unit of a link table's lengths, whatever its files say.",
            ["mi", "km", "m", "ft"],
            [LengthUnit.Mile, LengthUnit.Kilometre, LengthUnit.Metre, LengthUnit.Foot]
        );

    public static JobField<SpeedUnit?> Speeds { get; } =
        Field.Choice(
            "speed-unit",
            "The unit of a link table's speeds, whatever its files say.",
            ["mph", "kph", "m/s"],
            [SpeedUnit.MilesPerHour, SpeedUnit.KilometresPerHour, SpeedUnit.MetresPerSecond]
        );

    public static JobField<TimeUnit?> Times { get; } =
        Field.Choice(
            "time-unit",
            "The unit of a link table's time column, or of a TNTP file's times.",
            ["h", "min", "s"],
            [TimeUnit.Hour, TimeUnit.Minute, TimeUnit.Second]
        );

    public static JobField<CapacityBasis?> CapacityIs { get; } =
        Field.Choice(
            "capacity-is",
            "What a link table's capacity column holds.",
            ["per-lane", "total"],
            [CapacityBasis.PerLane, CapacityBasis.Total]
        );

    public static JobField<ThroughZones?> Through { get; } =
        Field.Choice(
            "through-zones",
            "Whether traffic may pass through zone nodes, whatever the files say.",
            ["allowed", "barred"],
            [ThroughZones.Allowed, ThroughZones.Barred]
        );

    public static JobField<IReadOnlyDictionary<string, string>?> Columns { get; } =
        Field.Assignments(
            "column",
            "FIELD=COLUMN",
            "Takes a field of the links, nodes or trips from a column of another name. May be repeated."
        );

    public static JobField<string?> Layer { get; } =
        Field.Text("layer", "NAME", "The layer or sheet of links, where the file has several.");

    public static JobField<string?> Matrix { get; } =
        Field.Text("matrix", "NAME", "The matrix or sheet of trips, where their file has several.");

    public static JobField<bool> GeoPackage { get; } = Field.Flag("gpkg", "Also writes the map's links as links.gpkg.");

    public static JobField<long?> Seed { get; } =
        Field.WholeNumber("seed", "Seeds a random search or a generated grid. Default: 1.");

    /// <summary>Those that complete or change what the network's own files give.</summary>
    public static IReadOnlyList<JobField> Amendments { get; } =
    [
        Trips,
        Friction,
        DemandScale,
        TollWeight,
        DistanceWeight,
        Nodes,
        Lengths,
        Speeds,
        Times,
        CapacityIs,
        Through,
        Columns,
        Layer,
        Matrix,
    ];

    /// <summary>For a command that has no use for the demand.</summary>
    internal static JobField[] OfNetwork { get; } =
    [Nodes, Lengths, Speeds, Times, CapacityIs, Through, Columns, Layer, Seed];

    /// <summary>For a command that reads the demand but solves nothing.</summary>
    internal static JobField[] OfNetworkAndDemand { get; } = [Trips, Matrix, Friction, DemandScale, .. OfNetwork];

    /// <summary>All but <see cref="Network"/>, in the order of the help.</summary>
    internal static JobField[] All { get; } = [Gap, UnservedCost, .. Amendments, Seed, GeoPackage];
}
