namespace NetResilience.Assignment.Routes;

/// <summary>Which origins have a route over each link. Immutable and thread-safe.</summary>
internal sealed class LinkUsers
{
    private const int WordBits = 64;

    // By origin, a bit for each link.
    private readonly ulong[][] _links;
    private readonly bool[] _hasUnservedTrips;

    /// <param name="routes">From <see cref="RouteSet.Compact"/>.</param>
    public LinkUsers(RouteSet routes, int linkCount)
    {
        _links = Arrays.Create(routes.Origins.Length, () => new ulong[(linkCount + WordBits - 1) / WordBits]);
        _hasUnservedTrips = new bool[_links.Length];
        foreach ((int index, OriginRoutes origin) in routes.Origins.Index())
        {
            ulong[] bits = _links[index];
            foreach (Step step in origin.OwnSteps[OriginRoutes.FirstStep..])
                bits.At(step.Link >> 6) |= 1UL << step.Link;
            foreach (Route route in origin.Routes)
                _hasUnservedTrips[index] |= route.Leaf < OriginRoutes.FirstStep;
        }
    }

    public long Bytes => _links.Sum(bits => 8L * bits.Length);

    /// <summary>False if every trip of the origin is on a route that avoids these links.</summary>
    public bool MayBeBlocked(int origin, ReadOnlySpan<int> closed)
    {
        foreach (int link in closed)
        {
            if ((_links[origin][link >> 6] & (1UL << link)) != 0)
                return true;
        }

        return _hasUnservedTrips[origin];
    }
}
