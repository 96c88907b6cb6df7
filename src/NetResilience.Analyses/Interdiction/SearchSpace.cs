using MemoryPack;

namespace NetResilience.Analyses.Interdiction;

/// <summary>What every task of one search has in common. <see cref="Targets"/> is its working form.</summary>
/// <param name="Keep">The length of the lists of incumbents.</param>
/// <param name="Chosen">The links that may be closed, ascending; null for all open links.</param>
/// <param name="Costs">Of the chosen links; null if each costs 1.</param>
/// <param name="Kept">
/// The share of capacity that each chosen link keeps; null if all keep <paramref name="KeptByDefault"/>.
/// </param>
[MemoryPackable]
internal sealed partial record SearchSpace(
    SolveSettings Settings,
    int Keep,
    int[]? Chosen,
    double[]? Costs = null,
    double[]? Kept = null,
    double KeptByDefault = 0,
    bool BothDirections = false,
    double Budget = double.PositiveInfinity
)
{
    /// <exception cref="ArgumentException">A rule is out of its range.</exception>
    public static SearchSpace Of(ClosureRules rules)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rules.Closures);
        ArgumentOutOfRangeException.ThrowIfLessThan(rules.Keep, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(rules.Starts ?? 1, 1);
        Candidate[] listed = [.. (rules.Candidates ?? []).OrderBy(candidate => candidate.Link)];
        double[] costs = [.. listed.Select(candidate => candidate.Cost)];
        double[] kept = [.. listed.Select(candidate => candidate.CapacityKept ?? rules.CapacityKept)];
        if (listed.DistinctBy(candidate => candidate.Link).Count() < listed.Length)
            throw new ArgumentException("A link is a candidate twice.", nameof(rules));
        if (!kept.Append(rules.CapacityKept).All(share => share is >= 0 and < 1))
            throw new ArgumentException("The capacity kept must be at least 0 and below 1.", nameof(rules));
        if (!costs.Append(rules.Budget ?? 0).All(cost => cost >= 0 && double.IsFinite(cost)))
            throw new ArgumentException("Costs and the budget must be finite and not negative.", nameof(rules));
        return new SearchSpace(
            SolveSettings.Of(rules.Gap, rules.UnservedCost),
            rules.Keep,
            rules.Candidates is null ? null : [.. listed.Select(candidate => candidate.Link)],
            costs.All(cost => cost == 1) ? null : costs,
            kept.All(share => share == rules.CapacityKept) ? null : kept,
            rules.CapacityKept,
            rules.BothDirections,
            rules.Budget ?? double.PositiveInfinity
        );
    }
}
