using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Protection;
using NetResilience.Networks;

namespace NetResilience.Reports.Sections;

/// <summary>The fields of <c>protect</c> in <c>result.json</c>.</summary>
internal sealed record ProtectionFields
{
    public required string Model { get; init; }
    public required string Method { get; init; }
    public required Dictionary<string, double> Plan { get; init; }
    public required double Objective { get; init; }
    public required double UnprotectedObjective { get; init; }
    public required double UndamagedObjective { get; init; }
    public required double AvoidableLoss { get; init; }
    public required double? LossAvoidedPercent { get; init; }
    public required double? LossGapPercent { get; init; }
    public required double? Gap { get; init; }
    public required double Cost { get; init; }
    public required double? Budget { get; init; }
    public required double ExpectedTotalTravelTime { get; init; }
    public required double ExpectedUnservedDemand { get; init; }
    public required double? UnservedTripCost { get; init; }
    public required double CvarWeight { get; init; }
    public required double CvarLevel { get; init; }
    public required double Cvar { get; init; }
    public required double UnprotectedCvar { get; init; }
    public required double? MeanValueObjective { get; init; }
    public required double? ValueOfStochasticSolution { get; init; }
    public required int Rounds { get; init; }
    public required double? Disagreement { get; init; }
    public required FreshTrialFields? Fresh { get; init; }

    public static ProtectionFields Of(Network network, ProtectionOptions options, ProtectionResult result)
    {
        PlanTrial trial = result.Trial;
        double avoidable = trial.UnprotectedObjective - result.UndamagedObjective;

        // A smaller loss than this is the error of the equilibria, and no scale for a share.
        bool hasLoss = avoidable > Math.Max(1e-7, 100 * options.Gap) * result.UndamagedObjective;
        double? PercentOfLoss(double? amount) => hasLoss ? 100 * amount / avoidable : null;

        Distribution cost = trial.DistributionOf(scenario => scenario.Outcome.Objective);
        Distribution unprotectedCost = trial.DistributionOf(scenario => scenario.Unprotected.Objective);
        return new ProtectionFields
        {
            Model = Names.Of(options.Model),
            Method = Names.Of(options.Method),
            Plan = result.Plan.ToDictionary(link => network.Id(link.Link), link => link.Protection),
            Objective = trial.Objective,
            UnprotectedObjective = trial.UnprotectedObjective,
            UndamagedObjective = result.UndamagedObjective,
            AvoidableLoss = avoidable,
            LossAvoidedPercent = PercentOfLoss(trial.UnprotectedObjective - trial.Objective),
            LossGapPercent = PercentOfLoss(trial.Objective - result.LowerBound),
            Gap = result.LowerBound is { } bound ? RelativeGap(bound, trial.Objective) : null,
            Cost = result.Cost,
            Budget = double.IsFinite(options.Budget) ? options.Budget : null,
            ExpectedTotalTravelTime = trial.DistributionOf(scenario => scenario.Outcome.TotalTravelTime).Mean,
            ExpectedUnservedDemand = trial.DistributionOf(scenario => scenario.Outcome.UnservedDemand).Mean,
            UnservedTripCost = result.UnservedCost,
            CvarWeight = options.CvarWeight,
            CvarLevel = options.CvarLevel,
            Cvar = cost.TailMean(options.CvarLevel),
            UnprotectedCvar = unprotectedCost.TailMean(options.CvarLevel),
            MeanValueObjective = result.MeanValueObjective,
            ValueOfStochasticSolution = result.MeanValueObjective is { } mean
                ? Math.Max(mean - trial.Objective, 0)
                : null,
            Rounds = result.Rounds.Length,
            Disagreement = result.Rounds.LastOrDefault()?.Disagreement,
            Fresh = result.FreshTrial is null ? null : FreshTrialFields.Of(result.FreshTrial, result.Cost),
        };
    }

    private static double RelativeGap(double lower, double upper) => upper > 0 ? (upper - lower) / upper : 0;
}

/// <summary>How the plan does on scenarios that it was not chosen for.</summary>
internal sealed record FreshTrialFields
{
    public required int Scenarios { get; init; }
    public required double Objective { get; init; }
    public required double UnprotectedObjective { get; init; }
    public required double ExpectedCost { get; init; }
    public required IntervalFields? ConfidenceInterval { get; init; }
    public required double ExpectedSaving { get; init; }
    public required IntervalFields? SavingConfidenceInterval { get; init; }

    public static FreshTrialFields Of(PlanTrial fresh, double planCost)
    {
        Distribution cost = fresh.DistributionOf(scenario => planCost + scenario.Outcome.Objective);
        Distribution saving = fresh.DistributionOf(scenario =>
            scenario.Unprotected.Objective - scenario.Outcome.Objective - planCost
        );
        return new FreshTrialFields
        {
            Scenarios = fresh.Scenarios.Length,
            Objective = fresh.Objective,
            UnprotectedObjective = fresh.UnprotectedObjective,
            ExpectedCost = cost.Mean,
            ConfidenceInterval = IntervalFields.Of(0.95, cost.ConfidenceInterval()),
            ExpectedSaving = saving.Mean,
            SavingConfidenceInterval = IntervalFields.Of(0.95, saving.ConfidenceInterval()),
        };
    }
}
