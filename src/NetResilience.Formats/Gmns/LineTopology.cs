using System.Globalization;
using System.Runtime.InteropServices;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>Joins lines that have no node ids where their ends meet.</summary>
internal sealed class LineTopology
{
    // Ends this close are one node: about 10 cm in degrees, and otherwise a tenth of the unit, or less on a small
    // drawing.
    private const double GeographicTolerance = 1e-6;
    private const double PlaneTolerance = 0.1;

    private readonly double _tolerance;
    private readonly List<Node> _nodes = [];
    private readonly Dictionary<(long, long), List<int>> _nodesByCell = [];

    private LineTopology(double tolerance) => _tolerance = tolerance;

    /// <summary>Gives the rows their nodes' ids, and returns all the nodes in the order of theirs.</summary>
    /// <param name="listed">
    /// The nodes of a node file, which keep their ids. Others are numbered from west to east.
    /// </param>
    public static Node[] Join(LinkTable links, IReadOnlyList<Node> listed, string? crs, InputLog log)
    {
        string path = links.Table.Path;
        if (links.Rows.Find(row => row.Shape.IsEmpty) is { } shapeless)
        {
            throw new InputException(
                path,
                shapeless.Line,
                "the link has no node ids, and no sound line to tell its ends by; if it is a curve, GDAL converts it: "
                    + "ogr2ogr -nlt CONVERT_TO_LINEAR new.gpkg FILE"
            );
        }

        Position[] ends = [.. links.Rows.SelectMany(row => (Position[])[row.Shape[0], row.Shape[^1]]).Distinct()];
        Array.Sort(ends, (one, other) => (one.X, one.Y).CompareTo((other.X, other.Y)));

        var topology = new LineTopology(ToleranceFor(ends, crs));
        foreach (Node node in listed)
            topology.Add(node);
        topology.AddUnlisted(ends, prefix: listed.Count > 0 ? "end-" : "");
        foreach (LinkRow row in links.Rows)
        {
            row.From = topology.NodeAt(row.Shape[0])!.Id;
            row.To = topology.NodeAt(row.Shape[^1])!.Id;
        }

        int added = topology._nodes.Count - listed.Count;
        string numbering =
            listed.Count == 0
                ? "Nodes are numbered from 1, west to east"
                : $"Ends take the ids of the nodes at them, and {added} have none";
        log.Assume($"The links have no node ids, so they join where their ends meet. {numbering}.");
        topology.WarnOfGaps(links, log);
        return [.. topology._nodes.OrderBy(node => node.Id, NaturalOrder.Instance)];
    }

    private static double ToleranceFor(Position[] ends, string? crs)
    {
        if (Geography.IsGeographic(ends.Select(end => new Node("") { Position = end }), crs))
            return GeographicTolerance;
        double extent = Math.Max(ends[^1].X - ends[0].X, ends.Max(end => end.Y) - ends.Min(end => end.Y));
        return extent > 0 ? Math.Min(PlaneTolerance, 1e-4 * extent) : PlaneTolerance;
    }

    private void AddUnlisted(Position[] ends, string prefix)
    {
        int number = 0;
        foreach (Position end in ends)
        {
            if (NodeAt(end) is null)
                Add(new Node(prefix + (++number).ToString(CultureInfo.InvariantCulture)) { Position = end });
        }
    }

    private void Add(Node node)
    {
        _nodes.Add(node);
        if (node.Position is not { } position)
            return;
        ref List<int>? cell = ref CollectionsMarshal.GetValueRefOrAddDefault(
            _nodesByCell,
            CellOf(position.X, position.Y),
            out _
        );
        cell ??= new List<int>(1);
        cell.Add(_nodes.Count - 1);
    }

    // Cells are wide enough that most searches look in only one.
    private (long X, long Y) CellOf(double x, double y) =>
        ((long)Math.Floor(x / (100 * _tolerance)), (long)Math.Floor(y / (100 * _tolerance)));

    private Node? NodeAt(Position place) =>
        Near(place, _tolerance).MinBy(node => Geography.Distance(place, node.Position!.Value, isGeographic: false));

    private IEnumerable<Node> Near(Position place, double radius)
    {
        (long X, long Y) first = CellOf(place.X - radius, place.Y - radius);
        (long X, long Y) last = CellOf(place.X + radius, place.Y + radius);
        for (long across = 0; across <= last.X - first.X; across++)
        {
            for (long up = 0; up <= last.Y - first.Y; up++)
            {
                foreach (int node in _nodesByCell.GetValueOrDefault((first.X + across, first.Y + up)) ?? [])
                {
                    if (Geography.Distance(place, _nodes[node].Position!.Value, isGeographic: false) <= radius)
                        yield return _nodes[node];
                }
            }
        }
    }

    private void WarnOfGaps(LinkTable links, InputLog log)
    {
        var unsplit = new LineTally();
        var nearMisses = new LineTally();
        foreach (LinkRow row in links.Rows)
        {
            bool IsForeign(Node? node) => node is not null && node.Id != row.From && node.Id != row.To;
            if (row.Shape.Skip(1).SkipLast(1).Any(vertex => IsForeign(NodeAt(vertex))))
                unsplit.Add(row.Line);
            if (Near(row.Shape[0], 20 * _tolerance).Concat(Near(row.Shape[^1], 20 * _tolerance)).Any(IsForeign))
                nearMisses.Add(row.Line);
        }

        log.WarnOfLines(
            links.Table.Path,
            unsplit,
            $"another line ends on the middle of this one, and does not join it; split lines at their junctions"
        );
        log.WarnOfLines(
            links.Table.Path,
            nearMisses,
            $"an end of this line is very near another node, and does not join it; snap the ends that should meet"
        );
    }
}
