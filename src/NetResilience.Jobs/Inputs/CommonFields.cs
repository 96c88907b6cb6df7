using NetResilience.Analyses;
using NetResilience.Formats.Gmns;
using NetResilience.Jobs.Fields;

namespace NetResilience.Jobs.Inputs;

/// <summary>The fields that every analysis has.</summary>
public static class CommonFields
{
    public static JobField<string?> Network { get; } =
        Field.Network(
            "network",
            "A GMNS or TNTP folder, a network file, a table of links, a name from netres data list, "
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
            "The demand, if it is not beside the network: TNTP, a list, a matrix, or productions and attractions."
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
        Field.File("nodes", "Node coordinates as TNTP, CSV or GeoJSON, if they are not beside the network.");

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

    public static JobField<long?> Seed { get; } =
        Field.WholeNumber("seed", "Seeds a random search or a generated grid. Default: 1.");

    /// <summary>Those that complete or change what the network's own files give.</summary>
    public static IReadOnlyList<JobField> Amendments { get; } =
    [Trips, Friction, DemandScale, TollWeight, DistanceWeight, Nodes, Lengths, Speeds];

    /// <summary>For a command that has no use for the demand.</summary>
    internal static JobField[] OfNetwork { get; } = [Nodes, Lengths, Speeds, Seed];

    /// <summary>For a command that reads the demand but solves nothing.</summary>
    internal static JobField[] OfNetworkAndDemand { get; } = [Trips, Friction, DemandScale, .. OfNetwork];

    /// <summary>All but <see cref="Network"/>, in the order of the help.</summary>
    internal static JobField[] All { get; } = [Gap, UnservedCost, .. Amendments, Seed];
}
