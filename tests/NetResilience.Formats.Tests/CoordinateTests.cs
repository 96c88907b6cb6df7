using System.Globalization;
using System.IO.Compression;
using NetResilience.Formats.Coordinates;
using NetResilience.Formats.Geo;
using NetResilience.Networks;

namespace NetResilience.Formats.Tests;

public sealed class CoordinateTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly InputLog _log = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_point_that_is_moved_lands_within_two_metres_of_GDALs()
    {
        Dictionary<int, string> texts = CoordinateSystem.EpsgSystems().ToDictionary();
        var faults = new List<string>();
        var accepted = new HashSet<int>();
        foreach ((int code, Position place, Position point) in GdalPoints())
        {
            SystemDefinition? system = SystemDefinition.Parse(texts[code]);
            if (Projection.Of(system) is not { } projection)
                continue;
            double metresPerUnit = system!.IsGeographic ? 1 : system.Unit;
            double back = projection.ToWgs84(point) is { } found
                ? Geography.Distance(found, place, isGeographic: true)
                : 0;
            double there = projection.FromWgs84(place) is { } moved
                ? Geography.Distance(moved, point, system.IsGeographic) * metresPerUnit
                : 0;
            if (projection.FromWgs84(place) is not null)
                accepted.Add(code);
            if (!(Math.Max(back, there) <= 2))
                faults.Add($"{code} {system.Datum} {system.Projection} {Math.Max(back, there):G3}");
        }

        Assert.True(
            faults.Count == 0,
            $"{faults.Count}: "
                + $"{string.Join("; ", faults.DistinctBy(fault => fault.Split(' ')[1] + fault.Split(' ')[2]))}"
        );
        Assert.Superset(
            new HashSet<int> { 2154, 2193, 2881, 3035, 3735, 3857, 4269, 5070, 25832, 26915, 28356, 32736 },
            accepted
        );
        Assert.Empty(accepted.Intersect([2056, 4267, 27700, 28992]));
        Assert.InRange(accepted.Count, 2000, 4000);
    }

    [Theory]
    [InlineData("EPSG:26915", 1)]
    [InlineData("EPSG:3735", 0.3048006096)]
    [InlineData("EPSG:27700", 1)]
    [InlineData("EPSG:3857", 0.5)]
    public void A_declared_system_gives_measured_lengths_their_unit(string crs, double metresPerUnit)
    {
        // On the web's map this is at 60 degrees north.
        _folder.Write("config.csv", $"crs,speed\n{crs},kph\n");
        _folder.Write("node.csv", "node_id,x_coord,y_coord\n1,500000,8399738\n2,501000,8399738\n");
        _folder.Write("link.csv", "from_node_id,to_node_id,capacity,free_speed\n1,2,1000,60\n");
        Link link = Assert.Single(new NetworkFiles(_folder.Root).Read(_log).Network.Links);
        Approx.Equal(metresPerUnit, link.Delay.FreeFlowTime, 2e-3);
    }

    [SkippableTheory]
    [InlineData("GeoJSON", "geojson", 4326, 26915)]
    [InlineData("GPKG", "gpkg", 3857, 26915)]
    [InlineData("ESRI Shapefile", "shp", 3417, 4326)]
    [InlineData("ESRI Shapefile", "shp", 5070, 3857)]
    [InlineData("ESRI Shapefile", "shp", 26715, 26715)]
    public void A_hazard_damages_the_same_links_in_any_system(
        string format,
        string extension,
        int hazardCode,
        int networkCode
    )
    {
        IReadOnlyList<Scenario> moved = Overlay(format, extension, hazardCode, networkCode);
        Network network = new NetworkFiles(Path.Combine(Case, "roads.csv")) { Nodes = Path.Combine(Case, "nodes.csv") }
            .Read(_log)
            .Network;
        IReadOnlyList<Scenario> plain = new HazardFile(Path.Combine(Case, "g_tr2.geojson")).Overlay(network, _log);
        Assert.Equal(
            [("east", 0.05, 3), ("west", 0.02, 4), ("no-hazard", 0.93, 0)],
            plain.Select(scenario => (scenario.Name, scenario.Probability, scenario.Damage.Length))
        );
        Assert.Equivalent(plain, moved, strict: true);
    }

    [SkippableFact]
    public void A_system_that_needs_a_shift_of_datum_is_refused_with_GDALs_command() =>
        Assert.Contains(
            "ogr2ogr -t_srs EPSG:26715",
            Assert.Throws<InputException>(() => Overlay("GPKG", "gpkg", 4326, 26715)).Message
        );

    private static string Case => Path.Combine(SharedData.RepositoryRoot, "tests", "cases", "hazard-property-ignored");

    // As tests/record-systems.py wrote them.
    private static IEnumerable<(int Code, Position Place, Position Point)> GdalPoints()
    {
        using FileStream file = File.OpenRead(
            Path.Combine(SharedData.RepositoryRoot, "tests", "fixtures", "gdal-points.tsv.gz")
        );
        using var reader = new StreamReader(new GZipStream(file, CompressionMode.Decompress));
        while (reader.ReadLine()?.Split('\t') is [string code, .. string[] points])
        {
            foreach (
                double[] numbers in points.Select(point =>
                    Array.ConvertAll(point.Split(' '), number => double.Parse(number, CultureInfo.InvariantCulture))
                )
            )
            {
                yield return (
                    int.Parse(code, CultureInfo.InvariantCulture),
                    new(numbers[0], numbers[1]),
                    new(numbers[2], numbers[3])
                );
            }
        }
    }

    private IReadOnlyList<Scenario> Overlay(string format, string extension, int hazardCode, int networkCode)
    {
        OtherTools.Python(
            _folder,
            $"""
            polygons = r'{Case}/g_tr2.geojson'
            gdal.VectorTranslate('hazard.{extension}', polygons, format='{format}', dstSRS='EPSG:{hazardCode}')
            how = ['X_POSSIBLE_NAMES=x_coord', 'Y_POSSIBLE_NAMES=y_coord']
            nodes = gdal.OpenEx(r'{Case}/nodes.csv', open_options=how)
            gdal.VectorTranslate('nodes.gpkg', nodes, srcSRS='EPSG:4326', dstSRS='EPSG:{networkCode}')
            """
        );
        Network network = new NetworkFiles(Path.Combine(Case, "roads.csv")) { Nodes = _folder["nodes.gpkg"] }
            .Read(_log)
            .Network;
        return new HazardFile(_folder[$"hazard.{extension}"]).Overlay(network, _log);
    }
}
