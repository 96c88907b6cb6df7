using System.CommandLine;
using NetResilience.Analyses.Interdiction;
using NetResilience.Formats.Tables;
using NetResilience.Reports.Sections;

namespace NetResilience.Cli.Commands;

internal sealed class InterdictCommand : AnalysisCommand
{
    private readonly Option<int?> _closures = OptionOf.Count("--closures", "The most links that may be closed. Default: 1.", helpName: "R");
    private readonly Option<InterdictionMethod?> _method = OptionOf.Choice<InterdictionMethod>("--method", "How to search. Default: grasp.");
    private readonly FileOption _candidates = new("--candidates", "A table of the links that may be closed. Default: all.");
    private readonly Option<int?> _starts = OptionOf.Count("--starts", "Starts of grasp or greedy. Default: as in Starita and Scaparra (2020).");
    private readonly Option<int?> _keep = OptionOf.Count("--keep", "How many closures and cut sets to list. Default: 10.", most: 10_000);

    public InterdictCommand()
        : base("interdict", "Finds the links whose closure raises total travel time most.", "grid-6 --closures 3") =>
        Declare(_closures, _method, _candidates, _starts, _keep);

    protected override PreparedAnalysis Prepare(ParseResult parsed, JobInputs inputs)
    {
        var options = new InterdictionOptions(parsed.GetValue(_closures) ?? 1)
        {
            Method = parsed.GetValue(_method) ?? InterdictionMethod.Grasp,
            Candidates = parsed.GetValue(_candidates) is { } path ? CandidateTable.Read(path, inputs.Model.Network, inputs.Log) : null,
            Starts = parsed.GetValue(_starts),
            Seed = inputs.Seed,
            Gap = inputs.Gap,
            UnservedCost = inputs.UnservedCost,
        };
        if (parsed.GetValue(_keep) is { } keep)
            options = options with { Keep = keep };
        bool isRandom = options.Method != InterdictionMethod.Enumerate;
        if (!isRandom)
            parsed.Refuse(_starts, "to --method enumerate");
        return new PreparedAnalysis(async context => InterdictionReport.Of(inputs.Model, options, await InterdictionAnalysis.RunAsync(inputs.Model, options, context)))
        {
            UsesSeed = isRandom,
        };
    }
}
