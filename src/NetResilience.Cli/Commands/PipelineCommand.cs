using System.CommandLine;
using NetResilience.Analyses.Calibration;
using NetResilience.Analyses.Protection;
using NetResilience.Cli.Jobs;
using NetResilience.Formats.Tables;
using NetResilience.Networks;
using NetResilience.Networks.Generators;
using NetResilience.Reports.Sections;

namespace NetResilience.Cli.Commands;

internal sealed class PipelineCommand : AnalysisCommand
{
    private readonly Option<int?> _trials = OptionOf.Count(
        "--trials",
        "How many sets of costs are drawn. Default: 10.",
        most: 100_000
    );
    private readonly Option<(double Low, double High)?> _times = LearningOptions.Range(
        "--free-flow-times",
        $"Draws those too. Default: 2,10 for {ProtectionNetworks.GridName} and {ProtectionNetworks.NguyenDupuisName}; other networks keep their own."
    );
    private readonly FileOption _scenarios = new(
        "--scenarios",
        "The table of scenarios. Default: every second road fails alone."
    );
    private readonly Option<double?> _budget = OptionOf.NonNegative(
        "--budget",
        "B",
        "How many links could be protected fully. Default: 6."
    );
    private readonly Option<RecourseModel?> _model = OptionOf.Choice<RecourseModel>(
        "--model",
        "As for netres protect. Default: capped."
    );
    private readonly LearningOptions _learning = new(
        "2,10 for linear costs and 0.1,0.2 for BPR. The original costs are drawn from it"
    );
    private readonly HedgingOptions _hedging = new();

    public PipelineCommand()
        : base(
            "pipeline",
            "Draws costs, learns them back from their flows, and compares the protection under original, learnt and uniform costs.",
            $"{ProtectionNetworks.GridName} --cost linear"
        ) => Declare([_trials, .. _learning.All, _times, _scenarios, _budget, _model, .. _hedging.All]);

    protected override PreparedAnalysis Prepare(ParseResult parsed, JobInputs inputs)
    {
        Network network = inputs.Model.Network;
        CostForm form = parsed.GetValue(_learning.Cost) ?? CostForms.Of(network);
        (double lowest, double highest) = parsed.GetValue(_learning.Bounds)
            ?? (form == CostForm.Linear ? (2, 10) : (0.1, 0.2));
        IReadOnlyList<Scenario> scenarios = parsed.GetValue(_scenarios) is { } path
            ? ScenarioTable.Read(path, network, inputs.Log)
            : PipelineAnalysis.EverySecondRoad(network);
        ProtectionOptions protection = _hedging.Read(
            parsed,
            new ProtectionOptions(scenarios, parsed.GetValue(_budget) ?? 6)
            {
                Model = parsed.GetValue(_model) ?? RecourseModel.Capped,
                Gap = inputs.Gap,
                UnservedCost = inputs.UnservedCost,
            }
        );
        bool isPapers =
            parsed.GetValue<string>("NET")
                is (ProtectionNetworks.GridName or ProtectionNetworks.NguyenDupuisName)
                    and string name
            && !Path.Exists(name);
        var options = new PipelineOptions(
            new CalibrationOptions(form, lowest, highest) { Gap = inputs.Gap },
            protection
        )
        {
            Trials = parsed.GetValue(_trials) ?? 10,
            FreeFlowTimes = parsed.GetValue(_times) ?? (isPapers ? (2, 10) : null),
            Volume = parsed.GetValue(_learning.Volume),
            Noise = parsed.GetValue(_learning.Noise) ?? 0,
            Seed = inputs.Seed,
        };
        PipelineAnalysis.Check(network, options);
        return new PreparedAnalysis(async context =>
            PipelineReport.Of(inputs.Model, options, await PipelineAnalysis.RunAsync(inputs.Model, options, context))
        )
        {
            UsesSeed = true,
        };
    }
}
