using NetResilience.Analyses.Calibration;
using NetResilience.Networks;
using NetResilience.Reports.Charts;
using static NetResilience.Reports.Names;

namespace NetResilience.Reports.Sections;

public static class PipelineReport
{
    public static Report Of(TrafficModel model, PipelineOptions options, PipelineResult result)
    {
        var fields = PipelineFields.Of(options, result);
        return new Report(result.Status, Headline(fields))
        {
            Details =
            [
                Describe("O-IO, original and learnt", fields.OriginalToLearnt),
                Describe("U-IO, uniform and learnt", fields.UniformToLearnt),
                Describe("U-O, uniform and original", fields.UniformToOriginal),
                $"The largest flow error is {Figure(fields.FlowError.Max)}.",
            ],
            Warnings = result.Warnings,
            Fields = FieldsJson.Serialize(fields),
            Charts = Charts(fields.Trials),
            Tables = [SummaryTable(fields), TrialsTable(fields.Trials), PlansTable(model.Network, result)],
        };
    }

    private static string Headline(PipelineFields fields)
    {
        int count = fields.Trials.Length;
        string trials = count == 1 ? "In one trial" : $"On average over {Figure(count)} trials";
        string learnt = Figure(fields.OriginalToLearnt.Mean);
        string uniform = Figure(fields.UniformToOriginal.Mean);
        return $"{trials}, the plan under learnt costs is {learnt} from that under the original ones, "
            + $"and the plan under uniform costs {uniform}.";
    }

    private static string Describe(string label, StatisticsFields distance)
    {
        string interval = distance.ConfidenceInterval is { } ends
            ? $", 99% interval {Figure(ends.Low)} to {Figure(ends.High)}"
            : "";
        return $"{label}: mean {Figure(distance.Mean)}, median {Figure(distance.Median)}{interval}.";
    }

    private static Chart[] Charts(TrialFields[] trials)
    {
        Sample ByTrial(string name, Func<TrialFields, double> value) => new(name, [.. trials.Select(value)]);
        var distance = new Axis("Euclidean distance");
        Sample[] planDistances =
        [
            ByTrial("O-IO", trial => trial.OriginalToLearnt),
            ByTrial("U-IO", trial => trial.UniformToLearnt),
            ByTrial("U-O", trial => trial.UniformToOriginal),
        ];
        return
        [
            new BoxPlot("plans", "Distances between the plans", distance, planDistances)
            {
                Caption =
                    "O is the plan under the original costs, IO under those learnt by inverse optimisation, "
                    + "and U under uniform ones.",
            },
            new BoxPlot(
                "parameters",
                "Distance of the learnt parameters from the original ones",
                distance,
                [ByTrial("O-IO", trial => trial.ParameterError)]
            ),
        ];
    }

    private static ResultTable SummaryTable(PipelineFields fields)
    {
        Cell[][] rows =
        [
            ["o_io", .. fields.OriginalToLearnt.Cells()],
            ["u_io", .. fields.UniformToLearnt.Cells()],
            ["u_o", .. fields.UniformToOriginal.Cells()],
            ["flow_error", .. fields.FlowError.Cells()],
            ["parameter_error", .. fields.ParameterError.Cells()],
        ];
        return new ResultTable("summary", ["measure", .. StatisticsFields.Columns], rows);
    }

    private static ResultTable TrialsTable(TrialFields[] trials)
    {
        static Cell[] Row(TrialFields trial, int index) => [index + 1, .. trial.Cells()];
        return new ResultTable("trials", ["trial", .. TrialFields.Columns], trials.Select(Row));
    }

    private static ResultTable PlansTable(Network network, PipelineResult result)
    {
        IEnumerable<Cell[]> Rows(PipelineTrial trial, int index)
        {
            foreach ((int slot, int link) in result.Links.Index())
            {
                string id = network.Id(link);
                yield return [index + 1, id, trial.Original[slot], trial.Learnt[slot], trial.Uniform[slot]];
            }
        }

        string[] columns = ["trial", "link_id", "original", "learnt", "uniform"];
        return new ResultTable("plans", columns, result.Trials.SelectMany(Rows));
    }
}
