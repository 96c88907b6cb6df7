using NetResilience.Analyses;
using NetResilience.Analyses.Protection;
using NetResilience.Formats.Text;
using NetResilience.Networks;
using static NetResilience.Reports.Names;
using static NetResilience.Reports.Sections.Phrases;

namespace NetResilience.Reports.Sections;

public static class ProtectionReport
{
    public static Report Of(TrafficModel model, ProtectionOptions options, ProtectionResult result)
    {
        Network network = model.Network;
        ProtectedLink[] chosen =
        [
            .. result.Plan.Where(link => link.Protection > 0).OrderByDescending(link => link.Protection),
        ];
        var fields = ProtectionFields.Of(network, options, result);
        var map = new ProtectionMap(network, options.Model, result);
        return new Report(result.Status, Headline(options, result, fields, chosen.Length))
        {
            Details = [.. Details(network, options, result, chosen, fields)],
            LowerBound = result.LowerBound,
            UpperBound = result.IsSampled ? null : result.Trial.Objective,
            Warnings = result.Warnings,
            Fields = FieldsJson.Serialize(fields),
            Map = map.Build(),
            Charts = [.. ProtectionCharts.All(network, result, chosen)],
            Tables =
            [
                .. ProtectionTables.All(network, result),
                LinkTables.Flows(network, map.State("", result.WorstProtected), map.State("", result.Undamaged)),
            ],
        };
    }

    private static string Headline(
        ProtectionOptions options,
        ProtectionResult result,
        ProtectionFields fields,
        int protectedCount
    )
    {
        string scenarios = CountInWords(options.Scenarios.Count, "scenario");
        if (result.IsSampled)
            scenarios = $"a random sample of {Figure(result.Trial.Scenarios.Length)} of the {scenarios}";

        string objective = Figure(fields.Objective) + WithUnserved(fields.ExpectedUnservedDemand, " on average");
        if (protectedCount == 0)
            return $"The plan protects no link; over {scenarios} the objective is {objective}.";

        string avoids = fields.LossAvoidedPercent is > 0 and double percent
            ? $"avoids {Percent(percent / 100)} of the avoidable loss: it "
            : "";
        string changes = fields.Objective <= fields.UnprotectedObjective ? "lowers" : "raises";
        return $"Protecting {protectedCount} of {result.Plan.Length} links at a cost of {Figure(result.Cost)} {avoids}"
            + $"{changes} the objective over {scenarios} from {Figure(fields.UnprotectedObjective)} to {objective}.";
    }

    private static IEnumerable<string> Details(
        Network network,
        ProtectionOptions options,
        ProtectionResult result,
        ProtectedLink[] chosen,
        ProtectionFields fields
    )
    {
        if (chosen.Length > 0)
            yield return LinksSentence(network, chosen, options.AllOrNothing);
        string undamaged = $"Undamaged, the objective is {Figure(fields.UndamagedObjective)}";
        yield return fields.LossAvoidedPercent is null
            ? $"{undamaged}, so there is no loss to avoid."
            : $"{undamaged}, so the avoidable loss is {Figure(fields.AvoidableLoss)}.";

        if (options is { Model: RecourseModel.Capped, Method: ProtectionMethod.Hedging })
        {
            yield return "The trips that each scenario holds back are a local optimum, so any of these "
                + "costs may be too high.";
        }

        if (result.Status == ResultStatus.Converged && fields.Rounds > 0)
        {
            yield return $"Hedging converged in round {fields.Rounds}. "
                + "The problem is not convex, so that does not prove the plan best.";
        }

        if (result.Status != ResultStatus.Optimal && result.LowerBound is { } bound)
            yield return BoundSentence(options, bound, fields);
        if (fields.ExpectedUnservedDemand > 0)
        {
            string price = result.UnservedCost is { } cost ? $"{Figure(cost)} each" : "10000 d² for d trips of a pair";
            yield return $"{Figure(fields.ExpectedUnservedDemand)} trips are expected to be unserved, at {price}.";
        }

        if (result.Trial.Scenarios.Length > 1 && fields.ValueOfStochasticSolution is { } value)
        {
            yield return $"A plan for the mean damage alone would cost {Figure(value)} more "
                + "(the value of the stochastic solution).";
        }

        if (result.FreshTrial is not null)
            yield return FreshSentence(result.FreshTrial, fields.Fresh!);
    }

    private static string LinksSentence(Network network, ProtectedLink[] chosen, bool isAllOrNothing)
    {
        if (isAllOrNothing)
            return $"Links: {Wording.Some(network.Ids(chosen.Select(link => link.Link)))}.";
        string[] shares = [.. chosen.Select(link => $"{network.Id(link.Link)} ({Percent(link.Protection)})")];
        return $"Most protected: {Wording.Some(shares)}.";
    }

    private static string BoundSentence(ProtectionOptions options, double bound, ProtectionFields fields)
    {
        bool ignoresCapacities = options is { Model: RecourseModel.Capped, Method: ProtectionMethod.Hedging };
        string caveat = ignoresCapacities ? " (this bound leaves out the capacities)" : "";
        string floor = $"No plan within the budget is below {Figure(bound)}{caveat}";
        if (fields.LossGapPercent is not { } gap)
            return $"{floor}.";

        string scale = $"a gap of {Percent(gap / 100)} of the avoidable loss";
        return bound < fields.UndamagedObjective
            ? $"{floor}, {scale}. That is below the undamaged objective, so it does not show how good the plan is."
            : $"{floor}, {scale}.";
    }

    private static string FreshSentence(PlanTrial trial, FreshTrialFields fresh)
    {
        string interval = fresh.ConfidenceInterval is { } ends
            ? $" (95% confidence interval {Figure(ends.Low)} to {Figure(ends.High)})"
            : "";
        double unprotected = trial.DistributionOf(scenario => scenario.Unprotected.Objective).Mean;
        return $"On {Figure(fresh.Scenarios)} fresh scenarios the expected cost is "
            + $"{Figure(fresh.ExpectedCost)}{interval}, against {Figure(unprotected)} unprotected.";
    }
}
