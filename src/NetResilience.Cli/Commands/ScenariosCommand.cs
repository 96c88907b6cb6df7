using System.CommandLine;
using NetResilience.Analyses.Scenarios;
using NetResilience.Cli.Terminal;
using NetResilience.Formats;
using NetResilience.Formats.Geo;
using NetResilience.Formats.Tables;
using NetResilience.Networks;
using NetResilience.Reports;
using NetResilience.Reports.Output;

namespace NetResilience.Cli.Commands;

internal sealed class ScenariosCommand : FileCommand
{
    private readonly Option<int?> _sample = OptionOf.Count("--sample", "Draws this many scenarios at random.");
    private readonly Option<double?> _probability = OptionOf.Share(
        "--failure-probability",
        "P",
        "The chance that a link fails. Default: 0.01, or 1 within --radius."
    );
    private readonly FileOption _failures = new(
        "--failures",
        "A table of the links that may fail, each with its probability."
    );
    private readonly Option<bool> _bothDirections = new("--both-directions")
    {
        Description = "A road's two directions fail together, as they always do with --radius.",
    };
    private readonly Option<(double Least, double Greatest)?> _radius = OptionOf.Parsed<(double, double)>(
        "--radius",
        "R[,R]",
        "Makes each scenario an event with this radius, or one from this range: in km, or in the unit of plane coordinates.",
        "a number above 0, or two in rising order",
        text =>
            ModelOptions.Numbers(text, ',')
                is [> 0 and double least, ..]
                    and [.., < 1e15 and double greatest]
                    and { Length: <= 2 }
            && least <= greatest
                ? (least, greatest)
                : null
    );
    private readonly Option<Position?> _centre = OptionOf.Parsed<Position>(
        "--centre",
        "X,Y",
        "The events' centre, longitude first. Default: anywhere over the network.",
        "two numbers",
        text =>
            ModelOptions.Numbers(text, ',') is [double x, double y] && double.IsFinite(x + y)
                ? new Position(x, y)
                : null
    );
    private readonly Option<bool> _fade = new("--fade")
    {
        Description = "The chance of failure falls from the centre to nothing at the radius.",
    };
    private readonly FileOption _hazard = new("--hazard", "Lays GeoJSON polygons over the links.");
    private readonly Option<string?> _property = new("--property")
    {
        Description = "The polygons' measure of the hazard. Default: capacity_kept, depth or intensity.",
        HelpName = "NAME",
    };
    private readonly Option<string?> _curve = new("--curve")
    {
        Description = "The capacity kept at each measure. Default for a depth: 0:1,0.3:0.",
        HelpName = "AT:KEPT,…",
    };
    private readonly Option<double?> _kept = OptionOf.Share(
        "--capacity-kept",
        "SHARE",
        "The share of its capacity that a damaged link keeps. Default: 0."
    );
    private readonly Option<string?> _out = new("--out")
    {
        Description = "A .csv file, or a folder for scenarios.csv. Default: standard output.",
        HelpName = "FILE",
    };

    public ScenariosCommand()
        : base(
            "scenarios",
            "Writes a scenario table from random draws or from hazard polygons.",
            "iowa --sample 1000 --radius 10,40 --out storms.csv"
        )
    {
        _centre.Aliases.Add("--center");
        foreach (
            Option option in (Option[])
                [
                    _sample,
                    _probability,
                    _failures,
                    _bothDirections,
                    _radius,
                    _centre,
                    _fade,
                    _hazard,
                    _property,
                    _curve,
                    _kept,
                    _out,
                    Overwrite,
                ]
        )
        {
            Add(option);
        }

        Model.AddNetworkTo(this);
    }

    private static DamageCurve ParseCurve(string text)
    {
        try
        {
            return new DamageCurve(
                text.Split(',')
                    .Select(point =>
                        ModelOptions.Numbers(point, ':') is [double at, double kept] ? (at, kept) : (double.NaN, 0)
                    )
            );
        }
        catch (ArgumentException)
        {
            throw new InputException(
                $"--curve must be rising measures, each with a share from 0 to 1, such as 0:1,0.3:0, not '{text}'"
            );
        }
    }

    protected override void Run(ParseResult parsed, CancellationToken interruption)
    {
        if (parsed.Has(_sample) == parsed.Has(_hazard))
            throw new InputException("give either --sample N or --hazard FILE; see netres scenarios --help");
        var log = new InputLog();
        Network network = Model.Read(parsed, log, interruption).Network;
        IEnumerable<Scenario> scenarios = parsed.Has(_hazard)
            ? Overlay(parsed, network, log)
            : Sample(parsed, network, log);
        Warn(log.Warnings);

        (int count, int calm, long damaged) = (0, 0, 0);
        IEnumerable<Scenario> counted = scenarios.Select(scenario =>
        {
            interruption.ThrowIfCancellationRequested();
            (count, calm, damaged) = (
                count + 1,
                calm + (scenario.Damage.IsEmpty ? 1 : 0),
                damaged + scenario.Damage.Length
            );
            return scenario;
        });
        string Summary() =>
            $"{Names.Figure(count)} scenario{(count > 1 ? "s" : "")} with {Names.Figure(Math.Round((double)damaged / count, 2))} damaged links on average, and {Names.Figure(calm)} without damage";
        if (parsed.GetValue(_out) is { } target)
        {
            string path = target.EndsWith(".csv", StringComparison.OrdinalIgnoreCase)
                ? target
                : Path.Combine(target, "scenarios.csv");
            Save(
                parsed,
                log,
                Path.GetDirectoryName(path) is { Length: > 0 } folder ? folder : ".",
                OutputFile.OfText(Path.GetFileName(path), writer => ScenarioTable.Write(counted, network, writer))
            );
            Messages.Say($"Wrote {path}: {Summary()}. {network.Info.Notice}".TrimEnd());
            return;
        }

        parsed.Refuse(Overwrite, "without --out");
        Print(counted, network);
        Messages.Note($"{Summary()}. {network.Info.Notice}".TrimEnd());
    }

    // A file gets the ids as they are, and a terminal gets them without control characters.
    private static void Print(IEnumerable<Scenario> scenarios, Network network)
    {
        using TextWriter writer = Console.IsOutputRedirected
            ? new StreamWriter(Console.OpenStandardOutput())
            : new StringWriter();
        ScenarioTable.Write(scenarios, network, writer);
        if (writer is StringWriter text)
            Array.ForEach(text.ToString().TrimEnd('\n').Split('\n'), Messages.Say);
    }

    private IReadOnlyList<Scenario> Overlay(ParseResult parsed, Network network, InputLog log)
    {
        RefuseIdleSeed(parsed);
        parsed.Refuse([_probability, _failures, _bothDirections, _radius, _centre, _fade], "to --hazard");
        if (parsed.Has(_kept))
            parsed.Refuse([_property, _curve], "with --capacity-kept, which holds for every polygon");
        var hazard = new HazardFile(parsed.GetValue(_hazard)!)
        {
            Property = parsed.GetValue(_property),
            Curve = parsed.GetValue(_curve) is { } curve ? ParseCurve(curve) : null,
            CapacityKept = parsed.GetValue(_kept),
        };
        return hazard.Overlay(network, log);
    }

    private IEnumerable<Scenario> Sample(ParseResult parsed, Network network, InputLog log)
    {
        parsed.Refuse([_property, _curve], "to --sample");
        EventArea? area = parsed.GetValue(_radius) is var (least, greatest)
            ? new EventArea(least, greatest) { Centre = parsed.GetValue(_centre), Fades = parsed.GetValue(_fade) }
            : null;
        if (area is null)
            parsed.Refuse([_centre, _fade], "without --radius");
        if (parsed.Has(_failures))
            parsed.Refuse(_probability, "with --failures, which gives each link's");
        IReadOnlyDictionary<int, double>? listed = parsed.GetValue(_failures) is { } path
            ? LinkValueTable.ReadProbabilities(path, network, log)
            : null;
        double common = parsed.GetValue(_probability) ?? (area is null ? 0.01 : 1);
        var options = new SamplingOptions([
            .. Enumerable.Range(0, network.Links.Length).Select(link => listed?.GetValueOrDefault(link) ?? common),
        ])
        {
            CapacityKept = parsed.GetValue(_kept) ?? 0,
            ByRoad = parsed.GetValue(_bothDirections) || area is not null,
            Area = area,
            Seed = Model.SeedOf(parsed),
        };
        return new ScenarioSampler(network, options).Draw(parsed.GetValue(_sample)!.Value);
    }
}
