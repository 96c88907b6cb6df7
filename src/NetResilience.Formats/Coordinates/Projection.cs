using NetResilience.Networks;
using ProjNet.CoordinateSystems;
using ProjNet.CoordinateSystems.Transformations;

namespace NetResilience.Formats.Coordinates;

/// <summary>
/// Converts between one system and WGS 84, for the systems where tests show that within 2 m of GDAL: a datum that needs
/// no shift, and one of five projections.
/// </summary>
internal sealed class Projection
{
    // A projection's series fail far from its centre, and a point then does not come back to where it was.
    private const double RoundTripMetres = 0.1;
    private const double MetresPerDegree = 111_320;

    private static readonly string[] DatumsNearWgs84 =
    [
        "wgs1984",
        "northamerican1983",
        "northamerican1983harn",
        "northamerican1983csrs",
        "nad1983nsrs2007",
        "nad19832011",
        "etrs1989",
        "rgf1993",
        "sweref99",
        "irenet95",
        "gda1994",
        "gda2020",
        "nzgd2000",
        "sirgas2000",
        "jgd2000",
        "jgd2011",
        "korea2000",
    ];

    // Null for longitudes and latitudes. They work in metres from the true origin, at a scale of 1.
    private readonly (MathTransform Forward, MathTransform Inverse)? _transforms;
    private readonly Position _falseOrigin;
    private readonly double _unitsPerMetre;
    private readonly double _centralMeridian;

    private Projection(SystemDefinition system, string? method)
    {
        if (method is null)
            return;
        _transforms = Transforms(system, method);
        _falseOrigin = new Position(system.Parameter("falseeasting"), system.Parameter("falsenorthing"));
        _unitsPerMetre = system.Parameter("scalefactor") / system.Unit;
        _centralMeridian = system.Parameter("centralmeridian");
    }

    /// <summary>Null if the system is not one of those that are tested.</summary>
    public static Projection? Of(SystemDefinition? system)
    {
        if (system is not { IsInGreenwichDegrees: true } || !DatumsNearWgs84.Contains(system.Datum))
            return null;
        string? method = system.Projection switch
        {
            "transversemercator" => "Transverse_Mercator",
            "lambertconformalconic" => "Lambert_Conformal_Conic_2SP",
            "albers" => "Albers_Conic_Equal_Area",
            "lambertazimuthalequalarea" => "Lambert_Azimuthal_Equal_Area",
            "mercatorauxiliarysphere" when system.Parameter("standardparallel1") == 0 => "Mercator_1SP",
            _ => null,
        };
        if (method is null && !system.IsGeographic)
            return null;
        try
        {
            return new Projection(system, method);
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    /// <summary>Null for a point that is too far from the projection's centre to be sure of.</summary>
    public Position? ToWgs84(Position point)
    {
        if (_transforms is null)
            return IsOnEarth(point) ? point : null;
        Position place = Inverse(point);
        double miss = Geography.Distance(Forward(place), point, isGeographic: false) / Math.Abs(_unitsPerMetre);
        return IsOnEarth(place) && miss <= RoundTripMetres ? place : null;
    }

    /// <summary>As <see cref="ToWgs84"/>, the other way.</summary>
    public Position? FromWgs84(Position place)
    {
        if (!IsOnEarth(place))
            return null;
        if (_transforms is null)
            return place;
        Position point = Forward(place);
        Position back = Inverse(point);
        double degrees = Math.Abs(Math.IEEERemainder(back.X - place.X, 360)) + Math.Abs(back.Y - place.Y);
        return degrees * MetresPerDegree <= RoundTripMetres ? point : null;
    }

    private static bool IsOnEarth(Position place) => Math.Abs(place.X) <= 180 && Math.Abs(place.Y) <= 90;

    private static (MathTransform, MathTransform) Transforms(SystemDefinition system, string method)
    {
        var factory = new CoordinateSystemFactory();
        (double axis, double inverseFlattening) = system.Ellipsoid;
        Ellipsoid ellipsoid =
            method == "Mercator_1SP" || inverseFlattening == 0
                ? factory.CreateEllipsoid("sphere", axis, axis, LinearUnit.Metre)
                : factory.CreateFlattenedSphere("ellipsoid", axis, inverseFlattening, LinearUnit.Metre);
        HorizontalDatum datum = factory.CreateHorizontalDatum("datum", DatumType.HD_Geocentric, ellipsoid, null);
        var east = new AxisInfo("east", AxisOrientationEnum.East);
        var north = new AxisInfo("north", AxisOrientationEnum.North);
        GeographicCoordinateSystem angles = factory.CreateGeographicCoordinateSystem(
            "angles",
            AngularUnit.Degrees,
            datum,
            PrimeMeridian.Greenwich,
            east,
            north
        );
        IProjection projection = factory.CreateProjection(method, method, ParametersOf(system));
        ProjectedCoordinateSystem plane = factory.CreateProjectedCoordinateSystem(
            "plane",
            angles,
            projection,
            LinearUnit.Metre,
            east,
            north
        );
        var transforms = new CoordinateTransformationFactory();
        return (
            transforms.CreateFromCoordinateSystems(angles, plane).MathTransform,
            transforms.CreateFromCoordinateSystems(plane, angles).MathTransform
        );
    }

    private static List<ProjectionParameter> ParametersOf(SystemDefinition system)
    {
        double origin = system.Parameter("latitudeoforigin");
        double firstParallel = system.Parameters.GetValueOrDefault("standardparallel1", origin);
        return
        [
            new("latitude_of_origin", origin),
            new("latitude_of_center", origin),
            new("central_meridian", 0),
            new("longitude_of_center", 0),
            new("standard_parallel_1", firstParallel),
            new("standard_parallel_2", system.Parameters.GetValueOrDefault("standardparallel2", firstParallel)),
            new("scale_factor", 1),
            new("false_easting", 0),
            new("false_northing", 0),
        ];
    }

    // The library throws where its iterations do not settle.
    private static (double X, double Y) Apply(MathTransform transform, double x, double y)
    {
        try
        {
            return transform.Transform(x, y);
        }
        catch (Exception cause) when (cause is ArgumentException or InvalidOperationException)
        {
            return (double.NaN, double.NaN);
        }
    }

    private Position Forward(Position place)
    {
        double fromMeridian = Math.IEEERemainder(place.X - _centralMeridian, 360);
        (double x, double y) = Apply(_transforms!.Value.Forward, fromMeridian, place.Y);
        return new Position(_falseOrigin.X + x * _unitsPerMetre, _falseOrigin.Y + y * _unitsPerMetre);
    }

    private Position Inverse(Position point)
    {
        double x = (point.X - _falseOrigin.X) / _unitsPerMetre;
        double y = (point.Y - _falseOrigin.Y) / _unitsPerMetre;
        (double fromMeridian, double latitude) = Apply(_transforms!.Value.Inverse, x, y);
        return new Position(Math.IEEERemainder(fromMeridian + _centralMeridian, 360), latitude);
    }
}
