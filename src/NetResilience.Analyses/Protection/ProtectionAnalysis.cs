using System.Collections.Immutable;
using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Protection.Hedging;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Protection;

/// <summary>
/// Chooses how far to protect each link before a disaster is known (Allen, Terekhov and Gabriel 2021).
/// </summary>
public static class ProtectionAnalysis
{
    // Objectives that differ by less than this share differ by the tolerance, and are not different local optima.
    private const double Negligible = 1e-4;

    /// <summary>Checks the options without solving anything.</summary>
    /// <exception cref="InputException">An option is out of range, or the method cannot solve this problem.</exception>
    public static void Check(TrafficModel model, ProtectionOptions options)
    {
        Validate(options);
        var recourse = new Recourse(options.Model, new SolveSettings(options.Gap), options.TimeValue);
        PlanSearch.Check(new ProtectionProblem(model, options, recourse));
    }

    /// <summary>Whatever the status, the plan is within the budget and is evaluated on every scenario.</summary>
    /// <exception cref="InputException">See <see cref="Check"/>.</exception>
    public static async Task<ProtectionResult> RunAsync(
        TrafficModel model,
        ProtectionOptions options,
        AnalysisContext context
    )
    {
        if (options is { Method: ProtectionMethod.Exact, Model: RecourseModel.Capped })
            context = context.WithTimeLimit(options.TimeLimit);
        Check(model, options);
        ProtectionProblem problem = await PoseAsync(model, options, context);
        var evaluator = new PlanEvaluator(model, problem.Recourse, context);
        FoundPlan found = await PlanSearch.RunAsync(problem, evaluator, context, "hedging");
        double[]? meanValuePlan = await MeanValuePlanAsync(problem, found, evaluator, context);

        Choice choice = await ChooseAsync(problem, evaluator, found, meanValuePlan);
        double[] plan = choice.Plan;

        PlanTrial trial = await evaluator.TrialAsync(problem, plan, options.Scenarios);
        PlanTrial? fresh = null;
        if (options.FreshScenarios is not null)
            fresh = await evaluator.TrialAsync(problem, plan, options.FreshScenarios);
        double? bound = StandingBound(problem, evaluator, found, choice);
        if (bound is null)
            bound = await new SystemOptimumBound(problem, context).FindAsync(plan, choice.Objective);
        else
            bound = Math.Min(bound.Value, trial.Objective);
        (ResultStatus status, List<string> warnings) = Judge(found, choice, evaluator.Unconverged, context.TimeIsUp);

        var possible = trial.Scenarios.Where(scenario => scenario.Scenario.Probability > 0);
        EvaluatedScenario worst = possible.MaxBy(scenario => scenario.Unprotected.Objective)!;
        Damage worstDamage = problem.DamageOf(worst.Scenario);
        return new ProtectionResult
        {
            Status = status,
            Plan = Describe(problem, plan, found.Hedging),
            Trial = trial,
            FreshTrial = fresh,
            LowerBound = bound,

            // The trial sums in another order, and the same plan must not show two objectives.
            MeanValueObjective =
                choice.MeanValueObjective == choice.Objective ? trial.Objective : choice.MeanValueObjective,
            Rounds = [.. found.Hedging?.Rounds ?? []],
            UnservedCost = problem.Recourse.Settings.PricesUnservedTrips
                ? problem.Recourse.Settings.UnservedCost
                : null,
            Worst = worst,
            Undamaged = await evaluator.EquilibriumAsync(Damage.None),
            WorstUnprotected = await evaluator.EquilibriumAsync(worstDamage),
            WorstProtected = await evaluator.EquilibriumAsync(problem.Remaining(worstDamage, plan)),
            Warnings = [.. warnings],
        };
    }

    internal static async Task<ProtectionProblem> PoseAsync(
        TrafficModel model,
        ProtectionOptions options,
        AnalysisContext context
    )
    {
        Validate(options);
        context.Report("undamaged network", 0, 1);
        double unservedCost = double.PositiveInfinity;
        if (options.Model != RecourseModel.Capped)
        {
            unservedCost = options.UnservedCost
                ?? await EvaluationAnalysis.DefaultUnservedCostAsync(model, options.Gap, context);
        }

        var recourse = new Recourse(options.Model, new SolveSettings(options.Gap, unservedCost), options.TimeValue);
        return new ProtectionProblem(model, options, recourse);
    }

    // By the same method, so that the two plans differ only in what they know. Null if time runs out.
    private static async Task<double[]?> MeanValuePlanAsync(
        ProtectionProblem problem,
        FoundPlan found,
        PlanEvaluator evaluator,
        AnalysisContext context
    )
    {
        if (problem.Disasters.Length == 1)
            return found.Plan;
        if (context.TimeIsUp)
            return null;
        FoundPlan mean = await PlanSearch.RunAsync(problem.MeanValue(), evaluator, context, "mean damage");
        return context.TimeIsUp ? null : mean.Plan;
    }

    // The best of the search's plan, no protection, and the plan for the mean damage.
    private static async Task<Choice> ChooseAsync(
        ProtectionProblem problem,
        PlanEvaluator evaluator,
        FoundPlan found,
        double[]? meanValuePlan
    )
    {
        List<double[]> plans = [found.Plan, new double[problem.Links.Length]];
        if (meanValuePlan is not null)
            plans.Add(meanValuePlan);
        double[] objectives = await evaluator.ObjectivesAsync(problem, [.. plans]);
        int best = Array.IndexOf(objectives, objectives.Min());
        string? winner = null;
        if (objectives[best] < objectives[0] * (1 - Negligible))
            winner = best == 1 ? "protecting nothing" : "the plan for the mean damage";
        return new Choice(plans[best], objectives[best], meanValuePlan is null ? null : objectives[2], winner);
    }

    // The search's own bound, unless a plan has since come in below it or it rests on equilibria that stalled.
    private static double? StandingBound(
        ProtectionProblem problem,
        PlanEvaluator evaluator,
        FoundPlan found,
        Choice choice
    )
    {
        bool isAccurate = evaluator.Unconverged == 0 || problem.Options.Model == RecourseModel.Capped;
        return isAccurate && choice.Objective >= found.LowerBound * (1 - Negligible) ? found.LowerBound : null;
    }

    // What the result may claim, and why it may not claim more.
    private static (ResultStatus Status, List<string> Warnings) Judge(
        FoundPlan found,
        Choice choice,
        int unconverged,
        bool timeIsUp
    )
    {
        ResultStatus status = found.Status;
        List<string> warnings = [.. found.Warnings];
        if (choice.Winner is not null)
        {
            warnings.Add($"{choice.Winner} did better than the search's own plan, and is given instead");
            if (status != ResultStatus.Limit)
                status = ResultStatus.Heuristic;
        }

        if (timeIsUp && status != ResultStatus.Limit)
        {
            warnings.Add(
                "time ran out after the plan was found; "
                    + "the bound and the value of the stochastic solution may be weak or missing"
            );
            status = ResultStatus.Limit;
        }

        if (unconverged > 0)
        {
            warnings.Add(CommonWarnings.Stalled(unconverged));
            status = ResultStatus.Limit;
        }

        return (status, warnings);
    }

    private static ImmutableArray<ProtectedLink> Describe(
        ProtectionProblem problem,
        double[] plan,
        HedgingOutcome? hedging
    )
    {
        double[]? rhos = hedging is { Rounds.Count: > 0 } ? hedging.Rhos : null;
        ProtectedLink DescribeLink(int link, int slot) =>
            new(link, plan[slot], problem.Budget.Costs[slot], problem.DamageProbabilities[slot], rhos?[slot]);
        return [.. problem.Links.Select(DescribeLink)];
    }

    internal static void Validate(ProtectionOptions options)
    {
        if (options.Scenarios.Count == 0)
            throw new InputException("there is no scenario");
        if (!IsDistribution(options.Scenarios) || (options.FreshScenarios is { } fresh && !IsDistribution(fresh)))
            throw new InputException("the probabilities of the scenarios must be zero or more and sum to 1");
        if (options.Budget is not >= 0)
            throw new InputException("the budget must be zero or more");
        if (options.Costs is { } costs && !costs.Values.All(cost => cost >= 0 && double.IsFinite(cost)))
            throw new InputException("a cost must be finite and zero or more");
        if (options.Rho is not (null or > 0))
            throw new InputException("ρ must be above 0");
        if (options.Tolerance is not (null or > 0) || options.MaxRounds < 1)
            throw new InputException("the tolerance and the number of rounds must be above 0");
        if (options.TimeValue is not > 0)
            throw new InputException("the value of time must be above 0");
        if (options.CvarWeight is not (>= 0 and <= 1) || options.CvarLevel is not (>= 0 and < 1))
            throw new InputException("CVaR needs a weight from 0 to 1 and a level from 0 to below 1");
        if (options is { Model: RecourseModel.Capped, UnservedCost: not null })
        {
            throw new InputException(
                $"{new FieldName("unserved-cost")} cannot apply to {new FieldName("model")} capped, "
                    + $"which prices d trips held back at 10000 d²"
            );
        }
    }

    private static bool IsDistribution(IReadOnlyList<Scenario> scenarios) =>
        scenarios.All(scenario => scenario.Probability >= 0)
        && Math.Abs(scenarios.Sum(scenario => scenario.Probability) - 1) <= 1e-6;

    /// <param name="Winner">Names the plan if it is clearly better than the search's own; otherwise null.</param>
    private sealed record Choice(double[] Plan, double Objective, double? MeanValueObjective, string? Winner);
}
