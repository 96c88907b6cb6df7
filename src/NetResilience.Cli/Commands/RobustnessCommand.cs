using System.CommandLine;
using NetResilience.Analyses.Robustness;
using NetResilience.Cli.Jobs;
using NetResilience.Reports.Sections;

namespace NetResilience.Cli.Commands;

internal sealed class RobustnessCommand : AnalysisCommand
{
    private readonly Option<double[]> _retentions = ListOption.OfNumbers(
        "--retention",
        "0.9,0.8",
        "The shares of capacity that every link keeps. Default: 0.9 down to 0.1.",
        "numbers from 0.001 to 1",
        share => share is >= 0.001 and <= 1
    );
    private readonly Option<double[]> _powers = ListOption.OfNumbers(
        "--power",
        "1,2,4",
        "Powers that replace those of every link in turn. Default: the network's own.",
        "numbers from 0 to 20",
        power => power is >= 0 and <= 20
    );

    public RobustnessCommand()
        : base(
            "robustness",
            "Shows how total cost grows as every link loses capacity.",
            "nguyen-dupuis --power 1,2,4"
        ) => Declare(_retentions, _powers);

    protected override PreparedAnalysis Prepare(ParseResult parsed, JobInputs inputs)
    {
        var options = new RobustnessOptions
        {
            Powers = parsed.ListOf(_powers),
            Gap = inputs.Gap,
            UnservedCost = inputs.UnservedCost,
        };
        if (parsed.ListOf(_retentions) is { } retentions)
            options = options with { Retentions = retentions };
        return new PreparedAnalysis(async context =>
            RobustnessReport.Of(await RobustnessAnalysis.RunAsync(inputs.Model, options, context))
        );
    }
}
