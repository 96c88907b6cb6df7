using System.CommandLine;
using System.Globalization;
using NetResilience.Analyses;
using NetResilience.Formats;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;

namespace NetResilience.Cli.Commands;

/// <summary>The arguments that say which network and demand a command works on.</summary>
internal sealed class ModelOptions
{
    private readonly FileOption _trips = new("--trips", "The trips file, if it is not the one beside the network.");
    private readonly Option<double?> _demandScale = OptionOf.NonNegative("--demand-scale", "FACTOR", "Multiplies every trip.");
    private readonly Option<double?> _tollWeight = OptionOf.NonNegative("--toll-weight", "W", "Time that a unit of toll is worth to drivers. Default: 0.");
    private readonly Option<double?> _distanceWeight = OptionOf.NonNegative("--distance-weight", "W", "Time that a unit of length is worth to drivers. Default: 0.");

    public Argument<string> Network { get; } = new("NET") { Description = $"A TNTP folder or network file, or one of: {BuiltInNetworks.Names}." };

    public Option<long?> Seed { get; } = OptionOf.Parsed<long>("--seed", "N", "Seeds a random search or a generated grid. Default: 1.", "a whole number", text =>
        long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long seed) ? seed : null);

    public void AddTo(Command command)
    {
        command.Add(Network);
        foreach (Option option in (Option[])[_trips, _demandScale, _tollWeight, _distanceWeight, Seed])
            command.Add(option);
    }

    public long SeedOf(ParseResult parsed) => parsed.GetValue(Seed) ?? 1;

    public bool NetworkTakesSeed(ParseResult parsed) => parsed.GetRequiredValue(Network) is string name && !Path.Exists(name) && BuiltInNetworks.TakesSeed(name);

    public TrafficModel Load(ParseResult parsed, InputLog log)
    {
        TrafficModel model = Read(parsed.GetRequiredValue(Network), parsed.GetValue(_trips), SeedOf(parsed), log);
        return new TrafficModel(model.Network, model.Demand.Scale(parsed.GetValue(_demandScale) ?? 1), parsed.GetValue(_tollWeight) ?? 0, parsed.GetValue(_distanceWeight) ?? 0);
    }

    // A file or folder wins over a built-in network of the same name.
    private static TrafficModel Read(string name, string? trips, long seed, InputLog log)
    {
        if (Path.Exists(name))
            return TntpFiles.Locate(name, trips).ReadModel(log);
        TrafficModel builtIn = BuiltInNetworks.Find(name, seed)
            ?? throw new InputException(name, null, $"no such file or folder, and no built-in network ({BuiltInNetworks.Names})");
        return trips is null ? builtIn : builtIn.With(TntpTripsReader.Read(trips, builtIn.Network, log));
    }
}
