using System.Runtime.CompilerServices;
using NetResilience.Assignment.Routes;
using NetResilience.Assignment.ShortestPaths;

namespace NetResilience.Assignment.Pricing;

/// <summary>
/// Turns one lane's distances into routes. It walks back from the destination only until it meets a
/// step that is already about as good as a shortest path, and grafts the walk onto that.
/// </summary>
internal sealed class RouteTracer(Metric metric, TreeBatch trees, StepPrices prices)
{
    private readonly Hierarchy _hierarchy = metric.Hierarchy;

    // By node: the cheapest step that ends there, and the walk that last passed, with its link onwards.
    private readonly int[] _cheapestStep = new int[metric.Hierarchy.NodeCount];
    private readonly (long Walk, int Onward)[] _visits = new (long, int)[metric.Hierarchy.NodeCount];
    private readonly int[] _walk = new int[metric.Hierarchy.NodeCount];
    private OriginRoutes _origin = new();
    private long _walkNumber;
    private int _originNode,
        _lane,
        _firstNewStep;
    private double _tolerance;
    private bool _isIndexed;

    /// <summary>Starts on an origin whose steps have been priced.</summary>
    /// <param name="slack">A known step will do if it is dearer than a shortest path by at most this share.</param>
    public void Begin(OriginRoutes origin, int node, int lane, double slack) =>
        (_origin, _originNode, _lane, _tolerance, _isIndexed) = (origin, node, lane, 1 + slack, false);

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
        for (int link = -1; !WillDo(node); node = tails.At(link))
        {
            visits.At(node) = (walk, link);
            _walk.At(walked++) = node;
            link = trees.LastLink(_lane, node);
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

        prices.Update(_origin, firstAdded);
        return step;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool WillDo(int node)
    {
        int step = _cheapestStep.At(node);
        return step >= _firstNewStep
            || (step != OriginRoutes.Nowhere && prices[step].Cost <= trees.Distance(_lane, node) * _tolerance);
    }

    private void IndexSteps()
    {
        Span<int> cheapest = _cheapestStep,
            heads = _hierarchy.LinkHead;
        Span<Step> steps = _origin.Steps;
        Span<Price> known = prices.All;
        cheapest.Clear();
        cheapest[_originNode] = OriginRoutes.Home;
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
                metric.LinkCosts[link] < prices[cheapest[heads[link]]].Cost
                && metric.LinkCosts[link] <= trees.Distance(_lane, heads[link]) * _tolerance
            )
            {
                prices.Update(_origin, cheapest[heads[link]] = _origin.AddStep(OriginRoutes.Home, link));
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
                double slack = trees.Distance(_lane, tail) + metric.LinkCosts[link] - trees.Distance(_lane, node);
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
