using NetResilience.Formats.Text;
using NetResilience.Networks;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Prepared;
using NetTopologySuite.Index.Strtree;
using static NetResilience.Formats.Text.Wording;

namespace NetResilience.Formats.Geo;

/// <summary>
/// GeoJSON polygons, grouped into scenarios by their properties <c>scenario</c> and <c>probability</c>.
/// A link that a polygon touches is damaged, and where several do, the worst counts.
/// </summary>
public sealed record HazardFile(string Path)
{
    private const string Unnamed = "hazard",
        Calm = "no-hazard";

    /// <summary>The property that measures the hazard. Default: <c>capacity_kept</c>, <c>depth</c> or <c>intensity</c>, the first that is there.</summary>
    public string? Property { get; init; }

    /// <summary>Default: <see cref="DamageCurve.Flooding"/> for a depth.</summary>
    public DamageCurve? Curve { get; init; }

    /// <summary>The share that every touched link keeps, whatever the properties. Polygons without any close their links.</summary>
    public double? CapacityKept { get; init; }

    /// <summary>The scenarios in the order of their names; one without damage takes up any probability that is left.</summary>
    /// <exception cref="InputException">The file is malformed, or it and the network do not share coordinates.</exception>
    public IReadOnlyList<Scenario> Overlay(Network network, InputLog log)
    {
        var file = GeoJsonFile.Read(new TextFile(Path, log));
        if (file.Features.FirstOrDefault(feature => feature.Geometry is not (Polygon or MultiPolygon)) is { } other)
        {
            throw Error(
                other,
                $"the feature is {(other.Geometry is null ? "without geometry" : $"a {other.Geometry.GeometryType}")}, where a polygon is needed"
            );
        }

        if (file.Features.Count == 0)
            throw new InputException(Path, null, "the file has no polygon");
        Func<Feature, double> kept = KeptIn(file.Features, log);
        STRtree<(int Link, Geometry Line)> links = Index(network, file, log);

        bool isNamed = file.Features.Any(feature => feature["scenario"] is not null);
        IGrouping<string, Feature>[] events =
        [
            .. file
                .Features.GroupBy(feature =>
                    !isNamed ? Unnamed
                    : feature["scenario"] is { Length: > 0 } name ? name
                    : throw Error(feature, "the feature has no scenario, though others have one")
                )
                .OrderBy(polygons => polygons.Key, NaturalOrder.Instance),
        ];
        bool hasProbabilities = file.Features.Any(feature => feature["probability"] is not null);
        var scenarios = new List<Scenario>();
        var missing = new List<int>();
        foreach (IGrouping<string, Feature> polygons in events)
        {
            var shares = new SortedDictionary<int, double>();
            foreach (Feature polygon in polygons)
            {
                double share = kept(polygon);
                IPreparedGeometry area = PreparedGeometryFactory.Prepare(polygon.Geometry);
                int[] touched =
                [
                    .. links
                        .Query(polygon.Geometry!.EnvelopeInternal)
                        .Where(link => area.Intersects(link.Line))
                        .Select(link => link.Link),
                ];
                missing.AddRange(touched.Length == 0 ? [polygon.Line] : []);
                foreach (int link in touched.Where(link => share < shares.GetValueOrDefault(link, 1)))
                    shares[link] = share;
            }

            double probability = hasProbabilities ? Probability(polygons) : 1.0 / events.Length;
            scenarios.Add(
                new Scenario(
                    polygons.Key,
                    probability,
                    [
                        .. shares.Select(entry => new LinkDamage(
                            entry.Key,
                            network.Links[entry.Key].Capacity * entry.Value
                        )),
                    ]
                )
            );
        }

        log.WarnOfLines(Path, [.. missing.Order()], "the polygon touches no link");
        return Complete(scenarios, log);
    }

    private InputException Error(Feature feature, string cause) => new(Path, feature.Line, cause);

    private double Number(Feature feature, string name) =>
        PlainNumber.Parse(feature[name] ?? throw Error(feature, $"the feature has no property {name}"))
        ?? throw Error(feature, $"{name} {Quote(feature[name])} is not a number");

    private double Share(Feature feature, string name) =>
        Number(feature, name) is >= 0 and <= 1 and double share
            ? share
            : throw Error(feature, $"{name} {feature[name]} is not between 0 and 1");

    private Func<Feature, double> KeptIn(IReadOnlyList<Feature> features, InputLog log)
    {
        if (CapacityKept is { } everywhere)
            return _ => everywhere;
        string? property = Property
            ?? ((string[])["capacity_kept", "depth", "depth_m", "intensity"]).FirstOrDefault(name =>
                features.Any(feature => feature[name] is not null)
            );
        switch (property, Curve)
        {
            case (null, null):
                log.Warn(
                    Path,
                    null,
                    $"no polygon has capacity_kept, depth or intensity, so every link that one touches is closed; {new FieldName("property")} names another measure"
                );
                return _ => 0;
            case (null, _):
                throw new InputException(
                    Path,
                    null,
                    $"no polygon has a depth or an intensity for {new FieldName("curve")}; name the measure with {new FieldName("property")}"
                );
            case ("capacity_kept", _):
                return Curve is null
                    ? feature => Share(feature, property)
                    : throw new InputException(
                        Path,
                        null,
                        $"{new FieldName("curve")} cannot apply: the polygons give capacity_kept; {new FieldName("property")} names another measure"
                    );
            case ("depth" or "depth_m", null):
                log.Warn(
                    Path,
                    null,
                    $"depth is read in metres, and capacity falls to nothing at 0.3 m; {new FieldName("curve")} sets another rule"
                );
                return feature => DamageCurve.Flooding.KeptAt(Number(feature, property));
            default:
                DamageCurve curve = Curve
                    ?? throw new InputException(
                        Path,
                        null,
                        $"say with {new FieldName("curve")} how much capacity is kept at each {property}, such as {new FieldName("curve")} 0:1,5:0.5,8:0"
                    );
                return feature => curve.KeptAt(Number(feature, property));
        }
    }

    private STRtree<(int, Geometry)> Index(Network network, GeoJsonFile file, InputLog log)
    {
        var links = new STRtree<(int, Geometry)>();
        var extent = new Envelope();
        var unplaced = new List<string>();
        foreach ((int index, Link link) in network.Links.Index())
        {
            var line = new LineString([.. network.Course(link).Select(point => new Coordinate(point.X, point.Y))]);
            unplaced.AddRange(line.IsEmpty ? [link.Id] : []);
            links.Insert(line.EnvelopeInternal, (index, line));
            extent.ExpandToInclude(line.EnvelopeInternal);
        }

        if (extent.IsNull)
        {
            throw new InputException(
                Path,
                null,
                $"the network has no coordinates to lay the polygons over; give them with {new FieldName("nodes")}"
            );
        }

        if (unplaced.Count > 0)
            log.Warn(Path, null, $"these links have no coordinates, so no polygon can damage them: {Some(unplaced)}");
        if (
            file.Crs is not null
            && network.Info.Crs is not null
            && file.Crs != network.Info.Crs
            && !network.IsGeographic()
        )
        {
            throw new InputException(
                Path,
                null,
                $"the polygons are in {file.Crs}, but the network is in {network.Info.Crs}; save them in the network's system"
            );
        }

        return file.Features.Any(feature => feature.Geometry!.EnvelopeInternal.Intersects(extent))
            ? links
            : throw new InputException(
                Path,
                null,
                FormattableString.Invariant(
                    $"no polygon is near the network, which spans x {extent.MinX:G7} to {extent.MaxX:G7} and y {extent.MinY:G7} to {extent.MaxY:G7}; both must use the same coordinates, x (longitude) first"
                )
            );
    }

    private double Probability(IGrouping<string, Feature> polygons)
    {
        Feature first = polygons.FirstOrDefault(feature => feature["probability"] is not null)
            ?? throw Error(
                polygons.First(),
                $"scenario {Quote(polygons.Key)} has no probability, though others have one"
            );
        double probability = Share(first, "probability");
        return
            polygons.FirstOrDefault(feature =>
                feature["probability"] is not null && Share(feature, "probability") != probability
            )
                is { } other
            ? throw Error(other, $"scenario {Quote(polygons.Key)} has another probability on line {first.Line}")
            : probability;
    }

    private List<Scenario> Complete(List<Scenario> scenarios, InputLog log)
    {
        double sum = scenarios.Sum(scenario => scenario.Probability);
        if (Math.Abs(sum - 1) <= 1e-9)
            return scenarios;
        string fault = FormattableString.Invariant($"the probabilities of the scenarios sum to {sum:G9}");
        if (sum > 1 || scenarios.Any(scenario => scenario.Name == Calm))
            throw new InputException(Path, null, $"{fault}, not 1");
        log.Warn(Path, null, $"{fault}; the scenario {Calm}, without damage, gets the rest");
        return [.. scenarios, new Scenario(Calm, Math.Round(1 - sum, 14), [])];
    }
}
