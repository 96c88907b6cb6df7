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
        _network = network;
        _links = new int[count][];
        _costs = new double[count];
        _damaged = network.Capacities();
        _budget = BudgetLimit.Of(space.Budget);
        int[] chosen = space.Chosen ?? [.. Enumerable.Range(0, count)];
        for (int i = 0; i < chosen.Length; i++)
        {
            int link = chosen[i];
            if (network.Links[link].IsClosed)
                continue;
            int[] road = space.BothDirections ? RoadOf(link) : [link];
            int target = road[0];

            // An opposite link is damaged like this one, unless it has a row of its own.
            int[] damaged = _links[target] is null ? road : [link];
            foreach (int member in damaged)
                _damaged[member] = network.Links[member].Capacity * (space.Kept?[i] ?? space.KeptByDefault);
            _links[target] = road;

            // Without a list of candidates a road costs 1, not 1 for each direction.
            double defaultCost = space.Chosen is null && link != target ? 0 : 1;
            _costs[target] += space.Costs?[i] ?? defaultCost;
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
        int count = 0;
        foreach (double cost in All.Select(CostOf).Order().Take(limit))
        {
            spent += cost;
            if (!Affords(spent))
                break;
            count++;
        }

        return count;
    }

    /// <summary>The closure with every link of its targets, as results give it.</summary>
    public Closure Expand(Closure closure) => new([.. closure.Links.SelectMany(LinksOf).Order()]);

    public ClosureOutcome Expand(ClosureOutcome outcome) => outcome with { Closure = Expand(outcome.Closure) };

    public CutSet Expand(CutSet cutSet) => cutSet with { Closure = Expand(cutSet.Closure) };

    /// <summary>
    /// Fills <paramref name="capacities"/> with those of every link under the closure, and returns it.
    /// </summary>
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

    // The link and its opposite, ascending. Among parallel open links, the k-th one way is opposite the k-th the other.
    private int[] RoadOf(int link)
    {
        int from = _network.Links[link].From;
        int to = _network.Links[link].To;
        if (from == to)
            return [link];
        int rank = OpenLinksBetween(from, to).Count(other => other < link);
        int[] opposites = [.. OpenLinksBetween(to, from)];
        if (rank >= opposites.Length)
            return [link];
        return [Math.Min(link, opposites[rank]), Math.Max(link, opposites[rank])];
    }

    private IEnumerable<int> OpenLinksBetween(int from, int to) =>
        _network.LinksBetween(from, to).Where(link => !_network.Links[link].IsClosed);
}
