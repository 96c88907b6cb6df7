using NetResilience.Analyses.Calibration;
using NetResilience.Analyses.Protection;
using NetResilience.Formats.Tables;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;
using NetResilience.Networks.Generators;
using NetResilience.Reports.Sections;
using static NetResilience.Jobs.Definitions.CalibrationFields;

namespace NetResilience.Jobs.Definitions;

internal sealed class PipelineDefinition()
    : AnalysisDefinition(
        "pipeline",
        "Draws costs, learns them back from their flows, "
            + "and compares the protection under original, learnt and uniform costs.",
        $"{ProtectionNetworks.GridName} --cost linear"
    )
{
    private static readonly JobField<int?> Trials = Field.Count(
        "trials",
        "How many sets of costs are drawn. Default: 10.",
        most: 100_000
    );
    private static readonly JobField<double[]?> ParameterBounds = Bounds(
        "2,10 for linear costs and 0.1,0.2 for BPR. The original costs are drawn from it"
    );
    private static readonly JobField<double[]?> Times = SharedFields.Range(
        "free-flow-times",
        $"Draws those too. Default: 2,10 for {ProtectionNetworks.GridName} and {ProtectionNetworks.NguyenDupuisName}; "
            + "other networks keep their own."
    );
    private static readonly JobField<string?> Scenarios = Field.File(
        "scenarios",
        "The table of scenarios. Default: every second road fails alone."
    );
    private static readonly JobField<double?> Budget = Field.NonNegative(
        "budget",
        "B",
        "How many links could be protected fully. Default: 6."
    );
    private static readonly JobField<RecourseModel?> Model = Field.Choice<RecourseModel>(
        "model",
        "As for netres protect. Default: capped."
    );

    protected override IEnumerable<JobField> OwnFields =>
        [Trials, Cost, ParameterBounds, Volume, Noise, Times, Scenarios, Budget, Model, .. HedgingFields.All];

    public override PreparedAnalysis Prepare(JobInputs job)
    {
        TrafficModel model = job.ReadModel();
        var options = new PipelineOptions(ReadCalibration(job, model.Network), ReadProtection(job, model.Network))
        {
            Trials = job.Get(Trials) ?? 10,
            FreeFlowTimes = job.GetRange(Times) ?? UsualTimes(job),
            Volume = job.Get(Volume),
            Noise = job.Get(Noise) ?? 0,
            Seed = job.Seed,
        };
        PipelineAnalysis.Check(model.Network, options);
        return new PreparedAnalysis(async context =>
        {
            PipelineResult result = await PipelineAnalysis.RunAsync(model, options, context);
            return PipelineReport.Of(model, options, result);
        })
        {
            UsesSeed = true,
        };
    }

    private static CalibrationOptions ReadCalibration(JobInputs job, Network network)
    {
        CostForm form = job.Get(Cost) ?? CostForms.Of(network);
        (double, double) usual = form == CostForm.Linear ? (2, 10) : (0.1, 0.2);
        (double lowest, double highest) = job.GetRange(ParameterBounds) ?? usual;
        return new CalibrationOptions(form, lowest, highest) { Gap = job.Gap };
    }

    private static ProtectionOptions ReadProtection(JobInputs job, Network network)
    {
        IReadOnlyList<Scenario> scenarios = job.Get(Scenarios) is { } path
            ? ScenarioTable.Read(path, network, job.Log)
            : PipelineAnalysis.EverySecondRoad(network);
        var options = new ProtectionOptions(scenarios, job.Get(Budget) ?? 6)
        {
            Model = job.Get(Model) ?? RecourseModel.Capped,
            Gap = job.Gap,
            UnservedCost = job.UnservedCost,
        };
        return HedgingFields.Read(job, options);
    }

    // Allen, Terekhov and Gabriel (2021) draw the free-flow times of their two networks.
    private static (double, double)? UsualTimes(JobInputs job)
    {
        bool hasPapersName =
            job.Get(CommonFields.Network) is ProtectionNetworks.GridName or ProtectionNetworks.NguyenDupuisName;
        return hasPapersName && !job.NetworkIsOnDisk() ? (2, 10) : null;
    }
}
