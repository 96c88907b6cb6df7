using System.CommandLine;
using NetResilience.Analyses.Protection;

namespace NetResilience.Cli.Commands;

/// <summary>The options that steer progressive hedging.</summary>
internal sealed class HedgingOptions
{
    private readonly Option<double?> _rho = OptionOf.Positive(
        "--rho",
        "RHO",
        "Fixes the penalty of hedging. Default: chosen and adapted for each link."
    );
    private readonly Option<double?> _tolerance = OptionOf.Number(
        "--tolerance",
        "G",
        "Hedging ends when g(k) and the plan's movement are below this. Default: 1e-3, or 1e-6 for the capped model.",
        "above 0 and below 1",
        g => g is > 0 and < 1
    );
    private readonly Option<int?> _maxRounds = OptionOf.Count(
        "--max-rounds",
        "The most rounds of hedging. Default: 300."
    );

    public Option[] All => [_rho, _tolerance, _maxRounds];

    public ProtectionOptions Read(ParseResult parsed, ProtectionOptions options) =>
        options with
        {
            Rho = parsed.GetValue(_rho),
            Tolerance = parsed.GetValue(_tolerance),
            MaxRounds = parsed.GetValue(_maxRounds) ?? options.MaxRounds,
        };
}
