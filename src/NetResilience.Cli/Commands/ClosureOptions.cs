using System.CommandLine;
using NetResilience.Analyses.Interdiction;
using NetResilience.Cli.Jobs;
using NetResilience.Formats.Tables;
using NetResilience.Networks;

namespace NetResilience.Cli.Commands;

/// <summary>The options behind <see cref="ClosureRules"/>, which <c>interdict</c> and <c>fortify</c> share.</summary>
internal sealed class ClosureOptions
{
    private readonly Option<int?> _closures = OptionOf.Count(
        "--closures",
        "The most links that may be closed. Default: 1, or as many as --budget pays for.",
        helpName: "R"
    );
    private readonly FileOption _candidates = new(
        "--candidates",
        "A table of the links that may be closed, with cost and capacity_kept if wanted. Default: all."
    );
    private readonly Option<bool> _bothDirections = new("--both-directions")
    {
        Description = "Takes a link and its opposite as one road.",
    };
    private readonly Option<double?> _capacityKept = OptionOf.ShareBelowOne(
        "--capacity-kept",
        "SHARE",
        "The share of its capacity that a closed link keeps. Default: 0."
    );
    private readonly Option<double?> _budget = OptionOf.NonNegative(
        "--budget",
        "B",
        "The most that the closed links may cost, by the cost column of --candidates."
    );
    private readonly Option<int?> _keep = OptionOf.Count(
        "--keep",
        "How many closures and cut sets to list. Default: 10.",
        most: 10_000
    );

    public Option<int?> Starts { get; } =
        OptionOf.Count("--starts", "Starts of each heuristic search. Default: as in Starita and Scaparra (2020).");

    public Option[] All => [_closures, _candidates, _bothDirections, _capacityKept, _budget, Starts, _keep];

    /// <summary>Fills the shared rules in.</summary>
    public T Read<T>(ParseResult parsed, JobInputs inputs, T own)
        where T : ClosureRules
    {
        double? budget = parsed.GetValue(_budget);
        IReadOnlyList<CandidateRow>? rows = parsed.GetValue(_candidates) is { } path
            ? CandidateTable.ReadClosures(path, inputs.Model.Network, inputs.Log, withCosts: budget is not null)
            : null;
        if (rows is null)
            parsed.Refuse(_budget, "without costs; give them in the cost column of --candidates");
        else if (rows.All(row => row.CapacityKept is not null))
            parsed.Refuse(_capacityKept, "here: every candidate has its own capacity_kept");
        if (budget is not null && rows!.All(row => row.Cost > budget))
            throw new InputException("--budget is below the cost of every candidate");
        return (T)(
            (ClosureRules)own with
            {
                Closures = parsed.GetValue(_closures) ?? (budget is null ? 1 : rows!.Count),
                Candidates = rows?.Select(row => new Candidate(row.Link, row.Cost ?? 1, row.CapacityKept)).ToArray(),
                BothDirections = parsed.GetValue(_bothDirections),
                CapacityKept = parsed.GetValue(_capacityKept) ?? 0,
                Budget = budget,
                Starts = parsed.GetValue(Starts),
                Keep = parsed.GetValue(_keep) ?? own.Keep,
                Seed = inputs.Seed,
                Gap = inputs.Gap,
                UnservedCost = inputs.UnservedCost,
            }
        );
    }
}
