using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// What a search may close: links, or roads of two opposite links. A target is named by its lowest link,
/// and inside a search a <see cref="Closure"/> holds those names alone. Immutable and thread-safe.
/// </summary>
internal sealed class Targets
{
    private readonly Network _network;
    private readonly int[]?[] _links;
    private readonly double[] _costs;
    private readonly double[] _damaged;
    private readonly double _budget;

    public Targets(Network network, SearchSpace space)
    {
        int count = network.Links.Length;
        (_network, _links, _costs, _damaged, _budget) = (
            network,
            new int[count][],
            new double[count],
            network.Capacities(),
            Money.Allowance(space.Budget)
        );
        int[] chosen = space.Chosen ?? [.. Enumerable.Range(0, count)];
        for (int i = 0; i < chosen.Length; i++)
        {
            int link = chosen[i];
            if (network.Links[link].IsClosed)
                continue;
            int[] road =
                space.BothDirections && Opposite(link) is { } opposite
                    ? [Math.Min(link, opposite), Math.Max(link, opposite)]
                    : [link];

            // An opposite link is damaged like this one, unless it has a row of its own.
            foreach (int member in _links[road[0]] is null ? road : [link])
                _damaged[member] = network.Links[member].Capacity * (space.Kept?[i] ?? space.KeptByDefault);
            _links[road[0]] = road;
            _costs[road[0]] += space.Costs?[i] ?? (space.Chosen is null && link != road[0] ? 0 : 1);
        }

        All = [.. Enumerable.Range(0, count).Where(link => _links[link] is not null && Affords(_costs[link]))];
    }

    /// <summary>The targets that the budget can pay for, ascending.</summary>
    public int[] All { get; }

    public bool HasBudget => double.IsFinite(_budget);

    public int[] LinksOf(int target) => _links[target]!;

    public double CostOf(int target) => _costs[target];

    public double CostOf(Closure closure) => closure.Links.Sum(CostOf);

    public bool Affords(double cost) => cost <= _budget;

    /// <summary>A link's capacity once its target is closed; its full capacity if it has none.</summary>
    public double DamagedCapacity(int link) => _damaged[link];

    /// <summary>The most targets that one closure can hold.</summary>
    public int MostClosed(int limit)
    {
        double spent = 0;
        return All.Select(CostOf).Order().Take(limit).TakeWhile(cost => Affords(spent += cost)).Count();
    }

    /// <summary>The closure with every link of its targets, as results give it.</summary>
    public Closure Expand(Closure closure) => new([.. closure.Links.SelectMany(LinksOf).Order()]);

    public ClosureOutcome Expand(ClosureOutcome outcome) => outcome with { Closure = Expand(outcome.Closure) };

    public CutSet Expand(CutSet cutSet) => cutSet with { Closure = Expand(cutSet.Closure) };

    /// <summary>Fills <paramref name="capacities"/> with those of every link under the closure, and returns it.</summary>
    public double[] CapacitiesUnder(Closure closure, double[]? capacities = null)
    {
        capacities ??= new double[_damaged.Length];
        for (int link = 0; link < capacities.Length; link++)
            capacities[link] = _network.Links[link].Capacity;
        foreach (int target in closure.Links)
        {
            foreach (int link in LinksOf(target))
                capacities[link] = _damaged[link];
        }

        return capacities;
    }

    // Among parallel open links, the k-th one way is opposite the k-th the other way.
    private int? Opposite(int link)
    {
        (int from, int to) = (_network.Links[link].From, _network.Links[link].To);
        IEnumerable<int> Open(int tail, int head) =>
            _network.LinksBetween(tail, head).Where(other => !_network.Links[other].IsClosed);
        return from == to
            ? null
            : Open(to, from)
                .Skip(Open(from, to).Count(other => other < link))
                .Select(other => (int?)other)
                .FirstOrDefault();
    }
}
