using System.Collections.Immutable;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>Relates the ends of links' lines, which may run either way, to their nodes.</summary>
internal static class LineEnds
{
    /// <summary>True if the line ends nearer to the position than it starts.</summary>
    public static bool EndsNearer(ImmutableArray<Position> line, Position? position) =>
        line.Length > 1 && position is { } place && Apart(place, line[^1]) < Apart(place, line[0]);

    /// <summary>Places each node of a network without links at the end that its lines have in common.</summary>
    public static Network Place(Network nodes, List<LinkRow> rows)
    {
        if (rows.TrueForAll(row => row.Shape.IsEmpty))
            return nodes;
        var ends = new Candidates[nodes.Nodes.Length];
        foreach (LinkRow row in rows.Where(row => !row.Shape.IsEmpty))
        {
            int from = nodes.FindNode(row.From)!.Value;
            int to = nodes.FindNode(row.To)!.Value;
            ends[from].Add(row.Shape[0], row.Shape[^1], to);
            ends[to].Add(row.Shape[^1], row.Shape[0], from);
        }

        return nodes.With((node, index) => node with { Position = PositionOf(ends, index) });
    }

    private static double Apart(Position a, Position b) => Geography.Distance(a, b, isGeographic: false);

    // A dead end has one line, and takes the end that its neighbour does not.
    private static Position? PositionOf(Candidates[] ends, int node)
    {
        Candidates own = ends[node];
        if (!own.HasLine)
            return null;
        if (own.VotesForNear != 0 || ends[own.Neighbour].VotesForNear == 0)
            return own.Best;
        Position taken = ends[own.Neighbour].Best;
        return Apart(taken, own.Near) < Apart(taken, own.Far) ? own.Far : own.Near;
    }

    /// <summary>The two ends of a node's first line, between which its other lines decide.</summary>
    private struct Candidates
    {
        public bool HasLine;
        public Position Near;
        public Position Far;
        public int Neighbour;
        public int VotesForNear;

        public readonly Position Best => VotesForNear >= 0 ? Near : Far;

        public void Add(Position near, Position far, int neighbour)
        {
            if (!HasLine)
            {
                this = new Candidates
                {
                    HasLine = true,
                    Near = near,
                    Far = far,
                    Neighbour = neighbour,
                };
            }
            else if (neighbour != Neighbour)
            {
                double toNear = Math.Min(Apart(near, Near), Apart(far, Near));
                double toFar = Math.Min(Apart(near, Far), Apart(far, Far));
                VotesForNear += toFar.CompareTo(toNear);
            }
        }
    }
}
