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
        if (
            _options
                .SelectMany(options => options)
                .FirstOrDefault(repair => !(repair.Cost >= 0 && repair.CapacityAdded >= 0) || repair.Duration < 0) is
            { } faulty
        )
        {
            throw new InputException(
                $"option {faulty.Name} of link {network.Links[faulty.Link].Id} has a negative cost, capacity or duration"
            );
        }

        double Snapped(int link, double capacity) =>
            network.Links[link].Capacity is var whole && Math.Abs(capacity - whole) <= Rounding * whole
                ? whole
                : capacity;
        Space = new RepairSpace(
            [.. sites.Select(site => site.Link)],
            [
                .. sites.Zip(_options, (site, options) =>
                    options
                        .Select(repair => repair.CapacityAdded)
                        .Prepend(0)
                        .Select(added => Snapped(site.Link, site.CapacityLeft + added))
                        .ToArray()
                ),
            ],
            [.. _options.Select(options => options.Select(repair => repair.Cost).Prepend(0).ToArray())]
        );
    }

    public RepairSpace Space { get; }

    public RepairOption Option(int site, int level) => _options[site][level - 1];

    public RepairPlan Describe(SolvedPlan solved) =>
        new(
            [
                .. Enumerable
                    .Range(0, _options.Length)
                    .Where(site => solved.Plan.Levels[site] > 0)
                    .Select(site => Option(site, solved.Plan.Levels[site])),
            ],
            solved.Cost,
            solved.Outcome
        );

    public Plan PlanOf(IReadOnlyCollection<RepairOption> repairs)
    {
        var plan = new Plan([.. _options.Select(options => Array.FindIndex(options, repairs.Contains) + 1)]);
        return plan.Levels.Count(level => level > 0) == repairs.Count
            ? plan
            : throw new InputException("a plan takes at most one of the listed repairs for each damaged link");
    }
}
