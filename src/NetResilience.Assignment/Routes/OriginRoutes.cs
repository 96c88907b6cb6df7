using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NetResilience.Assignment.Routes;

/// <summary>A link, and the step that leads up to it.</summary>
internal struct Step
{
    public int Parent;
    public int Link;
}

/// <summary>Trips of one OD pair, and the last step of their route.</summary>
internal struct Route
{
    public int Pair;
    public int Leaf;
    public double Flow;
}

/// <summary>
/// The routes from one origin, as a tree of steps in which routes share their beginnings. So a pass
/// over all routes costs about one step for each node of the network, however long they are.
/// </summary>
/// <remarks>
/// A parent comes before its children. Routes are in the order of their OD pairs, and every OD pair has one.
/// </remarks>
internal sealed class OriginRoutes
{
    /// <summary>The leaf of trips that have no route: not yet loaded, or cut off.</summary>
    public const int NoRoute = 0;

    /// <summary>The origin itself, and so the leaf of unserved trips, which take the OD pair's dummy link.</summary>
    public const int Root = 1;

    public const int FirstStep = 2;

    private Step[] _steps = new Step[FirstStep];
    private Route[] _routes = [];

    /// <summary>Replaced when it grows, so do not hold it across <see cref="AddStep"/>.</summary>
    public Step[] Steps => _steps;

    public int StepCount { get; private set; } = FirstStep;

    public Route[] Routes => _routes;

    public int RouteCount { get; private set; }

    /// <summary>The steps added since the last <see cref="Prune"/>. About as many fall out of use.</summary>
    public int Growth { get; set; }

    public long Bytes => 8L * _steps.Length + 16L * _routes.Length;

    public void ClearSteps()
    {
        StepCount = FirstStep;
        Growth = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int AddStep(int parent, int link)
    {
        Arrays.Reserve(ref _steps, StepCount + 1);
        _steps.At(StepCount) = new Step { Parent = parent, Link = link };
        return StepCount++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetRoutes(ReadOnlySpan<Route> routes)
    {
        RouteCount = routes.Length;
        Arrays.Reserve(ref _routes, routes.Length);
        routes.CopyTo(_routes);
    }

    public void CopyFrom(OriginRoutes source)
    {
        StepCount = source.StepCount;
        Growth = source.Growth;
        if (_steps.Length < StepCount)
            _steps = new Step[StepCount];
        Array.Copy(source._steps, _steps, StepCount);
        if (_routes.Length < source.RouteCount)
            _routes = new Route[source.RouteCount];
        SetRoutes(source._routes.AsSpan(0, source.RouteCount));
    }

    /// <summary>The sum of <paramref name="values"/>, by link, along the route to a leaf.</summary>
    public double SumAlong(int leaf, double[] values)
    {
        double sum = 0;
        for (int step = leaf; step >= FirstStep; step = _steps[step].Parent)
            sum += values[_steps[step].Link];
        return sum;
    }

    /// <summary>
    /// Removes the steps that no route uses, and sorts the others by depth. A step then seldom comes right after
    /// its parent, so the processor can overlap the work on consecutive steps.
    /// </summary>
    public void Prune(ref int[] scratch)
    {
        // A step's place is first a mark of use, then its depth, and at last its new index.
        int count = StepCount;
        Arrays.Reserve(ref scratch, 4 * count + 1);
        Span<int> place = scratch.AsSpan(0, count);
        Span<int> nextAtDepth = scratch.AsSpan(count, count + 1);
        Span<Step> steps = _steps;
        Span<Step> old = MemoryMarshal.Cast<int, Step>(scratch.AsSpan(2 * count + 1, 2 * count));
        Span<Route> routes = _routes.AsSpan(0, RouteCount);
        steps[..count].CopyTo(old);
        scratch.AsSpan(0, 2 * count + 1).Clear();

        // Marks the leaves and their ancestors with all bits set.
        foreach (ref Route route in routes)
            place.At(route.Leaf) = -1;
        for (int step = count - 1; step >= FirstStep; step--)
            place.At(old.At(step).Parent) |= place.At(step);

        // Unused steps get depth 0, and are written after the others: there is no branch to mispredict.
        place[Root] = 0;
        int depthBound = 0;
        for (int step = FirstStep; step < count; step++)
        {
            int depth = place.At(step) & (place.At(old.At(step).Parent) + 1);
            place.At(step) = depth;
            nextAtDepth.At(depth)++;
            depthBound |= depth;
        }

        // A counting sort by depth.
        int kept = FirstStep;
        for (int depth = 1; depth <= Math.Min(depthBound, count); depth++)
        {
            int stepsAtDepth = nextAtDepth[depth];
            nextAtDepth[depth] = kept;
            kept += stepsAtDepth;
        }

        nextAtDepth[0] = kept;
        place[NoRoute] = NoRoute;
        place[Root] = Root;
        for (int step = FirstStep; step < count; step++)
        {
            int index = nextAtDepth.At(place.At(step))++;
            place.At(step) = index;
            steps.At(index) = new Step { Parent = place.At(old.At(step).Parent), Link = old.At(step).Link };
        }

        foreach (ref Route route in routes)
            route.Leaf = place.At(route.Leaf);
        StepCount = kept;
        Growth = 0;
    }
}
