using System.CommandLine;
using System.Globalization;
using NetResilience.Analyses;
using NetResilience.Formats;
using NetResilience.Formats.Gmns;
using NetResilience.Formats.PublicData;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Cli.Commands;

/// <summary>The arguments that say which network and demand a command works on.</summary>
/// <param name="subject">Takes the place of NET, for a command that names its network in another way.</param>
internal sealed class ModelOptions(Argument<string>? subject = null)
{
    private readonly FileOption _trips = new(
        "--trips",
        "The demand, if it is not beside the network: TNTP, a list, a matrix, or productions and attractions."
    );
    private readonly FileOption _nodes = new(
        "--nodes",
        "Node coordinates as TNTP, CSV or GeoJSON, if they are not beside the network."
    );
    private readonly Option<LengthUnit?> _lengthUnit = OptionOf.Choice(
        "--length-unit",
        "The unit of a link table's lengths, whatever its files say.",
        ("mi", LengthUnit.Mile),
        ("km", LengthUnit.Kilometre),
        ("m", LengthUnit.Metre),
        ("ft", LengthUnit.Foot)
    );
    private readonly Option<SpeedUnit?> _speedUnit = OptionOf.Choice(
        "--speed-unit",
        "The unit of a link table's speeds, whatever its files say.",
        ("mph", SpeedUnit.MilesPerHour),
        ("kph", SpeedUnit.KilometresPerHour),
        ("m/s", SpeedUnit.MetresPerSecond)
    );
    private readonly Option<(double B, double C)?> _friction = OptionOf.Parsed<(double, double)>(
        "--friction",
        "B,C",
        "The gravity model's friction t^B e^(Ct). Default: -0.02,-0.123.",
        "two numbers from -100 to 100",
        text => Numbers(text, ',') is [>= -100 and <= 100 and double b, >= -100 and <= 100 and double c] ? (b, c) : null
    );
    private readonly Option<double?> _demandScale = OptionOf.NonNegative(
        "--demand-scale",
        "FACTOR",
        "Multiplies every trip."
    );
    private readonly Option<double?> _tollWeight = OptionOf.NonNegative(
        "--toll-weight",
        "W",
        "Time that a unit of toll is worth to drivers. Default: 0."
    );
    private readonly Option<double?> _distanceWeight = OptionOf.NonNegative(
        "--distance-weight",
        "W",
        "Time that a unit of length is worth to drivers. Default: 0."
    );

    public Argument<string> Network { get; } =
        subject
        ?? new("NET")
        {
            Description =
                $"A GMNS or TNTP folder, a network file, a table of links, a name from netres data list, or one of: {BuiltInNetworks.Names}.",
        };

    public Option<long?> Seed { get; } =
        OptionOf.Parsed<long>(
            "--seed",
            "N",
            "Seeds a random search or a generated grid. Default: 1.",
            "a whole number",
            text => long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long seed) ? seed : null
        );

    /// <summary>Those that complete or change what NET gives.</summary>
    public Option[] Amendments =>
        [_trips, _friction, _demandScale, _tollWeight, _distanceWeight, _nodes, _lengthUnit, _speedUnit];

    public static bool TakesSeed(string network) => !NetworkFiles.Exists(network) && BuiltInNetworks.TakesSeed(network);

    public void AddTo(Command command) => AddTo(command, _trips, _friction, _demandScale, _tollWeight, _distanceWeight);

    /// <summary>For a command that reads the demand but solves nothing.</summary>
    public void AddFilesTo(Command command) => AddTo(command, _trips, _friction, _demandScale);

    /// <summary>For a command that has no use for the demand.</summary>
    public void AddNetworkTo(Command command) => AddTo(command, []);

    public long SeedOf(ParseResult parsed) => parsed.GetValue(Seed) ?? 1;

    public bool NetworkTakesSeed(ParseResult parsed) => TakesSeed(parsed.GetRequiredValue(Network));

    public void RefuseIdleSeed(ParseResult parsed) => parsed.Refuse(Seed, "here: nothing in this run is random");

    public TrafficModel Load(ParseResult parsed, InputLog log, CancellationToken interruption = default) =>
        Load(parsed.GetRequiredValue(Network), parsed, log, interruption);

    /// <param name="source">What NET may be.</param>
    public TrafficModel Load(string source, ParseResult parsed, InputLog log, CancellationToken interruption)
    {
        (Network network, Demand? demand) = Read(source, parsed, log, readsTrips: true, interruption);
        return new TrafficModel(
            network,
            demand
                ?? throw new InputException(
                    source,
                    null,
                    "no trips file (such as NAME_trips.tntp or demand.csv) lies beside it; name one with --trips"
                ),
            parsed.GetValue(_tollWeight) ?? 0,
            parsed.GetValue(_distanceWeight) ?? 0
        );
    }

    /// <summary>For a command that can do without the network's demand, which is then empty.</summary>
    /// <param name="readsTrips">False if the command has a use of its own for <c>--trips</c>.</param>
    public TrafficModel LoadWithAnyTrips(
        ParseResult parsed,
        InputLog log,
        bool readsTrips,
        CancellationToken interruption
    )
    {
        parsed.Refuse(_demandScale, "here: the network's own trips play no part");
        (Network network, Demand? demand) = Read(parsed, log, interruption, readsTrips);
        return new TrafficModel(
            network,
            demand ?? new Demand([]),
            parsed.GetValue(_tollWeight) ?? 0,
            parsed.GetValue(_distanceWeight) ?? 0
        );
    }

    /// <summary>The demand is null if the network comes without one.</summary>
    public (Network Network, Demand? Demand) Read(
        ParseResult parsed,
        InputLog log,
        CancellationToken interruption,
        bool readsTrips = true
    ) => Read(parsed.GetRequiredValue(Network), parsed, log, readsTrips, interruption);

    private (Network Network, Demand? Demand) Read(
        string source,
        ParseResult parsed,
        InputLog log,
        bool readsTrips,
        CancellationToken interruption
    )
    {
        var files = new NetworkFiles(source)
        {
            Trips = readsTrips ? parsed.GetValue(_trips) : null,
            Nodes = parsed.GetValue(_nodes),
            LengthUnit = parsed.GetValue(_lengthUnit),
            SpeedUnit = parsed.GetValue(_speedUnit),
            Gravity = parsed.GetValue(_friction) is var (b, c) ? new GravityModel(b, c) : null,
        };
        (Network network, Demand? demand) = Read(files, SeedOf(parsed), log, interruption);
        if (demand is null)
            parsed.Refuse(_demandScale, "without trips; name them with --trips");
        return (network, demand?.Scale(parsed.GetValue(_demandScale) ?? 1));
    }

    /// <summary>NaN stands for a part that is no number.</summary>
    public static double[] Numbers(string text, char separator) =>
        [
            .. text.Split(separator)
                .Select(part =>
                    double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                        ? value
                        : double.NaN
                ),
        ];

    // A network in a file or folder wins over a built-in or public one of the same name.
    private static (Network, Demand?) Read(NetworkFiles files, long seed, InputLog log, CancellationToken interruption)
    {
        if (NetworkFiles.Exists(files.Path))
            return files.Read(log);
        if (BuiltInNetworks.Find(files.Path, seed) is { } builtIn)
            return files.Amend(builtIn.Network, builtIn.Demand, log);
        DataSet set = DataSet.Find(files.Path)
            ?? throw new InputException(
                files.Path,
                null,
                Directory.Exists(files.Path)
                    ? "the folder has no network file (such as NAME_net.tntp, or link.csv)"
                    : $"no such file or folder, no built-in network ({BuiltInNetworks.Names}), and no name from netres data list"
            );
        return (files with { Path = DataCommand.FetchAsync(set, interruption).GetAwaiter().GetResult() }).Read(log);
    }

    private void AddTo(Command command, params Option[] demandOptions)
    {
        command.Add(Network);
        foreach (Option option in (Option[])[.. demandOptions, _nodes, _lengthUnit, _speedUnit, Seed])
            command.Add(option);
    }
}
