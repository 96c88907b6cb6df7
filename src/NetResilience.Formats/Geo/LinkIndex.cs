using NetResilience.Networks;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Prepared;
using NetTopologySuite.Index.Strtree;

namespace NetResilience.Formats.Geo;

/// <summary>A spatial index of the courses of a network's links.</summary>
internal sealed class LinkIndex
{
    private readonly STRtree<(int Link, Geometry Line)> _tree = new();

    public LinkIndex(Network network)
    {
        foreach ((int index, Link link) in network.Links.Index().Where(link => !link.Item.IsZoneAccess))
        {
            var line = new LineString([.. network.Course(link).Select(point => new Coordinate(point.X, point.Y))]);
            if (line.IsEmpty)
                Unplaced.Add(link.Id);
            _tree.Insert(line.EnvelopeInternal, (index, line));
            Extent.ExpandToInclude(line.EnvelopeInternal);
        }
    }

    public Envelope Extent { get; } = new();

    /// <summary>The ids of the links without coordinates.</summary>
    public List<string> Unplaced { get; } = [];

    public int[] Touching(Geometry area)
    {
        IPreparedGeometry prepared = PreparedGeometryFactory.Prepare(area);
        IEnumerable<(int Link, Geometry Line)> near = _tree.Query(area.EnvelopeInternal);
        return [.. near.Where(entry => prepared.Intersects(entry.Line)).Select(entry => entry.Link)];
    }
}
