using System.CommandLine;
using NetResilience.Analyses.Interdiction;
using NetResilience.Cli.Jobs;
using NetResilience.Reports.Sections;

namespace NetResilience.Cli.Commands;

internal sealed class InterdictCommand : AnalysisCommand
{
    private readonly ClosureOptions _rules = new();
    private readonly Option<InterdictionMethod?> _method = OptionOf.Choice<InterdictionMethod>(
        "--method",
        "How to search; exact and enumerate prove the answer. Default: grasp."
    );
    private readonly Option<bool> _noComparison = new("--no-comparison")
    {
        Description = "Skips the comparison with the top-ranked links, which solves an equilibrium a candidate.",
    };

    public InterdictCommand()
        : base("interdict", "Finds the links whose closure raises total travel time most.", "grid-6 --closures 3") =>
        Declare([_method, .. _rules.All, _noComparison]);

    protected override PreparedAnalysis Prepare(ParseResult parsed, JobInputs inputs)
    {
        InterdictionOptions options = _rules.Read(
            parsed,
            inputs,
            new InterdictionOptions(Closures: 1)
            {
                Method = parsed.GetValue(_method) ?? InterdictionMethod.Grasp,
                CompareWithRankings = !parsed.GetValue(_noComparison),
            }
        );
        bool isRandom = options.Method != InterdictionMethod.Enumerate;
        if (!isRandom)
            parsed.Refuse(_rules.Starts, "to --method enumerate");
        return new PreparedAnalysis(async context =>
            InterdictionReport.Of(
                inputs.Model,
                options,
                await InterdictionAnalysis.RunAsync(inputs.Model, options, context)
            )
        )
        {
            UsesSeed = isRandom,
        };
    }
}
