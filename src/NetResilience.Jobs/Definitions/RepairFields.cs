using NetResilience.Analyses.Restoration;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;

namespace NetResilience.Jobs.Definitions;

/// <summary>The fields behind <see cref="RepairRules"/>, which <c>restore</c> and <c>restore-sweep</c> share.</summary>
internal static class RepairFields
{
    public static readonly JobField<string?> Repairs = Field.File(
        "repairs",
        "A table of links, each with an option, its cost, its capacity_added and, if known, its duration."
    ) with
    {
        IsRequired = true,
    };
    public static readonly JobField<double[]?> Budget = Field.NumberList(
        "budget",
        "B,B",
        "The most that a plan may cost; each of several budgets gets its own Pareto front.",
        "numbers from 0 to 1e15",
        budget => budget is >= 0 and <= 1e15
    );
    public static readonly JobField<double?> Elasticity = SharedFields.Elasticity(
        "How demand falls as trips get slower than in the undamaged network; 0 is fixed demand. Default: -1."
    );

    /// <summary>An analysis's <paramref name="own"/> options, with the shared rules filled in.</summary>
    public static T Read<T>(JobInputs job, T own)
        where T : RepairRules
    {
        RepairRules rules = (RepairRules)own with
        {
            Budgets = job.Get(Budget) ?? [],
            Elasticity = job.Get(Elasticity) ?? own.Elasticity,
            Gap = job.Gap,
            UnservedCost = job.UnservedCost,
        };
        return (T)rules;
    }
}
