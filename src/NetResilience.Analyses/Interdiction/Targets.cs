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
    private readonly Roads? _roads;

    public Targets(Network network, SearchSpace space)
    {
        int count = network.Links.Length;
        _network = network;
        _links = new int[count][];
        _costs = new double[count];
        _damaged = network.Capacities();
        _budget = BudgetLimit.Of(space.Budget);
        _roads = space.BothDirections ? new Roads(network, link => TermsOf(space, link)) : null;
        int[] chosen = space.Chosen ?? [.. Enumerable.Range(0, count)];
        for (int i = 0; i < chosen.Length; i++)
        {
            int link = chosen[i];
            if (network.Links[link].IsClosed || (space.Chosen is null && network.Links[link].IsZoneAccess))
                continue;
            int[] road = _roads?.RoadOf(link) ?? [link];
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

    /// <summary>The links of the targets that could have been paired into roads in more than one way.</summary>
    public IEnumerable<int> AmbiguousLinks() => _roads is null ? [] : All.SelectMany(LinksOf).Where(_roads.IsAmbiguous);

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

    /// <summary>A lower bound on the number of affordable closures of at most this size.</summary>
    public double CountClosures(int size)
    {
        // If the dearest few of the cheapest targets fit the budget, so does any choice of as many among them.
        double[] costs = [.. All.Select(CostOf).Order()];
        double most = 0;
        for (int few = 1; few <= Math.Min(size, costs.Length) && double.IsFinite(most); few++)
        {
            int cheapest = few;
            double dearest = costs.Take(few).Sum();
            if (!Affords(dearest))
                break;

            for (; cheapest < costs.Length && Affords(dearest + costs[cheapest] - costs[cheapest - few]); cheapest++)
                dearest += costs[cheapest] - costs[cheapest - few];
            most = Math.Max(most, Subsets.Count(cheapest, few));
        }

        return most;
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

    // A link's row among the candidates.
    private static double[] TermsOf(SearchSpace space, int link)
    {
        int row = Array.BinarySearch(space.Chosen ?? [], link);
        return row < 0 ? [0, 0, 0] : [1, space.Costs?[row] ?? 1, space.Kept?[row] ?? space.KeptByDefault];
    }
}
