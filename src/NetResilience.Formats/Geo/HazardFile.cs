using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Networks;
using NetTopologySuite.Geometries;
using static System.FormattableString;
using static NetResilience.Formats.Text.Wording;

namespace NetResilience.Formats.Geo;

/// <summary>
/// Polygons of a GIS file, grouped into scenarios by their properties <c>scenario</c> and <c>probability</c>.
/// A link that a polygon touches is damaged, and where several do, the worst counts.
/// </summary>
public sealed record HazardFile(string Path)
{
    private const string DefaultScenario = "hazard";
    private const string NoHazardScenario = "no-hazard";

    private static readonly string[] UsualProperties = ["capacity_kept", "depth", "depth_m", "intensity"];

    /// <summary>
    /// The property that measures the hazard. Default: <c>capacity_kept</c>, <c>depth</c> or <c>intensity</c>, the
    /// first that is there.
    /// </summary>
    public string? Property { get; init; }

    /// <summary>Default: <see cref="DamageCurve.Flooding"/> for a depth.</summary>
    public DamageCurve? Curve { get; init; }

    /// <summary>
    /// The share that every touched link keeps, whatever the properties. Polygons without any close their links.
    /// </summary>
    public double? CapacityKept { get; init; }

    /// <summary>
    /// The scenarios in the order of their names; one without damage takes up any probability that is left.
    /// </summary>
    /// <exception cref="InputException">
    /// The file is malformed, or it and the network do not share coordinates.
    /// </exception>
    public IReadOnlyList<Scenario> Overlay(Network network, InputLog log)
    {
        var file = new HazardPolygons(
            Path,
            ["scenario", "probability", .. Property is null ? UsualProperties : [Property]],
            log
        );
        string? measure = CapacityKept is null ? MeasureOf(file.Features) : null;
        Func<Feature, double> shareKept = DamageRule(measure, log);
        file.WarnOfUnused(["scenario", "probability", measure ?? ""], log);
        var links = new LinkIndex(network);
        RequireCoordinates(links, log);
        file.MoveTo(network, links.Extent, log);
        RequireOverlap(links.Extent, file.Features);

        IGrouping<string, Feature>[] events = GroupByScenario(file.Features);
        bool hasProbabilities = file.Features.Any(feature => feature["probability"] is not null);
        var scenarios = new List<Scenario>();
        var touchingNothing = new List<int>();
        foreach (IGrouping<string, Feature> polygons in events)
        {
            SortedDictionary<int, double> shares = LeastSharesKept(polygons, shareKept, links, touchingNothing);
            IEnumerable<LinkDamage> damage = shares.Select(entry => new LinkDamage(
                entry.Key,
                network.Links[entry.Key].Capacity * entry.Value
            ));
            double probability = hasProbabilities ? Probability(polygons) : 1.0 / events.Length;
            scenarios.Add(new Scenario(polygons.Key, probability, [.. damage]));
        }

        log.WarnOfLines(Path, [.. touchingNothing.Order()], "the polygon touches no link");
        return WithRemainder(scenarios, log);
    }

    /// <summary>By damaged link, the least share of capacity that any of the polygons leaves it.</summary>
    /// <param name="touchingNothing">Gets the line of each polygon that touches no link.</param>
    private static SortedDictionary<int, double> LeastSharesKept(
        IEnumerable<Feature> polygons,
        Func<Feature, double> shareKept,
        LinkIndex links,
        List<int> touchingNothing
    )
    {
        var shares = new SortedDictionary<int, double>();
        foreach (Feature polygon in polygons)
        {
            double share = shareKept(polygon);
            int[] touched = links.Touching(polygon.Geometry);
            if (touched.Length == 0)
                touchingNothing.Add(polygon.Line);
            foreach (int link in touched)
            {
                if (share < shares.GetValueOrDefault(link, 1))
                    shares[link] = share;
            }
        }

        return shares;
    }

    private InputException Error(Feature feature, string cause) => new(Path, feature.Line, cause);

    private InputException FileError(FieldText cause) => new(Path, null, cause);

    private IGrouping<string, Feature>[] GroupByScenario(IReadOnlyList<Feature> features)
    {
        bool areNamed = features.Any(feature => feature["scenario"] is not null);
        string NameOf(Feature feature)
        {
            string? name = areNamed ? feature["scenario"] : DefaultScenario;
            if (string.IsNullOrEmpty(name))
                throw Error(feature, "the feature has no scenario, though others have one");
            return name;
        }

        return [.. features.GroupBy(NameOf, Accents.Comparer).OrderBy(polygons => polygons.Key, NaturalOrder.Instance)];
    }

    private double Number(Feature feature, string name)
    {
        string text = feature[name] ?? throw Error(feature, $"the feature has no value of the property {name}");
        return PlainNumber.Parse(text) ?? throw Error(feature, $"{name} {Quote(text)} is not a number");
    }

    private double Share(Feature feature, string name)
    {
        string text = feature[name] ?? "";
        double? percent = text.Contains('%') ? PlainNumber.Parse(TableRow.Bare(text)) : null;
        double share = percent is null ? Number(feature, name) : TableRow.Hundredths(percent.Value);
        if (share is < 0 or > 1)
            throw Error(feature, $"{name} {feature[name]} is not between 0 and 1");
        return share;
    }

    private string? MeasureOf(IReadOnlyList<Feature> features) =>
        Property ?? UsualProperties.FirstOrDefault(name => features.Any(feature => feature[name] is not null));

    // Gives the share of capacity that a polygon leaves the links it touches.
    private Func<Feature, double> DamageRule(string? property, InputLog log)
    {
        if (CapacityKept is { } everywhere)
            return _ => everywhere;
        return Curve is null ? RuleWithoutCurve(property, log) : RuleWithCurve(property, Curve);
    }

    private Func<Feature, double> RuleWithoutCurve(string? property, InputLog log)
    {
        switch (property)
        {
            case null:
                log.Warn(
                    Path,
                    null,
                    $"no polygon has capacity_kept, depth or intensity, so every link that one touches is closed; "
                        + $"{new FieldName("property")} names another measure"
                );
                return _ => 0;
            case "capacity_kept":
                return feature => Share(feature, property);
            case "depth" or "depth_m":
                log.Warn(
                    Path,
                    null,
                    $"depth is read in metres, and capacity falls to nothing at 0.3 m; "
                        + $"{new FieldName("curve")} sets another rule"
                );
                return feature => DamageCurve.Flooding.KeptAt(Number(feature, property));
            default:
                throw FileError(
                    $"say with {new FieldName("curve")} how much capacity is kept at each {property}, "
                        + $"such as {new FieldName("curve")} 0:1,5:0.5,8:0"
                );
        }
    }

    private Func<Feature, double> RuleWithCurve(string? property, DamageCurve curve)
    {
        if (property is null)
        {
            throw FileError(
                $"no polygon has a depth or an intensity for {new FieldName("curve")}; "
                    + $"name the measure with {new FieldName("property")}"
            );
        }

        if (property == "capacity_kept")
        {
            throw FileError(
                $"{new FieldName("curve")} cannot apply: the polygons give capacity_kept; "
                    + $"{new FieldName("property")} names another measure"
            );
        }

        return feature => curve.KeptAt(Number(feature, property));
    }

    private void RequireCoordinates(LinkIndex links, InputLog log)
    {
        if (links.Extent.IsNull)
        {
            throw FileError(
                $"the network has no coordinates to lay the polygons over; give them with {new FieldName("nodes")}"
            );
        }

        if (links.Unplaced.Count > 0)
        {
            string ids = Some(links.Unplaced);
            log.Warn(Path, null, $"these links have no coordinates, so no polygon can damage them: {ids}");
        }
    }

    private void RequireOverlap(Envelope extent, IReadOnlyList<Feature> features)
    {
        if (!features.Any(feature => feature.Geometry.EnvelopeInternal.Intersects(extent)))
        {
            throw FileError(
                $"no polygon is near the network, which spans x {extent.MinX:G7} to {extent.MaxX:G7} "
                    + $"and y {extent.MinY:G7} to {extent.MaxY:G7}; "
                    + $"both must use the same coordinates, x (longitude) first"
            );
        }
    }

    private double Probability(IGrouping<string, Feature> polygons)
    {
        string name = Quote(polygons.Key);
        Feature[] stating = [.. polygons.Where(feature => feature["probability"] is not null)];
        if (stating.Length == 0)
            throw Error(polygons.First(), $"scenario {name} has no probability, though others have one");

        double probability = Share(stating[0], "probability");
        Feature? other = stating.FirstOrDefault(feature => Share(feature, "probability") != probability);
        if (other is not null)
            throw Error(other, $"scenario {name} has another probability on line {stating[0].Line}");
        return probability;
    }

    private List<Scenario> WithRemainder(List<Scenario> scenarios, InputLog log)
    {
        double sum = scenarios.Sum(scenario => scenario.Probability);
        if (Math.Abs(sum - 1) <= 1e-9)
            return scenarios;
        string fault = Invariant($"the probabilities of the scenarios sum to {sum:G9}");
        if (sum > 1 || scenarios.Any(scenario => scenario.Name == NoHazardScenario))
            throw FileError($"{fault}, not 1");
        log.Warn(Path, null, $"{fault}; the scenario {NoHazardScenario}, without damage, gets the rest");
        return [.. scenarios, new Scenario(NoHazardScenario, Math.Round(1 - sum, 14), [])];
    }
}
