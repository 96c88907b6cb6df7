using System.Runtime.CompilerServices;
using NetResilience.Assignment.Routes;
using NetResilience.Assignment.ShortestPaths;

namespace NetResilience.Assignment.Pricing;

/// <summary>
/// Turns one tree's distances into routes. It walks back from the destination only until it meets a
/// step that is already about as good as a shortest path, and grafts the walk onto that.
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
    private int _originNode,
        _tree,
        _firstNewStep;
    private double _tolerance;
    private bool _isIndexed;

    /// <summary>Starts on an origin whose steps have been priced.</summary>
    /// <param name="slack">A known step will do if it is dearer than a shortest path by at most this share.</param>
    public void Begin(OriginRoutes origin, int node, int tree, double slack) =>
        (_origin, _originNode, _tree, _tolerance, _isIndexed) = (origin, node, tree, 1 + slack, false);

    /// <summary>The last step, priced, of a route to a reachable node that is shortest to within the slack.</summary>
    public int Trace(int destination)
    {
        if (!_isIndexed)
            IndexSteps();
        (int[] cheapest, (long Walk, int Onward)[] visits, int[] tails, long walk) = (
            _cheapestStep,
            _visits,
            _hierarchy.LinkTail,
            ++_walkNumber
        );
        int node = destination,
            walked = 0;
        for (int link = -1; !HasGoodStep(node); node = tails.At(link))
        {
            visits.At(node) = (walk, link);
            _walk.At(walked++) = node;
            link = trees.LastLink(_tree, node);
            if (link < 0 || visits.At(tails.At(link)).Walk == walk)
                link = TightestLinkIntoWalk(walked);
            visits.At(tails.At(link)).Onward = link;
        }

        int step = cheapest.At(node),
            firstAdded = _origin.StepCount;
        while (node != destination)
        {
            int link = visits.At(node).Onward;
            node = _hierarchy.LinkHead.At(link);
            cheapest.At(node) = step = _origin.AddStep(step, link);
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
        Span<int> cheapest = _cheapestStep,
            heads = _hierarchy.LinkHead;
        Span<Step> steps = _origin.Steps;
        Span<StepLabel> known = labels.All;
        cheapest.Clear();
        cheapest[_originNode] = OriginRoutes.Root;
        for (int step = OriginRoutes.FirstStep, end = _origin.StepCount; step < end; step++)
        {
            ref int best = ref cheapest.At(heads.At(steps.At(step).Link));
            best += (step - best) & -Unsafe.BitCast<bool, byte>(known.At(step).Cost < known.At(best).Cost);
        }

        // The trees give no last link out of an impassable origin, so its links become steps at once.
        int firstAdded = _origin.StepCount;
        for (int i = _hierarchy.FirstOutLink[_originNode]; i < _hierarchy.FirstOutLink[_originNode + 1]; i++)
        {
            int link = _hierarchy.OutLinks[i];
            if (
                metric.LinkCosts[link] < labels[cheapest[heads[link]]].Cost
                && metric.LinkCosts[link] <= trees.Distance(_tree, heads[link]) * _tolerance
            )
            {
                labels.Update(_origin, cheapest[heads[link]] = _origin.AddStep(OriginRoutes.Root, link));
            }
        }

        (_firstNewStep, _isIndexed) = (firstAdded, true);
    }

    // The walk ran into a cycle of free links. A shortest route enters it somewhere, by a link with no slack.
    private int TightestLinkIntoWalk(int walked)
    {
        (int tightest, double leastSlack) = (-1, double.PositiveInfinity);
        for (int place = walked - 1; place >= 0 && leastSlack > 0; place--)
        {
            int node = _walk[place];
            for (int i = _hierarchy.FirstInLink[node]; i < _hierarchy.FirstInLink[node + 1]; i++)
            {
                int link = _hierarchy.InLinks[i],
                    tail = _hierarchy.LinkTail[link];
                double slack = trees.Distance(_tree, tail) + metric.LinkCosts[link] - trees.Distance(_tree, node);
                if (
                    slack < leastSlack
                    && (tail >= _hierarchy.FirstPassable || tail == _originNode)
                    && _visits[tail].Walk != _walkNumber
                )
                {
                    (tightest, leastSlack) = (link, slack);
                }
            }
        }

        return tightest >= 0
            ? tightest
            : throw new InvalidOperationException("A route was asked for to a node that cannot be reached.");
    }
}
