using System.Runtime.CompilerServices;

namespace NetResilience.Assignment.Equilibration;

/// <summary>A run of <see cref="RouteSet.Links"/>, last link first, and the pair's next route or −1.</summary>
internal struct Route
{
    public int Start, Length, Next;
    public double Flow;
}

/// <summary>Every pair's routes and their flows, in flat arrays that copy in one block.</summary>
internal sealed class RouteSet(int pairCount)
{
    public const int None = -1;

    private int[] _links = [];
    private Route[] _routes = [];
    private int _linkCount;
    private int _routeCount;
    private int _removedLinks;

    /// <summary>Each pair's first route.</summary>
    public int[] First { get; } = new int[pairCount];

    /// <summary>Each pair's trips that are on no route: not yet loaded, or cut off.</summary>
    public double[] Unrouted { get; } = new double[pairCount];

    /// <summary>Replaced when it grows, so do not hold it across <see cref="FindOrAdd"/>.</summary>
    public int[] Links => _links;

    public long Bytes => 4L * _links.Length + 24L * _routes.Length + 12L * First.Length;

    /// <summary>True once removed routes take more room than live ones.</summary>
    public bool IsSparse => 2L * _removedLinks > _linkCount;

    public ref Route this[int route]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _routes.At(route);
    }

    public ReadOnlySpan<int> LinksOf(int route) => _links.AsSpan(this[route].Start, this[route].Length);

    public void Clear()
    {
        Array.Fill(First, None);
        _linkCount = _routeCount = _removedLinks = 0;
    }

    /// <summary>The pair's route with these links, which is added without flow if it is new.</summary>
    public int FindOrAdd(int pair, ReadOnlySpan<int> links)
    {
        for (int route = First[pair]; route != None; route = this[route].Next)
        {
            if (LinksOf(route).SequenceEqual(links))
                return route;
        }

        return First[pair] = Append(links, First[pair], 0);
    }

    public void RemoveEmpty(int pair)
    {
        for (ref int route = ref First[pair]; route != None;)
        {
            if (this[route].Flow > 0)
            {
                route = ref this[route].Next;
                continue;
            }

            _removedLinks += this[route].Length;
            route = this[route].Next;
        }
    }

    /// <summary>Becomes a copy of <paramref name="source"/>, holes included.</summary>
    public void CopyFrom(RouteSet source)
    {
        (_linkCount, _routeCount, _removedLinks) = (source._linkCount, source._routeCount, source._removedLinks);
        Arrays.Reserve(ref _links, _linkCount);
        Arrays.Reserve(ref _routes, _routeCount);
        Array.Copy(source._links, _links, _linkCount);
        Array.Copy(source._routes, _routes, _routeCount);
        source.First.CopyTo(First, 0);
        source.Unrouted.CopyTo(Unrouted, 0);
    }

    /// <summary>Becomes a copy of the routes of <paramref name="source"/> that carry flow, laid out in pair order.</summary>
    public void PackFrom(RouteSet source)
    {
        Clear();
        if (_links.Length < source._linkCount - source._removedLinks)
            _links = new int[source._linkCount - source._removedLinks];
        source.Unrouted.CopyTo(Unrouted, 0);
        for (int pair = 0; pair < First.Length; pair++)
        {
            for (int route = source.First[pair]; route != None; route = source[route].Next)
            {
                if (source[route].Flow > 0)
                    First[pair] = Append(source.LinksOf(route), First[pair], source[route].Flow);
            }
        }
    }

    private int Append(ReadOnlySpan<int> links, int next, double flow)
    {
        Arrays.Reserve(ref _links, checked(_linkCount + links.Length));
        Arrays.Reserve(ref _routes, _routeCount + 1);
        links.CopyTo(_links.AsSpan(_linkCount));
        _routes[_routeCount] = new Route { Start = _linkCount, Length = links.Length, Next = next, Flow = flow };
        _linkCount += links.Length;
        return _routeCount++;
    }
}
