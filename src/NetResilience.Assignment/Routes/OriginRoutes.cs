using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NetResilience.Assignment.Routes;

/// <summary>A link, and the step that leads up to it.</summary>
internal struct Step
{
    public int Parent,
        Link;
}

/// <summary>Trips of one pair, and the last step of their way.</summary>
internal struct Route
{
    public int Pair,
        Leaf;
    public double Flow;
}

/// <summary>
/// The routes from one origin, as a tree of steps in which routes share their beginnings. So a pass
/// over all routes costs about one step for each node of the network, however long they are.
/// </summary>
/// <remarks>A parent comes before its children. Routes are in the order of their pairs, and every pair has one.</remarks>
internal sealed class OriginRoutes
{
    /// <summary>The leaf of trips that have no route: not yet loaded, or cut off.</summary>
    public const int NoRoute = 0;

    /// <summary>The origin itself, and so the leaf of trips that choose to stay home.</summary>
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

    public void ClearSteps() => (StepCount, Growth) = (FirstStep, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int AddStep(int parent, int link)
    {
        Arrays.Reserve(ref _steps, StepCount + 1);
        _steps.At(StepCount) = new Step { Parent = parent, Link = link };
        return StepCount++;
    }

    public void SetRoutes(ReadOnlySpan<Route> routes)
    {
        Arrays.Reserve(ref _routes, RouteCount = routes.Length);
        routes.CopyTo(_routes);
    }

    public void CopyFrom(OriginRoutes source)
    {
        (StepCount, Growth) = (source.StepCount, source.Growth);
        if (_steps.Length < StepCount)
            _steps = new Step[StepCount];
        Array.Copy(source._steps, _steps, StepCount);
        if (_routes.Length < source.RouteCount)
            _routes = new Route[source.RouteCount];
        SetRoutes(source._routes.AsSpan(0, source.RouteCount));
    }

    /// <summary>The sum of <paramref name="values"/>, by link, along the way to a leaf.</summary>
    public double SumAlong(int leaf, double[] values)
    {
        double sum = 0;
        for (int step = leaf; step >= FirstStep; step = _steps[step].Parent)
            sum += values[_steps[step].Link];
        return sum;
    }

    /// <summary>
    /// Removes the steps that no route uses, and sorts the others by depth. Then no step of a pass has
    /// to wait for the one just before it.
    /// </summary>
    public void Prune(ref int[] scratch)
    {
        int count = StepCount;
        Arrays.Reserve(ref scratch, 4 * count + 1);
        Span<int> place = scratch.AsSpan(0, count),
            nextAtDepth = scratch.AsSpan(count, count + 1);
        Span<Step> steps = _steps,
            old = MemoryMarshal.Cast<int, Step>(scratch.AsSpan(2 * count + 1, 2 * count));
        Span<Route> routes = _routes.AsSpan(0, RouteCount);
        steps[..count].CopyTo(old);
        scratch.AsSpan(0, 2 * count + 1).Clear();
        foreach (ref Route route in routes)
            place.At(route.Leaf) = -1;
        for (int step = count - 1; step >= FirstStep; step--)
            place.At(old.At(step).Parent) |= place.At(step);

        // Unused steps get depth 0, and are written after the others: there is no branch to mispredict.
        place[Root] = 0;
        int deepest = 0;
        for (int step = FirstStep; step < count; step++)
        {
            int depth = place.At(step) &= place.At(old.At(step).Parent) + 1;
            nextAtDepth.At(depth)++;
            deepest |= depth;
        }

        int kept = FirstStep;
        for (int depth = 1; depth <= Math.Min(deepest, count); depth++)
            (nextAtDepth[depth], kept) = (kept, kept + nextAtDepth[depth]);
        (nextAtDepth[0], place[NoRoute], place[Root]) = (kept, NoRoute, Root);
        for (int step = FirstStep; step < count; step++)
        {
            steps.At(place.At(step) = nextAtDepth.At(place.At(step))++) = new Step
            {
                Parent = place.At(old.At(step).Parent),
                Link = old.At(step).Link,
            };
        }

        foreach (ref Route route in routes)
            route.Leaf = place.At(route.Leaf);
        (StepCount, Growth) = (kept, 0);
    }
}
