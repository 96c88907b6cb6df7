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
/// The first steps may be a warm start's, which all of a node's threads read and none changes.
/// </remarks>
internal sealed class OriginRoutes
{
    /// <summary>The leaf of trips that have no route: not yet loaded, or cut off.</summary>
    public const int NoRoute = 0;

    /// <summary>The origin itself, and so the leaf of unserved trips, which take the OD pair's dummy link.</summary>
    public const int Root = 1;

    public const int FirstStep = 2;

    // A larger buffer is given up when steps are shared again, or in time every origin would hold a copy of its own.
    private const int MostSpareSteps = 4096;

    private Step[] _shared = [];
    private Step[] _steps = new Step[FirstStep];
    private Route[] _routes = [];

    /// <summary>The steps from 0, if any are a warm start's. They must not be changed.</summary>
    public Span<Step> SharedSteps => _shared;

    /// <summary>The steps after the shared ones; valid until the next <see cref="AddStep"/>.</summary>
    public Span<Step> OwnSteps => _steps.AsSpan(0, StepCount - _shared.Length);

    public int StepCount { get; private set; } = FirstStep;

    public Route[] Routes => _routes;

    public int RouteCount { get; private set; }

    /// <summary>The steps added since the last <see cref="Prune"/>. About as many fall out of use.</summary>
    public int Growth { get; set; }

    public long Bytes => 8L * _steps.Length + 16L * _routes.Length;

    public void ClearSteps()
    {
        _shared = [];
        Arrays.Reserve(ref _steps, FirstStep);
        StepCount = FirstStep;
        Growth = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int AddStep(int parent, int link)
    {
        int index = StepCount - _shared.Length;
        Arrays.Reserve(ref _steps, index + 1);
        _steps.At(index) = new Step { Parent = parent, Link = link };
        return StepCount++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetRoutes(ReadOnlySpan<Route> routes)
    {
        RouteCount = routes.Length;
        // An origin's routes seldom grow by much, and all origins' together are most of a solver's memory.
        if (_routes.Length < routes.Length)
            _routes = GC.AllocateUninitializedArray<Route>(routes.Length + routes.Length / 4);
        routes.CopyTo(_routes);
    }

    /// <summary>Copies the routes of a <see cref="Compact"/> origin, and shares its steps.</summary>
    public void StartFrom(OriginRoutes source)
    {
        _shared = source._steps;
        StepCount = source.StepCount;
        Growth = 0;
        if (_steps.Length > MostSpareSteps)
            _steps = [];

        SetRoutes(source._routes);
    }

    /// <summary>A copy without unused steps or room to grow.</summary>
    /// <param name="work">Its contents are lost.</param>
    public OriginRoutes Compact(OriginRoutes work, ref int[] scratch)
    {
        work._shared = [];
        work.StepCount = StepCount;
        Arrays.Reserve(ref work._steps, StepCount);
        CopySteps(work._steps);
        work.SetRoutes(_routes.AsSpan(0, RouteCount));
        work.Prune(ref scratch);
        return new OriginRoutes
        {
            _steps = work.OwnSteps.ToArray(),
            StepCount = work.StepCount,
            _routes = work._routes[..RouteCount],
            RouteCount = RouteCount,
        };
    }

    /// <summary>All steps in one array, which must not be changed. They are joined in the scratch if need be.</summary>
    public Step[] AllSteps(ref Step[] scratch)
    {
        if (_shared.Length == 0)
            return _steps;
        if (_shared.Length == StepCount)
            return _shared;
        Arrays.Reserve(ref scratch, StepCount);
        CopySteps(scratch);
        return scratch;
    }

    /// <summary>The sum of <paramref name="values"/>, by link, along the route to a leaf.</summary>
    public double SumAlong(int leaf, double[] values)
    {
        double sum = 0;
        for (int step = leaf; step >= FirstStep; step = StepAt(step).Parent)
            sum += values[StepAt(step).Link];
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
        Span<Step> old = MemoryMarshal.Cast<int, Step>(scratch.AsSpan(2 * count + 1, 2 * count));
        Span<Route> routes = _routes.AsSpan(0, RouteCount);
        CopySteps(old);
        _shared = [];
        Arrays.Reserve(ref _steps, count);
        Span<Step> steps = _steps;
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

    private Step StepAt(int step) => step < _shared.Length ? _shared[step] : _steps[step - _shared.Length];

    private void CopySteps(Span<Step> target)
    {
        SharedSteps.CopyTo(target);
        OwnSteps.CopyTo(target[_shared.Length..]);
    }
}
