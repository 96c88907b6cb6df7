using NetResilience.Formats.Coordinates;
using NetResilience.Formats.Sources;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Networks;
using NetTopologySuite.Densify;
using NetTopologySuite.Geometries;
using Position = NetResilience.Networks.Position;

namespace NetResilience.Formats.Geo;

/// <summary>A hazard's polygon, and the line that it starts on.</summary>
/// <param name="Properties">By name in letters and digits alone; blank ones are left out.</param>
internal sealed record Feature(int Line, Geometry Geometry, Dictionary<string, string> Properties)
{
    public string? this[string name] => Properties.GetValueOrDefault(ColumnNames.Simplify(name));
}

/// <summary>Reads a layer of polygons, and moves them into a network's coordinate system.</summary>
internal sealed class HazardPolygons
{
    // A straight edge bends in another system, so it is moved in pieces this long, in metres or in degrees.
    private const double PlaneStep = 500;
    private const double GeographicStep = 0.005;

    private readonly Layer _layer;
    private readonly string[] _names;

    /// <param name="wanted">The properties that may be read, whose names a shapefile may have cut.</param>
    public HazardPolygons(string path, string[] wanted, InputLog log)
    {
        var file = TableFile.Open(path, log);
        IReadOnlyList<RowSource> layers = file.Text is { } text ? [new GeoJsonLayer(text)] : file.Sources;
        Layer[] areas =
        [
            .. layers.OfType<Layer>().Where(layer => layers.Count == 1 || layer.Kind == GeometryKind.Other),
        ];
        if (areas.Length > 1)
            throw file.SeveralFit(areas.Select(layer => layer.Name!), choice: null);
        _layer = areas.FirstOrDefault() ?? throw new InputException(path, null, "the file has no polygon");

        string Completed(string name) =>
            name.Length == 10
            && wanted.Where(whole => whole.StartsWith(name, StringComparison.OrdinalIgnoreCase)).ToArray()
                is [string only]
                ? only
                : name;
        _names = [.. _layer.Columns.Select(name => ColumnNames.Simplify(Completed(name)))];
        Features = [.. _layer.Features().Select(Read)];
        if (Features.Count == 0)
            throw new InputException(path, null, "the file has no polygon");
    }

    public IReadOnlyList<Feature> Features { get; private set; }

    public void WarnOfUnused(IEnumerable<string> used, InputLog log)
    {
        HashSet<string> taken = [.. used.Select(ColumnNames.Simplify)];
        string[] unused = [.. _layer.Columns.Where((_, index) => !taken.Contains(_names[index]))];
        UnusedColumns.Report(
            _layer.Path,
            null,
            unused,
            new ColumnRequest([]) { Descriptive = ["id", "name", "description"] },
            log,
            "property"
        );
    }

    /// <exception cref="InputException">The two systems differ, and that change is not one that is made.</exception>
    public void MoveTo(Network network, Envelope extent, InputLog log)
    {
        string? target = network.Info.Crs ?? (network.IsGeographic() ? NetworkInfo.Wgs84 : null);
        var degrees = new Envelope(-180, 180, -90, 90);
        bool areInDegrees = Features.All(feature => degrees.Contains(feature.Geometry.EnvelopeInternal));

        // GeoJSON that names no system is in longitudes and latitudes, unless it was saved in the network's own.
        string? source = _layer.Crs;
        if (
            source is null
            && areInDegrees
            && !Features.Any(feature => feature.Geometry.EnvelopeInternal.Intersects(extent))
        )
        {
            source = NetworkInfo.Wgs84;
        }

        if (Reprojection.Between(source, target, _layer.Path) is not { } move)
            return;
        double step = areInDegrees ? GeographicStep : PlaneStep;
        Features = [.. Features.Select(feature => feature with { Geometry = Moved(feature.Geometry, step, move) })];
        log.Assume($"The polygons are moved from {CoordinateSystem.Of(source!).Title} into the network's system.");
    }

    private static Geometry Moved(Geometry area, double step, Func<Position, Position> move)
    {
        var densifier = new Densifier(area) { DistanceTolerance = Math.Max(step, area.Length / 1e5), Validate = false };
        Geometry moved = densifier.GetResultGeometry().Copy();
        moved.Apply(new Mover(move));
        return moved;
    }

    private Feature Read(SourceRow row)
    {
        InputException Error(string cause) => new(_layer.Path, row.Line, cause);
        if (row.GeometryFault is { } fault)
            throw Error($"not a valid {(_layer is GeoJsonLayer ? "GeoJSON " : "")}feature: {fault}");
        if (row.Geometry is not (Polygon or MultiPolygon))
        {
            throw Error(
                $"the feature is "
                    + $"{(row.Geometry is null ? "without geometry" : $"a {row.Geometry.GeometryType}")}, "
                    + $"where a polygon is needed"
            );
        }

        var properties = new Dictionary<string, string>();
        for (int column = 0; column < row.Cells.Length; column++)
        {
            if (row.Cells[column].Length > 0 && !properties.TryAdd(_names[column], row.Cells[column]))
                throw Error($"the feature has the property {Wording.Quote(_layer.Columns[column])} twice");
        }

        return new Feature(row.Line, row.Geometry, properties);
    }

    private sealed class Mover(Func<Position, Position> move) : ICoordinateSequenceFilter
    {
        public bool Done => false;

        public bool GeometryChanged => true;

        public void Filter(CoordinateSequence seq, int i)
        {
            Position moved = move(new Position(seq.GetX(i), seq.GetY(i)));
            seq.SetX(i, moved.X);
            seq.SetY(i, moved.Y);
        }
    }
}
