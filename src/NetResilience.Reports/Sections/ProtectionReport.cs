using System.Text.Json.Nodes;
using NetResilience.Analyses;
using NetResilience.Analyses.Evaluation;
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
        (Network network, PlanTrial trial) = (model.Network, result.Trial);
        ProtectedLink[] chosen =
        [
            .. result.Plan.Where(link => link.Protection > 0).OrderByDescending(link => link.Protection),
        ];
        double? gap = result.LowerBound is { } bound
            ? trial.Objective > 0
                ? (trial.Objective - bound) / trial.Objective
                : 0
            : null;
        double? stochasticValue = result.MeanValueObjective is { } mean ? Math.Max(mean - trial.Objective, 0) : null;
        var fields = new JsonObject
        {
            ["model"] = Names.Of(options.Model),
            ["method"] = Names.Of(options.Method),
            ["plan"] = Json.Object(result.Plan, link => network.Links[link.Link].Id, link => link.Protection),
            ["objective"] = trial.Objective,
            ["unprotected_objective"] = trial.UnprotectedObjective,
            ["gap"] = gap,
            ["cost"] = result.Cost,
            ["budget"] = double.IsFinite(options.Budget) ? options.Budget : null,
            ["expected_total_travel_time"] = trial.DistributionOf(scenario => scenario.Outcome.TotalTravelTime).Mean,
            ["expected_unserved_demand"] = trial.DistributionOf(scenario => scenario.Outcome.UnservedDemand).Mean,
            ["unserved_trip_cost"] = result.UnservedCost,
            ["cvar_weight"] = options.CvarWeight,
            ["cvar_level"] = options.CvarLevel,
            ["cvar"] = trial.DistributionOf(scenario => scenario.Outcome.Objective).TailMean(options.CvarLevel),
            ["unprotected_cvar"] = trial
                .DistributionOf(scenario => scenario.Unprotected.Objective)
                .TailMean(options.CvarLevel),
            ["mean_value_objective"] = result.MeanValueObjective,
            ["value_of_stochastic_solution"] = stochasticValue,
            ["rounds"] = result.Rounds.Length,
            ["disagreement"] = result.Rounds.LastOrDefault()?.Disagreement,
            ["fresh"] = result.FreshTrial is { } fresh ? FreshFields(fresh, result.Cost) : null,
        };
        string scenarios = CountInWords(trial.Scenarios.Length, "scenario");
        string headline =
            chosen.Length == 0
                ? $"The plan protects no link; over {scenarios} the objective is {Figure(trial.Objective)}."
                : $"Protecting {chosen.Length} of {result.Plan.Length} links at a cost of {Figure(result.Cost)} lowers the objective over {scenarios} from {Figure(trial.UnprotectedObjective)} to {Figure(trial.Objective)}.";
        var exhibits = new ProtectionExhibits(network, options.Model, result);
        return new Report(result.Status, headline)
        {
            Details = [.. Details(network, options, result, chosen, gap, stochasticValue)],
            LowerBound = result.LowerBound,
            UpperBound = trial.Objective,
            Warnings = result.Warnings,
            Fields = fields,
            Map = exhibits.Map(),
            Charts = [.. exhibits.Charts(chosen)],
            Tables = [.. exhibits.Tables()],
        };
    }

    private static IEnumerable<string> Details(
        Network network,
        ProtectionOptions options,
        ProtectionResult result,
        ProtectedLink[] chosen,
        double? gap,
        double? stochasticValue
    )
    {
        if (chosen.Length > 0)
        {
            string[] named =
            [
                .. chosen.Select(link =>
                    network.Links[link.Link].Id + (options.AllOrNothing ? "" : $" ({Percent(link.Protection)})")
                ),
            ];
            yield return $"{(options.AllOrNothing ? "Links" : "Most protected")}: {Wording.Some(named)}.";
        }

        if (result is { Status: ResultStatus.Converged, Rounds.Length: > 0 })
            yield return $"Hedging converged in round {result.Rounds.Length}. The problem is not convex, so that does not prove the plan best.";
        if (result is { Status: not ResultStatus.Optimal, LowerBound: { } bound })
            yield return $"No plan within the budget is below {Figure(bound)}, a gap of {Percent(gap!.Value)}{(options is { Model: RecourseModel.Capped, Method: ProtectionMethod.Hedging } ? " (this bound leaves out the capacities)" : "")}.";
        if (result.Trial.DistributionOf(scenario => scenario.Outcome.UnservedDemand).Mean is > 0 and double unserved)
            yield return $"{Figure(unserved)} trips are expected to be unserved, {(result.UnservedCost is { } price ? $"at {Figure(price)} each" : "at 10000 d² for d trips of a pair")}.";
        if (result.Trial.Scenarios.Length > 1 && stochasticValue is { } value)
            yield return $"A plan for the mean damage alone would cost {Figure(value)} more (the value of the stochastic solution).";
        if (result.FreshTrial is not { } fresh)
            yield break;
        Distribution cost = fresh.DistributionOf(scenario => result.Cost + scenario.Outcome.Objective);
        string interval = cost.ConfidenceInterval() is var (low, high)
            ? $" (95% confidence interval {Figure(low)} to {Figure(high)})"
            : "";
        yield return $"On {Figure(fresh.Scenarios.Length)} fresh scenarios the expected cost is {Figure(cost.Mean)}{interval}, against {Figure(fresh.DistributionOf(scenario => scenario.Unprotected.Objective).Mean)} unprotected.";
    }

    private static JsonObject FreshFields(PlanTrial fresh, double planCost)
    {
        Distribution cost = fresh.DistributionOf(scenario => planCost + scenario.Outcome.Objective);
        Distribution saving = fresh.DistributionOf(scenario =>
            scenario.Unprotected.Objective - scenario.Outcome.Objective - planCost
        );
        return new JsonObject
        {
            ["scenarios"] = fresh.Scenarios.Length,
            ["objective"] = fresh.Objective,
            ["unprotected_objective"] = fresh.UnprotectedObjective,
            ["expected_cost"] = cost.Mean,
            ["confidence_interval"] = Json.Interval(0.95, cost.ConfidenceInterval()),
            ["expected_saving"] = saving.Mean,
            ["saving_confidence_interval"] = Json.Interval(0.95, saving.ConfidenceInterval()),
        };
    }
}
