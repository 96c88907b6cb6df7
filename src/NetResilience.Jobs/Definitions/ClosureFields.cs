using NetResilience.Analyses.Interdiction;
using NetResilience.Formats.Tables;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;

namespace NetResilience.Jobs.Definitions;

/// <summary>The fields behind <see cref="ClosureRules"/>, which <c>interdict</c> and <c>fortify</c> share.</summary>
internal static class ClosureFields
{
    public static readonly JobField<int?> Starts = Field.Count(
        "starts",
        "Starts of each heuristic search. Default: as in Starita and Scaparra (2020)."
    );

    private static readonly JobField<int?> Closures = Field.Count(
        "closures",
        "The most links that may be closed. Default: 1, or as many as `budget` pays for.",
        placeholder: "R"
    );
    private static readonly JobField<string?> Candidates = Field.File(
        "candidates",
        "A table of the links that may be closed, with cost and capacity_kept if wanted. Default: all."
    );
    private static readonly JobField<bool> BothDirections = Field.Flag(
        "both-directions",
        "Takes a link and its opposite as one road."
    );
    private static readonly JobField<double?> CapacityKept = Field.ShareBelowOne(
        "capacity-kept",
        "SHARE",
        "The share of its capacity that a closed link keeps. Default: 0."
    );
    private static readonly JobField<double?> Budget = Field.NonNegative(
        "budget",
        "B",
        "The most that the closed links may cost, by the cost column of `candidates`."
    );
    private static readonly JobField<int?> Keep = Field.Count(
        "keep",
        "How many closures and cut sets to list. Default: 10.",
        most: 10_000
    );

    private static readonly JobField<double?> CutOffCost = Field.NonNegative(
        "cut-off-cost",
        "C",
        "The price of a trip that has no route, in units of time. With it, closures that cut trips off are "
            + "searched too."
    );

    public static JobField[] All =>
        [Closures, Candidates, BothDirections, CapacityKept, CutOffCost, Budget, Starts, Keep];

    /// <summary>An analysis's <paramref name="own"/> options, with the shared rules filled in.</summary>
    public static T Read<T>(JobInputs job, Network network, T own)
        where T : ClosureRules
    {
        if (job.UnservedCost is not null)
            job.Refuse(CutOffCost, "together with `unserved-cost`, which prices trips without a route too");

        double? budget = job.Get(Budget);
        IReadOnlyList<CandidateRow>? rows = ReadCandidates(job, network, budget);
        ClosureRules rules = (ClosureRules)own with
        {
            Closures = job.Get(Closures) ?? (budget is null ? 1 : rows!.Count),
            Candidates = rows?.Select(row => new Candidate(row.Link, row.Cost ?? 1, row.CapacityKept)).ToArray(),
            BothDirections = job.Get(BothDirections),
            CapacityKept = job.Get(CapacityKept) ?? 0,
            Budget = budget,
            Starts = job.Get(Starts),
            Keep = job.Get(Keep) ?? own.Keep,
            Seed = job.Seed,
            Gap = job.Gap,
            UnservedCost = job.UnservedCost,
            CutOffCost = job.Get(CutOffCost),
        };
        return (T)rules;
    }

    private static IReadOnlyList<CandidateRow>? ReadCandidates(JobInputs job, Network network, double? budget)
    {
        if (job.Get(Candidates) is not { } path)
        {
            job.Refuse(Budget, "without costs; give them in the cost column of `candidates`");
            return null;
        }

        IReadOnlyList<CandidateRow> rows = CandidateTable.ReadClosures(
            path,
            network,
            job.Log,
            withCosts: budget is not null
        );
        if (rows.All(row => row.CapacityKept is not null))
            job.Refuse(CapacityKept, "here: every candidate has its own capacity_kept");
        if (budget is not null && rows.All(row => row.Cost > budget))
            throw new InputException(FieldText.Marked("`budget` is below the cost of every candidate"));
        return rows;
    }
}
