using System.CommandLine;
using NetResilience.Analyses.Restoration;
using NetResilience.Cli.Jobs;
using NetResilience.Formats.Tables;
using NetResilience.Networks;

namespace NetResilience.Cli.Commands;

/// <summary>The options behind <see cref="RepairRules"/>, which <c>restore</c> and <c>restore-sweep</c> share.</summary>
internal sealed class RepairOptions
{
    private readonly Option<double?> _elasticity = OptionOf.Elasticity(
        "How demand falls as trips get slower than in the undamaged network; 0 is fixed demand. Default: -1."
    );

    public FileOption Repairs { get; } =
        new(
            "--repairs",
            "A table of links, each with an option, its cost, its capacity_added and, if known, its duration."
        )
        {
            Required = true,
        };

    public Option<double[]> Budget { get; } =
        ListOption.OfNumbers(
            "--budget",
            "B,B",
            "The most that a plan may cost; each of several budgets gets its own front.",
            "numbers from 0 to 1e15",
            budget => budget is >= 0 and <= 1e15
        );

    public Option[] All => [Repairs, Budget, _elasticity];

    public IReadOnlyList<RepairOption> ReadRepairs(ParseResult parsed, JobInputs inputs) =>
        RepairTable.Read(parsed.GetRequiredValue(Repairs)!, inputs.Model.Network, inputs.Log);

    /// <summary>Fills the shared rules in.</summary>
    public T Read<T>(ParseResult parsed, JobInputs inputs, T own)
        where T : RepairRules =>
        (T)(
            (RepairRules)own with
            {
                Budgets = parsed.GetValue(Budget) ?? [],
                Elasticity = parsed.GetValue(_elasticity) ?? own.Elasticity,
                Gap = inputs.Gap,
                UnservedCost = inputs.UnservedCost,
            }
        );
}
