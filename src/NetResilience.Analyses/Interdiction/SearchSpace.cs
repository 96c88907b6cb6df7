using System.Security.Cryptography;
using MemoryPack;
using NetResilience.Assignment;

namespace NetResilience.Analyses.Interdiction;

/// <summary>What every task of one search has in common. <see cref="Targets"/> is its working form.</summary>
/// <param name="Keep">The length of the lists of incumbents.</param>
/// <param name="Chosen">The links that may be closed, ascending; null for all open links.</param>
/// <param name="Costs">Of the chosen links; null if each costs 1.</param>
/// <param name="Kept">
/// The share of capacity that each chosen link keeps; null if all keep <paramref name="KeptByDefault"/>.
/// </param>
[MemoryPackable(GenerateType.NoGenerate)]
internal sealed partial record SearchSpace(
    SolveSettings Settings,
    int Keep,
    int[]? Chosen,
    double[]? Costs = null,
    double[]? Kept = null,
    double KeptByDefault = 0,
    bool BothDirections = false,
    double Budget = double.PositiveInfinity
) : IMemoryPackFormatterRegister
{
    /// <summary>The price of a trip that has no route; null if it has none of its own.</summary>
    public double? CutOffCost { get; init; }

    /// <summary>
    /// True if the tasks answer otherwise than in release 0.1.0, whose journals must then not answer them.
    /// </summary>
    public bool IsRevised { get; init; }

    /// <summary>False if closures that cut trips off are left out of the search.</summary>
    public bool PricesCutSets => Settings.PricesUnservedTrips || CutOffCost is not null;

    public static void RegisterFormatter() => MemoryPackFormatterProvider.Register(new SearchSpaceFormatter());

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
        if (rules.CutOffCost is { } price && !(price >= 0 && double.IsFinite(price) && rules.UnservedCost is null))
        {
            throw new ArgumentException(
                "A cut-off cost must be finite and not negative, and excludes an unserved cost.",
                nameof(rules)
            );
        }

        return new SearchSpace(
            SolveSettings.Of(rules.Gap, rules.UnservedCost),
            rules.Keep,
            rules.Candidates is null ? null : [.. listed.Select(candidate => candidate.Link)],
            costs.All(cost => cost == 1) ? null : costs,
            kept.All(share => share == rules.CapacityKept) ? null : kept,
            rules.CapacityKept,
            rules.BothDirections,
            rules.Budget ?? double.PositiveInfinity
        )
        {
            CutOffCost = rules.CutOffCost,
            IsRevised = rules.BothDirections || rules.UnservedCost is not null || rules.CutOffCost is not null,
        };
    }

    /// <summary>Equal for equal spaces, whatever the length of their lists.</summary>
    public string Digest() =>
        Convert.ToHexString(SHA256.HashData(MemoryPackSerializer.Serialize(this with { Keep = 1 })));

    /// <summary>What the search maximises: travel time, plus the price of the trips that are not made.</summary>
    public double Value(in SolveSummary summary) => Settings.Value(summary) + (CutOffCost ?? 0) * summary.CutOffDemand;
}
