using NetResilience.Analyses;
using NetResilience.Analyses.Calibration;
using NetResilience.Formats;
using NetResilience.Formats.Tables;
using NetResilience.Networks;
using NetResilience.Reports.Maps;
using NetResilience.Reports.Output;
using static NetResilience.Reports.Names;
using static NetResilience.Reports.Sections.Phrases;

namespace NetResilience.Reports.Sections;

public static class CalibrationReport
{
    private const string ObservationsFile = "observations.csv";

    // A parameter counts as identified if its range is within this share of the bounds.
    private const double IdentifiedShare = 1e-3;

    /// <param name="isGenerated">The observations came from the model's own costs, and are saved too.</param>
    public static Report Of(TrafficModel model, CalibrationOptions options, CalibrationResult result, bool isGenerated)
    {
        bool knowsOriginal = isGenerated && options.Form == CostForms.Of(model.Network);
        double[]? original = knowsOriginal ? options.Form.Parameters(model.Network) : null;
        string symbol = options.Form == CostForm.Linear ? "φ" : "α";
        Demand? demand = model.Demand.Pairs.IsEmpty ? null : model.Demand;
        string trips = demand is null ? ", with a table of trips" : "";
        return new Report(result.Status, Headline(result, symbol))
        {
            Details =
            [
                IdentificationSentence(options, result),
                FitSentence(result),
                $"The output folder is also the calibrated network: give it to any command as NET{trips}.",
            ],
            LowerBound = result.LowerBound,
            UpperBound = result.Objective,
            Warnings = Warnings(result),
            Fields = FieldsJson.Serialize(CalibrationFields.Of(options, result)),
            Map = Map(result),
            Charts = [CalibrationCharts.Parameters(result, symbol, original), CalibrationCharts.Flows(result)],
            Tables = [ParametersTable(result, original), FitTable(result)],
            Files = [.. Files(result, demand, isGenerated)],
        };
    }

    private static double? RangeWidth(Estimate estimate) => estimate.HasRange ? estimate.High - estimate.Low : null;

    private static string Headline(CalibrationResult result, string symbol)
    {
        string observations = CountInWords(result.Observations.Length, "observation");
        if (result.Status == ResultStatus.Limit && result.Estimates.All(estimate => estimate.Value == estimate.Prior))
        {
            return $"The run stopped with every {symbol} still at its prior; on {observations}, the flow "
                + $"error is {Figure(result.FlowError)}.";
        }

        return $"With {symbol} learnt from {observations}, the flow error is {Figure(result.FlowError)}, "
            + $"against {Figure(result.PriorFlowError)} before.";
    }

    private static string IdentificationSentence(CalibrationOptions options, CalibrationResult result)
    {
        double span = options.Highest - options.Lowest;
        int all = result.Calibrated.Links.Length;
        int identified = result.Estimates.Count(estimate => RangeWidth(estimate) <= IdentifiedShare * span);
        int free = result.Estimates.Count(estimate => RangeWidth(estimate) >= (1 - IdentifiedShare) * span);
        int known = result.Estimates.Count(estimate => estimate.HasRange);
        if (known == 0)
            return "No range was worked out, so it is not known how far the counts fix the parameters.";

        string scope =
            known == all
                ? $"Of {Figure(all)} parameters"
                : $"Of the {Figure(known)} parameters, out of {Figure(all)}, whose ranges were worked out,";
        string[] verbs = result.HasMisfit
            ? ["the best fit fixes", "narrows", "leaves"]
            : ["the counts fix", "narrow", "leave"];
        return $"{scope} {verbs[0]} {identified}, {verbs[1]} {known - identified - free}, "
            + $"and {verbs[2]} {free} anywhere from {Figure(options.Lowest)} to "
            + $"{Figure(options.Highest)}{ErrorClause(options, result)}.";
    }

    private static string ErrorClause(CalibrationOptions options, CalibrationResult result)
    {
        List<string> errors = [];
        if (result.CountError > 0)
            errors.Add(Figure(result.CountError));
        if (options.CountErrorShare > 0)
            errors.Add(Percent(options.CountErrorShare));
        return errors.Count == 0 ? "" : $", if no count is off by more than {string.Join(" or ", errors)}";
    }

    private static string FitSentence(CalibrationResult result)
    {
        double worstExcess = result.Observations.Max(fitted =>
            fitted.CostPaid > 0 ? fitted.Excess / fitted.CostPaid : 0
        );
        return $"Σ ε² is {Figure(result.Objective)}; "
            + $"in no observation could drivers save more than {Figure(100 * worstExcess)}% of their cost.";
    }

    private static List<string> Warnings(CalibrationResult result)
    {
        List<string> warnings = [.. result.Warnings];
        if (result.FlowError > result.PriorFlowError * 1.001 + 1e-6)
        {
            warnings.Add(
                "the calibrated flows are further from the counts than the prior's; "
                    + "the fit lowers ε, which noisy counts bias, so try narrower bounds"
            );
        }

        return warnings;
    }

    private static NetworkMap Map(CalibrationResult result)
    {
        Network network = result.Calibrated;
        double MeanCount(int link) => result.Observations.Average(fitted => fitted.Observation.Flows[link]);
        double[] flows = [.. Enumerable.Range(0, network.Links.Length).Select(MeanCount)];
        return new NetworkMap(network, [new MapState("Mean counted flow", flows, network.Capacities())])
        {
            Scores =
            [
                new MapScore("parameter", [.. result.Estimates.Select(estimate => estimate.Value)]),
                new MapScore(
                    "range_width",
                    [.. result.Estimates.Select(estimate => RangeWidth(estimate) ?? double.NaN)]
                ),
            ],
        };
    }

    private static ResultTable ParametersTable(CalibrationResult result, double[]? original)
    {
        Cell[] Row(Estimate estimate, int link)
        {
            Cell[] ends = LinkTables.Ends(result.Calibrated, link);
            var range = RangeFields.Of(estimate);
            Cell[] row = [.. ends, estimate.Value, range.Low, range.High, estimate.Prior];
            return original is null ? row : [.. row, original[link]];
        }

        List<string> columns = [.. LinkTables.EndColumns, "parameter", "low", "high", "prior"];
        if (original is not null)
            columns.Add("original");
        return new ResultTable("parameters", columns, result.Estimates.Select(Row));
    }

    private static ResultTable FitTable(CalibrationResult result)
    {
        static Cell[] Row(FittedObservation fitted)
        {
            Observation observation = fitted.Observation;
            return
            [
                observation.Name,
                observation.Demand.Pairs.Length,
                fitted.CostPaid,
                fitted.Excess,
                fitted.FlowError,
            ];
        }

        string[] columns = ["observation", "pairs", "cost_paid", "excess_cost", "flow_error"];
        return new ResultTable("fit", columns, result.Observations.Select(Row));
    }

    private static IEnumerable<OutputFile> Files(CalibrationResult result, Demand? demand, bool savesObservations)
    {
        Network network = result.Calibrated;
        WrittenNetwork written = NetworkWriter.Gmns(network, demand);
        IEnumerable<OutputFile> networkFiles = written.Files.Select(file => OutputFile.OfText(file.Name, file.Write));
        if (!savesObservations)
            return networkFiles;

        Observation[] observations = [.. result.Observations.Select(fitted => fitted.Observation)];
        string tripsFile = ObservationWriter.TripsPath(ObservationsFile);
        return
        [
            .. networkFiles,
            OutputFile.OfText(ObservationsFile, writer => ObservationWriter.WriteFlows(observations, network, writer)),
            OutputFile.OfText(tripsFile, writer => ObservationWriter.WriteTrips(observations, network, writer)),
        ];
    }
}
