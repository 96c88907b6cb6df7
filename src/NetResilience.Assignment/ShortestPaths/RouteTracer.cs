namespace NetResilience.Assignment.ShortestPaths;

/// <summary>
/// Turns one lane's distances into routes. The sweeps keep no predecessors, because few pairs need
/// a new route: the tree is traced backwards on demand, and each node only once per origin.
/// </summary>
internal sealed class RouteTracer(Metric metric, TreeBatch trees)
{
    private readonly Hierarchy _hierarchy = metric.Hierarchy;
    private readonly Step[] _steps = new Step[metric.Hierarchy.NodeCount];
    private readonly int[] _walk = new int[metric.Hierarchy.NodeCount];
    private readonly int[] _route = new int[metric.Hierarchy.NodeCount];

    // A node is in the tree if its mark is _treeMark, and on the current walk if it is _walkMark.
    private long _treeMark;
    private long _walkMark;
    private int _origin;
    private int _lane;

    private struct Step
    {
        public long Mark;

        /// <summary>In the tree, the link from the parent. On a walk, the link towards the destination.</summary>
        public int Link;

        /// <summary>That link's other end.</summary>
        public int Node;
    }

    public void Begin(int lane, int origin)
    {
        (_lane, _origin) = (lane, origin);
        _steps[origin].Mark = _treeMark = ++_walkMark;
    }

    /// <summary>
    /// The links of a shortest route to a reachable node, last link first; valid until the next call.
    /// Ties go to the lowest link index, and the route has no cycle even where links cost nothing.
    /// </summary>
    public ReadOnlySpan<int> Trace(int destination)
    {
        (Step[] steps, int[] route) = (_steps, _route);
        if (steps[destination].Mark != _treeMark)
            Attach(destination);
        int length = 0;
        for (int node = destination; node != _origin; node = steps.At(node).Node)
            route.At(length++) = steps.At(node).Link;
        return route.AsSpan(0, length);
    }

    private void Attach(int destination)
    {
        Step[] steps = _steps;
        steps[destination].Mark = ++_walkMark;
        int walked = 0;
        int node = destination;
        int link;
        while (true)
        {
            _walk.At(walked++) = node;
            link = TightestLinkInto(node, out _);
            if (link < 0 || steps.At(_hierarchy.LinkTail.At(link)).Mark == _walkMark)
                link = TightestLinkIntoWalk(walked);
            node = _hierarchy.LinkTail.At(link);
            if (steps.At(node).Mark == _treeMark)
                break;
            steps.At(node) = new Step { Mark = _walkMark, Link = link, Node = _hierarchy.LinkHead.At(link) };
        }

        // The walk has met the tree: follow it back to the destination, turning each step round.
        for (int next = _hierarchy.LinkHead.At(link); node != destination;)
        {
            Step onward = steps.At(next);
            steps.At(next) = new Step { Mark = _treeMark, Link = link, Node = node };
            (node, next, link) = (next, onward.Node, onward.Link);
        }
    }

    // The link that gives the node its distance. Links from nodes on the walk are passed over if asked.
    private int TightestLinkInto(int node, out double arrival, bool fromOutsideWalk = false)
    {
        int tightest = -1;
        double best = double.PositiveInfinity;
        for (int i = _hierarchy.FirstInLink.At(node), end = _hierarchy.FirstInLink.At(node + 1); i < end; i++)
        {
            int link = _hierarchy.InLinks.At(i);
            int tail = _hierarchy.LinkTail.At(link);
            double time = trees.Distance(_lane, tail) + metric.LinkCosts.At(link);
            if (time < best && (tail >= _hierarchy.FirstPassable || tail == _origin) && !(fromOutsideWalk && _steps[tail].Mark == _walkMark))
                (best, tightest) = (time, link);
        }

        arrival = best;
        return tightest;
    }

    // The walk ran into a cycle of free links. A shortest route enters it somewhere, by a link with no slack.
    private int TightestLinkIntoWalk(int walked)
    {
        int tightest = -1;
        double leastSlack = double.PositiveInfinity;
        for (int i = walked - 1; i >= 0 && leastSlack > 0; i--)
        {
            int link = TightestLinkInto(_walk[i], out double arrival, fromOutsideWalk: true);
            double slack = arrival - trees.Distance(_lane, _walk[i]);
            if (slack < leastSlack)
                (leastSlack, tightest) = (slack, link);
        }

        return tightest >= 0 ? tightest : throw new InvalidOperationException("A route was asked for to a node that cannot be reached.");
    }
}
