using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <summary>Translates between a user's repairs and the levels that searches work on.</summary>
internal sealed class RepairProblem
{
    // A third of a capacity plus two thirds of it must give that very capacity.
    private const double Rounding = 1e-9;

    private readonly RepairOption[][] _options;

    public RepairProblem(Network network, IEnumerable<LinkDamage> damage, IEnumerable<RepairOption> repairs)
    {
        LinkDamage[] sites = [.. damage.OrderBy(site => site.Link)];
        if (sites.DistinctBy(site => site.Link).Count() < sites.Length)
            throw new InputException("a link is damaged twice");
        ILookup<int, RepairOption> byLink = repairs.ToLookup(repair => repair.Link);
        _options = [.. sites.Select(site => byLink[site.Link].OrderBy(repair => repair.CapacityAdded).ToArray())];
        RepairOption? faulty = _options.SelectMany(options => options).FirstOrDefault(IsFaulty);
        if (faulty is not null)
        {
            string link = network.Links[faulty.Link].Id;
            throw new InputException($"option {faulty.Name} of link {link} has a negative cost, capacity or duration");
        }

        Space = new RepairSpace(
            [.. sites.Select(site => site.Link)],
            [.. sites.Zip(_options, (site, options) => LevelCapacities(network, site, options))],
            [.. _options.Select(options => options.Select(repair => repair.Cost).Prepend(0).ToArray())]
        );
    }

    public RepairSpace Space { get; }

    public RepairOption Option(int site, int level) => _options[site][level - 1];

    public RepairPlan Describe(SolvedPlan solved)
    {
        int[] levels = solved.Plan.Levels;
        IEnumerable<int> repaired = Enumerable.Range(0, _options.Length).Where(site => levels[site] > 0);
        return new RepairPlan([.. repaired.Select(site => Option(site, levels[site]))], solved.Cost, solved.Outcome);
    }

    public Plan PlanOf(IReadOnlyCollection<RepairOption> repairs)
    {
        var plan = new Plan([.. _options.Select(options => Array.FindIndex(options, repairs.Contains) + 1)]);
        if (plan.Levels.Count(level => level > 0) != repairs.Count)
            throw new InputException("a plan takes at most one of the listed repairs for each damaged link");
        return plan;
    }

    private static bool IsFaulty(RepairOption repair) =>
        !(repair.Cost >= 0 && repair.CapacityAdded >= 0) || repair.Duration < 0;

    private static double[] LevelCapacities(Network network, LinkDamage site, RepairOption[] options)
    {
        double full = network.Links[site.Link].Capacity;
        double Snapped(double capacity) => Math.Abs(capacity - full) <= Rounding * full ? full : capacity;
        IEnumerable<double> additions = options.Select(repair => repair.CapacityAdded).Prepend(0);
        return [.. additions.Select(added => Snapped(site.CapacityLeft + added))];
    }
}
