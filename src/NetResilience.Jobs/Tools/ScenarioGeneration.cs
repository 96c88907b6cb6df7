using NetResilience.Analyses.Scenarios;
using NetResilience.Formats.Geo;
using NetResilience.Formats.Tables;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;

namespace NetResilience.Jobs.Tools;

/// <summary>Makes scenarios from random draws, or from hazard polygons.</summary>
internal static class ScenarioGeneration
{
    private static readonly JobField<int?> Sample = Field.Count("sample", "Draws this many scenarios at random.");
    private static readonly JobField<double?> Probability = Field.Share(
        "failure-probability",
        "P",
        "The chance that a link fails. Default: 0.01, or 1 within `radius`."
    );
    private static readonly JobField<string?> Failures = Field.File(
        "failures",
        "A table of the links that may fail, each with its probability."
    );
    private static readonly JobField<bool> BothDirections = Field.Flag(
        "both-directions",
        "A road's two directions fail together, as they always do with `radius`."
    );
    private static readonly JobField<double[]?> Radius = Field.Numbers(
        "radius",
        "R[,R]",
        "Makes each scenario an event with this radius, or one from this range: "
            + "in km, or in the unit of plane coordinates.",
        "a number above 0, or two in rising order",
        radii => radii.Length <= 2 && radii[0] > 0 && radii[0] <= radii[^1] && radii[^1] < 1e15
    );
    private static readonly JobField<double[]?> Centre = Field.Numbers(
        "centre",
        "X,Y",
        "The events' centre, longitude first. Default: anywhere over the network.",
        "two numbers",
        numbers => numbers is [double x, double y] && double.IsFinite(x + y)
    );
    private static readonly JobField<bool> Fade = Field.Flag(
        "fade",
        "The chance of failure falls from the centre to nothing at the radius."
    );
    private static readonly JobField<string?> Hazard = Field.File(
        "hazard",
        "Lays polygons over the links, from GeoJSON, a GeoPackage or a shapefile."
    );
    private static readonly JobField<string?> Property = Field.Text(
        "property",
        "NAME",
        "The polygons' measure of the hazard. Default: capacity_kept, depth or intensity."
    );
    private static readonly JobField<DamageCurve?> Curve = Field.Parsed(
        "curve",
        "AT:KEPT,…",
        "The capacity kept at each measure. Default for a depth: 0:1,0.3:0.",
        "rising measures, each with a share from 0 to 1, such as 0:1,0.3:0",
        ParseCurve
    );
    private static readonly JobField<double?> CapacityKept = Field.Share(
        "capacity-kept",
        "SHARE",
        "The share of its capacity that a damaged link keeps. Default: 0."
    );

    public static JobField[] Fields =>
        [Sample, Probability, Failures, BothDirections, Radius, Centre, Fade, Hazard, Property, Curve, CapacityKept];

    /// <summary>A sample is drawn as it is enumerated, so it may be of any size.</summary>
    public static (Network Network, IEnumerable<Scenario> Scenarios) Read(JobInputs inputs)
    {
        if (inputs.Has(Sample) == inputs.Has(Hazard))
            throw new InputException(FieldText.Marked("give either `sample` N or `hazard` FILE"));
        Network network = inputs.ReadNetworkAlone();
        return (network, inputs.Has(Hazard) ? Overlay(inputs, network) : Draw(inputs, network));
    }

    private static DamageCurve? ParseCurve(string text)
    {
        static (double, double) Point(string point) =>
            point.Split(':') is [string at, string kept]
                ? (Field.ParseNumber(at), Field.ParseNumber(kept))
                : (double.NaN, 0);

        try
        {
            return new DamageCurve(text.Split(',').Select(Point));
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    private static IReadOnlyList<Scenario> Overlay(JobInputs inputs, Network network)
    {
        inputs.RefuseIdleSeed();
        inputs.RefuseAny([Probability, Failures, BothDirections, Radius, Centre, Fade], "to `hazard`");
        if (inputs.Has(CapacityKept))
            inputs.RefuseAny([Property, Curve], "with `capacity-kept`, which holds for every polygon");
        var hazard = new HazardFile(inputs.Get(Hazard)!)
        {
            Property = inputs.Get(Property),
            Curve = inputs.Get(Curve),
            CapacityKept = inputs.Get(CapacityKept),
        };
        return hazard.Overlay(network, inputs.Log);
    }

    private static IEnumerable<Scenario> Draw(JobInputs inputs, Network network)
    {
        inputs.RefuseAny([Property, Curve], "to `sample`");
        EventArea? area = ReadArea(inputs);
        var options = new SamplingOptions([.. ReadProbabilities(inputs, network, usual: area is null ? 0.01 : 1)])
        {
            CapacityKept = inputs.Get(CapacityKept) ?? 0,
            ByRoad = inputs.Get(BothDirections) || area is not null,
            Area = area,
            Seed = inputs.Seed,
        };
        return new ScenarioSampler(network, options).Draw(inputs.Get(Sample)!.Value);
    }

    private static EventArea? ReadArea(JobInputs inputs)
    {
        if (inputs.Get(Radius) is not { } radii)
        {
            inputs.RefuseAny([Centre, Fade], "without `radius`");
            return null;
        }

        return new EventArea(radii[0], radii[^1])
        {
            Centre = inputs.Get(Centre) is [double x, double y] ? new Position(x, y) : null,
            Fades = inputs.Get(Fade),
        };
    }

    // Of each link's failure.
    private static IEnumerable<double> ReadProbabilities(JobInputs inputs, Network network, double usual)
    {
        if (inputs.Get(Failures) is not { } path)
            return Enumerable.Repeat(inputs.Get(Probability) ?? usual, network.Links.Length);
        inputs.Refuse(Probability, "with `failures`, which gives each link's");
        IReadOnlyDictionary<int, double> listed = LinkValueTable.ReadProbabilities(path, network, inputs.Log);
        return Enumerable.Range(0, network.Links.Length).Select(link => listed.GetValueOrDefault(link));
    }
}
