namespace NetResilience.Assignment.Equilibration;

/// <summary>
/// A route, seen as a departure from the busiest route of its pair. Only the links that the two do
/// not share matter to a shift between them, and those are usually few.
/// </summary>
internal struct Detour
{
    /// <summary>The route's own links are <see cref="DetourSet.Links"/>[Start … Split), the main route's [Split … End).</summary>
    public int Start, Split, End;

    public int Route, MainRoute;

    /// <summary>The difference in cost from links of constant cost, which are not listed: shifts leave their flow stale until it is recounted.</summary>
    public double ConstantExcess;
}

/// <summary>The detours of all pairs that have a choice of routes. Those of one pair are adjacent.</summary>
internal sealed class DetourSet(LinkState links)
{
    private readonly long[] _marks = new long[links.Flow.Length];
    private readonly bool[] _isInvolved = new bool[links.Flow.Length];
    private Detour[] _detours = [];
    private int[] _links = [];
    private long _mark;

    public int Count { get; private set; }

    public int LinkCount { get; private set; }

    public Detour[] Detours => _detours;

    public int[] Links => _links;

    /// <summary>Each link that is in some detour, once.</summary>
    public List<int> InvolvedLinks { get; } = [];

    public void Build(RouteSet routes, List<int> pairs)
    {
        Count = LinkCount = 0;
        InvolvedLinks.Clear();
        foreach (int pair in pairs)
        {
            int main = MainRouteOf(routes, pair);
            for (int route = routes.First[pair]; route != RouteSet.None; route = routes[route].Next)
            {
                if (route != main)
                    Add(routes, route, main);
            }
        }

        foreach (int link in InvolvedLinks)
            _isInvolved[link] = false;
    }

    /// <summary>How much dearer the detour is than the main route, and how fast that grows with a shift onto it.</summary>
    public (double Excess, double Curvature) Compare(in Detour detour)
    {
        (int[] list, double[] cost, double[] slope) = (_links, links.Cost, links.Slope);
        double own = detour.ConstantExcess, main = 0, curvature = 0;
        for (int i = detour.Start; i < detour.Split; i++)
        {
            own += cost.At(list.At(i));
            curvature += slope.At(list.At(i));
        }

        for (int i = detour.Split; i < detour.End; i++)
        {
            main += cost.At(list.At(i));
            curvature += slope.At(list.At(i));
        }

        return (own - main, curvature);
    }

    // Every shift of a pair passes through its main route, so that should not be a steep inverse demand function.
    private int MainRouteOf(RouteSet routes, int pair)
    {
        (int main, double most) = (RouteSet.None, -1);
        for (int route = routes.First[pair]; route != RouteSet.None; route = routes[route].Next)
        {
            bool isElastic = links.HasHomeLinks && routes.LinksOf(route)[0] is int link && link >= links.RealCount && !links.IsConstant(link);
            double flow = isElastic ? Math.Min(routes[route].Flow, double.Epsilon) : routes[route].Flow;
            if (flow > most)
                (main, most) = (route, flow);
        }

        return main;
    }

    private void Add(RouteSet routes, int route, int main)
    {
        ReadOnlySpan<int> own = routes.LinksOf(route), other = routes.LinksOf(main);
        int shared = own.CommonPrefixLength(other);
        own = own[shared..];
        other = other[shared..];
        while (own.Length > 0 && other.Length > 0 && own[^1] == other[^1])
        {
            own = own[..^1];
            other = other[..^1];
        }

        Arrays.Reserve(ref _detours, Count + 1);
        Arrays.Reserve(ref _links, checked(LinkCount + own.Length + other.Length));
        ref Detour detour = ref _detours[Count++];
        (detour.Route, detour.MainRoute, detour.Start) = (route, main, LinkCount);
        detour.ConstantExcess = AppendUnshared(own, other);
        detour.Split = LinkCount;
        detour.ConstantExcess -= AppendUnshared(other, own);
        detour.End = LinkCount;
    }

    // Returns the cost of the unshared links that it leaves out for being constant.
    private double AppendUnshared(ReadOnlySpan<int> route, ReadOnlySpan<int> other)
    {
        (long[] marks, long mark, int count) = (_marks, ++_mark, LinkCount);
        foreach (int link in other)
            marks.At(link) = mark;
        double constant = 0;
        foreach (int link in route)
        {
            if (marks.At(link) == mark)
                continue;
            if (links.IsConstant(link))
            {
                constant += links.Cost.At(link);
                continue;
            }

            _links.At(count++) = link;
            if (!_isInvolved.At(link))
                InvolvedLinks.Add(link);
            _isInvolved.At(link) = true;
        }

        LinkCount = count;
        return constant;
    }
}
