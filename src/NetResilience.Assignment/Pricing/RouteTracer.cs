using System.Runtime.CompilerServices;
using NetResilience.Assignment.Routes;
using NetResilience.Assignment.ShortestPaths;

namespace NetResilience.Assignment.Pricing;

/// <summary>
/// Turns one shortest-path tree into routes. It walks back from the destination only until it meets a
/// known step that is about as good as a shortest path, and attaches the walk there.
/// </summary>
internal sealed class RouteTracer(Metric metric, TreeBatch trees, StepLabels labels)
{
    private readonly Hierarchy _hierarchy = metric.Hierarchy;

    // By node: the cheapest step that ends there, and the walk that last passed, with its link onwards.
    private readonly int[] _cheapestStep = new int[metric.Hierarchy.NodeCount];
    private readonly (long Walk, int Onward)[] _visits = new (long, int)[metric.Hierarchy.NodeCount];
    private readonly int[] _walk = new int[metric.Hierarchy.NodeCount];
    private OriginRoutes _origin = new();
    private long _walkNumber;
    private int _originNode;
    private int _tree;
    private int _firstNewStep;
    private double _tolerance;
    private bool _isIndexed;

    /// <summary>Starts on an origin whose steps have current labels.</summary>
    /// <param name="slack">A known step is reused if it costs at most this share more than a shortest path.</param>
    public void Begin(OriginRoutes origin, int node, int tree, double slack)
    {
        _origin = origin;
        _originNode = node;
        _tree = tree;
        _tolerance = 1 + slack;
        _isIndexed = false;
    }

    /// <summary>The last step, labelled, of a route to a reachable node that is shortest to within the slack.</summary>
    public int Trace(int destination)
    {
        if (!_isIndexed)
            IndexSteps();
        int[] cheapest = _cheapestStep;
        (long Walk, int Onward)[] visits = _visits;
        int[] tails = _hierarchy.LinkTail;
        long walk = ++_walkNumber;
        int node = destination;
        int walked = 0;
        for (int link = -1; !HasGoodStep(node); node = tails.At(link))
        {
            visits.At(node) = (walk, link);
            _walk.At(walked++) = node;
            link = trees.LastLink(_tree, node);
            if (link < 0 || visits.At(tails.At(link)).Walk == walk)
                link = TightestLinkIntoWalk(walked);
            visits.At(tails.At(link)).Onward = link;
        }

        int step = cheapest.At(node);
        int firstAdded = _origin.StepCount;
        while (node != destination)
        {
            int link = visits.At(node).Onward;
            node = _hierarchy.LinkHead.At(link);
            step = _origin.AddStep(step, link);
            cheapest.At(node) = step;
        }

        labels.Update(_origin, firstAdded);
        return step;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasGoodStep(int node)
    {
        int step = _cheapestStep.At(node);
        return step >= _firstNewStep
            || (step != OriginRoutes.NoRoute && labels[step].Cost <= trees.Distance(_tree, node) * _tolerance);
    }

    private void IndexSteps()
    {
        Span<int> cheapest = _cheapestStep;
        Span<int> heads = _hierarchy.LinkHead;

        cheapest.Clear();
        cheapest[_originNode] = OriginRoutes.Root;
        IndexSteps(_origin.SharedSteps, first: 0);
        IndexSteps(_origin.OwnSteps, first: _origin.SharedSteps.Length);

        // The trees give no last link out of an impassable origin, so its links become steps at once.
        int firstAdded = _origin.StepCount;
        for (int i = _hierarchy.FirstOutLink[_originNode]; i < _hierarchy.FirstOutLink[_originNode + 1]; i++)
        {
            int link = _hierarchy.OutLinks[i];
            int head = heads[link];
            double cost = metric.LinkCosts[link];
            if (cost < labels[cheapest[head]].Cost && cost <= trees.Distance(_tree, head) * _tolerance)
            {
                int step = _origin.AddStep(OriginRoutes.Root, link);
                cheapest[head] = step;
                labels.Update(_origin, step);
            }
        }

        _firstNewStep = firstAdded;
        _isIndexed = true;
    }

    private void IndexSteps(Span<Step> steps, int first)
    {
        Span<int> cheapest = _cheapestStep;
        Span<int> heads = _hierarchy.LinkHead;
        Span<StepLabel> known = labels.All;
        for (int i = Math.Max(OriginRoutes.FirstStep - first, 0); i < steps.Length; i++)
        {
            int step = first + i;
            ref int best = ref cheapest.At(heads.At(steps[i].Link));

            // Sets best = step if that is cheaper, without a branch.
            best += (step - best) & -Unsafe.BitCast<bool, byte>(known.At(step).Cost < known.At(best).Cost);
        }
    }

    // The walk ran into a cycle of zero-cost links. A shortest route enters it somewhere, by a link with no slack.
    private int TightestLinkIntoWalk(int walked)
    {
        int tightest = -1;
        double leastSlack = double.PositiveInfinity;
        for (int place = walked - 1; place >= 0 && leastSlack > 0; place--)
        {
            int node = _walk[place];
            for (int i = _hierarchy.FirstInLink[node]; i < _hierarchy.FirstInLink[node + 1]; i++)
            {
                int link = _hierarchy.InLinks[i];
                int tail = _hierarchy.LinkTail[link];
                double slack = trees.Distance(_tree, tail) + metric.LinkCosts[link] - trees.Distance(_tree, node);
                bool mayLeaveTail = tail >= _hierarchy.FirstPassable || tail == _originNode;
                if (slack < leastSlack && mayLeaveTail && _visits[tail].Walk != _walkNumber)
                {
                    tightest = link;
                    leastSlack = slack;
                }
            }
        }

        if (tightest < 0)
            throw new InvalidOperationException("A route was asked for to a node that cannot be reached.");
        return tightest;
    }
}
