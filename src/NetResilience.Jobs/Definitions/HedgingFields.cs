using NetResilience.Analyses.Protection;
using NetResilience.Jobs.Fields;

namespace NetResilience.Jobs.Definitions;

/// <summary>The fields that steer progressive hedging.</summary>
internal static class HedgingFields
{
    private static readonly JobField<double?> Rho = Field.Positive(
        "rho",
        "RHO",
        "Fixes the penalty of hedging. Default: chosen and adapted for each link."
    );
    private static readonly JobField<double?> Tolerance = Field.Number(
        "tolerance",
        "G",
        "Hedging ends when g(k) and the plan's movement are below this. Default: 1e-3, or 1e-6 for the capped model.",
        "above 0 and below 1",
        tolerance => tolerance is > 0 and < 1
    );
    private static readonly JobField<int?> MaxRounds = Field.Count(
        "max-rounds",
        "The most rounds of hedging. Default: 300."
    );

    public static JobField[] All => [Rho, Tolerance, MaxRounds];

    public static ProtectionOptions Read(FieldValues job, ProtectionOptions options) =>
        options with
        {
            Rho = job.Get(Rho),
            Tolerance = job.Get(Tolerance),
            MaxRounds = job.Get(MaxRounds) ?? options.MaxRounds,
        };
}
