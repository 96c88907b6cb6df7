using NetResilience.Analyses.Calibration;
using NetResilience.Analyses.Protection;
using NetResilience.Networks;
using NetResilience.Networks.Generators;
using NetResilience.Reports;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Sections;
using static NetResilience.Studies.Tolerances;
using static NetResilience.Reports.Names;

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

    private static readonly Pass[] Passes = [new(0.01, "Table 2", "Table C.2"), new(0.001, "Table 3", "Table C.3")];

    public override string UsualNetwork(bool isQuick) => ProtectionNetworks.GridName;

    public override void Check(StudySetup setup) => PipelineAnalysis.EverySecondRoad(setup.Model.Network);

    public override async Task RunAsync(StudySetup setup, Notebook book)
    {
        Experiment[] experiments =
        [
            new("I", setup.Model, CostForm.Linear, "Figure 4"),
            new("II", setup.Model, CostForm.Bpr, "Figure 5"),
            new("III", ProtectionNetworks.NguyenDupuis(), CostForm.Linear, "Figure C.1"),
            new("IV", ProtectionNetworks.NguyenDupuis(), CostForm.Bpr, "Figure C.2"),
        ];
        book.Remarks.Add(
            "The paper's random costs are not given, so a mean of ours counts as reproduced if it lies in the paper's 99% interval. Another --seed draws other costs."
        );
        book.Remarks.Add(
            "Its maps of the vulnerable roads were not at hand; here every second road fails, in the order of their ends."
        );
        book.Remarks.Add(
            "Hedging adapts its penalty, where the paper fixes it at 5: with that, ours does not always meet the tolerance within the paper's 300 rounds."
        );
        if (setup.IsUsersNetwork)
        {
            book.Remarks.Add(
                "The network given takes the grid's place in Experiments I and II, and keeps its free-flow times."
            );
        }

        if (setup.IsQuick)
        {
            book.Remarks.Add(
                $"Reduced form: two trials, not ten, of Experiments {(setup.IsUsersNetwork ? "I and II" : "III and IV")}, at the looser tolerance."
            );
        }

        foreach (Pass pass in setup.IsQuick ? Passes[..1] : Passes)
        {
            foreach (
                Experiment experiment in !setup.IsQuick ? experiments
                : setup.IsUsersNetwork ? experiments[..2]
                : experiments[2..]
            )
            {
                await RunAsync(setup, book, experiment, pass);
            }
        }
    }

    private static async Task RunAsync(StudySetup setup, Notebook book, Experiment experiment, Pass pass)
    {
        bool isPapers = !setup.IsUsersNetwork || experiment.Model != setup.Model;
        var protection = new ProtectionOptions(PipelineAnalysis.EverySecondRoad(experiment.Model.Network), Budget)
        {
            Model = RecourseModel.Capped,
            Tolerance = pass.Tolerance,
        };
        (double lowest, double highest) = experiment.Form == CostForm.Linear ? (2, 10) : (0.1, 0.2);
        var options = new PipelineOptions(new CalibrationOptions(experiment.Form, lowest, highest), protection)
        {
            Trials = setup.IsQuick ? 2 : 10,
            FreeFlowTimes = isPapers ? (2, 10) : null,
            Seed = setup.Seed,
        };
        string title = $"Experiment {experiment.Name}, tolerance {Figure(pass.Tolerance)}";
        PipelineResult result = await book.RunAsync(
            title,
            context => PipelineAnalysis.RunAsync(experiment.Model, options, context),
            found => (found.Status, found.Warnings)
        );

        Scorecard card = book.Card.Barred(
            !isPapers ? "Not the paper's network."
            : setup.IsQuick ? "Two trials are too few."
            : null
        );
        foreach ((string distance, Func<PipelineTrial, double> of) in Distances)
        {
            TrialSummary summary = result.Summarise(of);
            (double low, double high) = summary.Interval!.Value;
            string interval = $"Our 99% interval is {Figure(low)} to {Figure(high)}.";
            card.Number(
                pass.Means,
                $"Experiment {experiment.Name}, mean {distance}",
                summary.Mean,
                PapersInterval,
                interval
            );
            card.Claim(
                pass.Means,
                $"Experiment {experiment.Name}, the interval of {distance} includes 0",
                Math.Round(low, 4) <= 0,
                "the same answer, at the paper's four decimals",
                interval
            );
            card.Number(
                pass.Medians,
                $"Experiment {experiment.Name}, median {distance}",
                summary.Median,
                Rounding,
                $"Our trials range from {Figure(summary.Least)} to {Figure(summary.Greatest)}."
            );
        }

        if (pass == Passes[0] && experiment.Form == CostForm.Bpr)
        {
            card.Number(
                "Table C.1",
                $"Experiment {experiment.Name}, largest flow error",
                result.Trials.Max(trial => trial.FlowError),
                AtMost
            );
        }

        Report part = PipelineReport.Of(experiment.Model, options, result);
        string name = $"experiment_{experiment.Name.ToLowerInvariant()}_{(pass == Passes[0] ? "loose" : "tight")}";
        book.Include(name, part);

        // Calibration comes before hedging, so its chart is the same in both passes.
        foreach (Chart chart in part.Charts.Where(chart => chart.Name == "plans" || pass == Passes[0]))
        {
            book.Show(
                experiment.Figure,
                chart with
                {
                    Name = $"{name}_{chart.Name}",
                    Title =
                        chart.Name == "plans"
                            ? $"{title}: plans"
                            : $"Experiment {experiment.Name}: learnt and original parameters",
                }
            );
        }
    }

    private sealed record Experiment(string Name, TrafficModel Model, CostForm Form, string Figure);

    /// <param name="Tolerance">ε, at which hedging stops.</param>
    private sealed record Pass(double Tolerance, string Means, string Medians);
}
