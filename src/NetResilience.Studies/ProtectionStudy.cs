using NetResilience.Analyses.Calibration;
using NetResilience.Analyses.Protection;
using NetResilience.Networks;
using NetResilience.Networks.Generators;
using NetResilience.Reports;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Sections;
using static NetResilience.Reports.Names;
using static NetResilience.Studies.Tolerances;

namespace NetResilience.Studies;

internal sealed record ProtectionStudy()
    : Study(
        "hybrid-protection",
        "Allen, Terekhov and Gabriel (2021)",
        "whether costs learnt from flows lead to the right protection"
    )
{
    private const double Budget = 6;

    private static readonly (string Name, Func<PipelineTrial, double> Of)[] Distances =
    [
        ("O-IO", trial => trial.OriginalToLearnt),
        ("U-IO", trial => trial.UniformToLearnt),
        ("U-O", trial => trial.UniformToOriginal),
    ];

    private static readonly Accuracy Loose = new("loose", 0.01, "Table 2", "Table C.2");
    private static readonly Accuracy Tight = new("tight", 0.001, "Table 3", "Table C.3");

    public override string UsualNetwork(bool isQuick) => ProtectionNetworks.GridName;

    public override void Check(StudySetup setup) => PipelineAnalysis.EverySecondRoad(setup.Model.Network);

    public override async Task RunAsync(StudySetup setup, StudyRun run)
    {
        run.Remarks.AddRange(Remarks(setup));
        Experiment[] experiments = Experiments(setup);
        Accuracy[] accuracies = setup.IsQuick ? [Loose] : [Loose, Tight];
        foreach (Accuracy accuracy in accuracies)
        {
            foreach (Experiment experiment in experiments)
                await RunExperimentAsync(setup, run, experiment, accuracy);
        }
    }

    private static IEnumerable<string> Remarks(StudySetup setup)
    {
        yield return "The paper's random costs are not given, so a mean of ours counts as reproduced "
            + "if it lies in the paper's 99% interval. Another --seed draws other costs.";
        yield return "Its maps of the vulnerable roads were not at hand; "
            + "here every second road fails, in the order of their ends.";
        yield return "Hedging adapts its penalty, where the paper fixes it at 5: "
            + "with that, ours does not always meet the tolerance within the paper's 300 rounds.";
        if (setup.IsUsersNetwork)
        {
            yield return "The network given takes the grid's place in Experiments I and II, "
                + "and keeps its free-flow times.";
        }

        if (setup.IsQuick)
        {
            string experiments = setup.IsUsersNetwork ? "I and II" : "III and IV";
            yield return $"Reduced form: two trials, not ten, of Experiments {experiments}, at the looser tolerance.";
        }
    }

    private static Experiment[] Experiments(StudySetup setup)
    {
        Experiment[] onGrid =
        [
            new("I", setup.Model, CostForm.Linear, "Figure 4", IsPapersNetwork: !setup.IsUsersNetwork),
            new("II", setup.Model, CostForm.Bpr, "Figure 5", IsPapersNetwork: !setup.IsUsersNetwork),
        ];
        Experiment[] onNguyenDupuis =
        [
            new("III", ProtectionNetworks.NguyenDupuis(), CostForm.Linear, "Figure C.1", IsPapersNetwork: true),
            new("IV", ProtectionNetworks.NguyenDupuis(), CostForm.Bpr, "Figure C.2", IsPapersNetwork: true),
        ];
        if (!setup.IsQuick)
            return [.. onGrid, .. onNguyenDupuis];
        return setup.IsUsersNetwork ? onGrid : onNguyenDupuis;
    }

    private static async Task RunExperimentAsync(
        StudySetup setup,
        StudyRun run,
        Experiment experiment,
        Accuracy accuracy
    )
    {
        PipelineOptions options = Options(setup, experiment, accuracy);
        string title = $"{experiment.Title}, tolerance {Figure(accuracy.Tolerance)}";
        PipelineResult result = await run.AnalyseAsync(
            title,
            context => PipelineAnalysis.RunAsync(experiment.Model, options, context),
            found => (found.Status, found.Warnings)
        );

        ComparisonTable table = run.Comparisons.WithoutVerdicts(NoVerdictReason(setup, experiment));
        foreach ((string distance, Func<PipelineTrial, double> of) in Distances)
            CompareDistance(distance, result.Summarise(of), experiment, accuracy, table);
        if (accuracy == Loose && experiment.Form == CostForm.Bpr)
        {
            double flowError = result.Trials.Max(trial => trial.FlowError);
            table.AddNumber("Table C.1", $"{experiment.Title}, largest flow error", flowError, AtMost);
        }

        Report part = PipelineReport.Of(experiment.Model, options, result);
        string partName = $"experiment_{experiment.Number.ToLowerInvariant()}_{accuracy.Name}";
        void AddChart(string name, string newTitle)
        {
            Chart chart = part.Charts.Single(candidate => candidate.Name == name);
            run.AddChart(experiment.Figure, chart with { Name = $"{partName}_{name}", Title = newTitle });
        }

        run.AddPart(partName, part);
        AddChart("plans", $"{title}: plans");

        // Calibration comes before hedging, so its chart is the same at both tolerances.
        if (accuracy == Loose)
            AddChart("parameters", $"{experiment.Title}: learnt and original parameters");
    }

    private static PipelineOptions Options(StudySetup setup, Experiment experiment, Accuracy accuracy)
    {
        var protection = new ProtectionOptions(PipelineAnalysis.EverySecondRoad(experiment.Model.Network), Budget)
        {
            Model = RecourseModel.Capped,
            Tolerance = accuracy.Tolerance,
        };
        (double lowest, double highest) = experiment.Form == CostForm.Linear ? (2, 10) : (0.1, 0.2);
        return new PipelineOptions(new CalibrationOptions(experiment.Form, lowest, highest), protection)
        {
            Trials = setup.IsQuick ? 2 : 10,
            FreeFlowTimes = experiment.IsPapersNetwork ? (2, 10) : null,
            Seed = setup.Seed,
        };
    }

    private static string? NoVerdictReason(StudySetup setup, Experiment experiment)
    {
        if (!experiment.IsPapersNetwork)
            return "Not the paper's network.";
        return setup.IsQuick ? "Two trials are too few." : null;
    }

    private static void CompareDistance(
        string distance,
        TrialSummary summary,
        Experiment experiment,
        Accuracy accuracy,
        ComparisonTable table
    )
    {
        (double low, double high) = summary.Interval!.Value;
        string interval = $"Our 99% interval is {Figure(low)} to {Figure(high)}.";
        string range = $"Our trials range from {Figure(summary.Least)} to {Figure(summary.Greatest)}.";
        string title = experiment.Title;
        table.AddNumber(accuracy.MeansTable, $"{title}, mean {distance}", summary.Mean, PapersInterval, interval);
        table.AddClaim(
            accuracy.MeansTable,
            $"{title}, the interval of {distance} includes 0",
            Math.Round(low, 4) <= 0,
            "the same answer, at the paper's four decimals",
            interval
        );
        table.AddNumber(accuracy.MediansTable, $"{title}, median {distance}", summary.Median, Rounding, range);
    }

    private sealed record Experiment(
        string Number,
        TrafficModel Model,
        CostForm Form,
        string Figure,
        bool IsPapersNetwork
    )
    {
        public string Title => $"Experiment {Number}";
    }

    /// <param name="Tolerance">ε, at which hedging stops.</param>
    private sealed record Accuracy(string Name, double Tolerance, string MeansTable, string MediansTable);
}
