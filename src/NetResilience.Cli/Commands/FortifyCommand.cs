using System.CommandLine;
using NetResilience.Analyses.Fortification;
using NetResilience.Cli.Jobs;
using NetResilience.Reports.Sections;

namespace NetResilience.Cli.Commands;

internal sealed class FortifyCommand : AnalysisCommand
{
    private readonly ClosureOptions _rules = new();
    private readonly Option<int?> _protect = OptionOf.Count(
        "--protect",
        "The most links that may be protected. Default: 1.",
        most: 1000,
        helpName: "Q"
    );
    private readonly Option<FortificationMethod?> _method = OptionOf.Choice<FortificationMethod>(
        "--method",
        "How to choose them: exact proves the plan, grasp suits large networks, the rest are simple policies. Default: exact."
    );

    public FortifyCommand()
        : base(
            "fortify",
            "Chooses the links to protect so that the worst closure of the others does least harm.",
            "grid-5 --closures 2 --protect 4"
        ) => Declare([_protect, _method, .. _rules.All]);

    protected override PreparedAnalysis Prepare(ParseResult parsed, JobInputs inputs)
    {
        FortificationOptions options = _rules.Read(
            parsed,
            inputs,
            new FortificationOptions(Closures: 1, parsed.GetValue(_protect) ?? 1)
            {
                Method = parsed.GetValue(_method) ?? FortificationMethod.Exact,
            }
        );
        return new PreparedAnalysis(async context =>
            FortificationReport.Of(
                inputs.Model,
                options,
                await FortificationAnalysis.RunAsync(inputs.Model, options, context)
            )
        )
        {
            UsesSeed = true,
        };
    }
}
