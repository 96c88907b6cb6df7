using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Protection;

/// <summary>Chooses how far to protect each link before a disaster is known (Allen, Terekhov and Gabriel 2021).</summary>
public static class ProtectionAnalysis
{
    // A simpler plan that wins by less than this share shows the tolerance, not another local optimum.
    private const double Negligible = 1e-4;

    /// <summary>Checks the options without solving anything.</summary>
    /// <exception cref="InputException">An option is out of range, or the method cannot solve this problem.</exception>
    public static void Check(TrafficModel model, ProtectionOptions options)
    {
        Validate(options);
        PlanSearch.Check(
            new ProtectionProblem(
                model,
                options,
                new Recourse(options.Model, new SolveSettings(options.Gap), options.TimeValue)
            )
        );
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

        double[][] plans =
        [
            found.Plan,
            new double[problem.Links.Length],
            .. meanValuePlan is null ? [] : (double[][])[meanValuePlan],
        ];
        double[] objectives = await evaluator.ObjectivesAsync(problem, plans);
        int best = Array.IndexOf(objectives, objectives.Min());
        (double[] plan, double objective, ResultStatus status, List<string> warnings) = (
            plans[best],
            objectives[best],
            found.Status,
            [.. found.Warnings]
        );
        if (objective < objectives[0] * (1 - Negligible))
        {
            warnings.Add(
                $"{(best == 1 ? "protecting nothing" : "the plan for the mean damage")} did better than the search's own plan, and is given instead"
            );
            status = status == ResultStatus.Limit ? status : ResultStatus.Heuristic;
        }

        PlanTrial trial = await evaluator.TrialAsync(problem, plan, options.Scenarios);
        PlanTrial? fresh = options.FreshScenarios is null
            ? null
            : await evaluator.TrialAsync(problem, plan, options.FreshScenarios);

        // The search's own bound is void if a plan has since come in below it, or if it rests on equilibria that stalled.
        double? bound =
            found.LowerBound is { } proven
            && objective >= proven * (1 - Negligible)
            && (evaluator.Unconverged == 0 || options.Model == RecourseModel.Capped)
                ? Math.Min(proven, trial.Objective)
                : await new SystemOptimumBound(problem, context).FindAsync(plan, objective);
        if (context.TimeIsUp && status != ResultStatus.Limit)
        {
            (status, warnings) = (
                ResultStatus.Limit,
                [
                    .. warnings,
                    "time ran out after the plan was found; the bound and the value of the stochastic solution may be weak or missing",
                ]
            );
        }

        if (evaluator.Unconverged > 0)
            (status, warnings) = (ResultStatus.Limit, [.. warnings, Caveats.Stalled(evaluator.Unconverged)]);

        EvaluatedScenario worst = trial
            .Scenarios.Where(scenario => scenario.Scenario.Probability > 0)
            .MaxBy(scenario => scenario.Unprotected.Objective)!;
        Damage worstDamage = problem.DamageOf(worst.Scenario);
        return new ProtectionResult
        {
            Status = status,
            Plan =
            [
                .. problem.Links.Select(
                    (link, slot) =>
                        new ProtectedLink(
                            link,
                            plan[slot],
                            problem.Budget.Costs[slot],
                            problem.DamageProbabilities[slot],
                            found.Hedging is { Rounds.Count: > 0 } hedging ? hedging.Rhos[slot] : null
                        )
                ),
            ],
            Trial = trial,
            FreshTrial = fresh,
            LowerBound = bound,
            MeanValueObjective =
                meanValuePlan is null ? null
                : objectives[2] == objective ? trial.Objective
                : objectives[2],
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
        double unservedCost =
            options.Model == RecourseModel.Capped
                ? double.PositiveInfinity
                : options.UnservedCost
                    ?? await EvaluationAnalysis.DefaultUnservedCostAsync(model, options.Gap, context);
        return new ProtectionProblem(
            model,
            options,
            new Recourse(options.Model, new SolveSettings(options.Gap, unservedCost), options.TimeValue)
        );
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

    internal static void Validate(ProtectionOptions options)
    {
        static bool IsDistribution(IReadOnlyList<Scenario> scenarios) =>
            scenarios.All(scenario => scenario.Probability >= 0)
            && Math.Abs(scenarios.Sum(scenario => scenario.Probability) - 1) <= 1e-6;
        string? fault = options switch
        {
            { Scenarios.Count: 0 } => "there is no scenario",
            _ when !IsDistribution(options.Scenarios)
                    || (options.FreshScenarios is { } fresh && !IsDistribution(fresh)) =>
                "the probabilities of the scenarios must be zero or more and sum to 1",
            { Budget: not >= 0 } => "the budget must be zero or more",
            _ when options.Costs?.Values.All(cost => cost >= 0 && double.IsFinite(cost)) == false =>
                "a cost must be finite and zero or more",
            { Rho: not (null or > 0) } => "ρ must be above 0",
            { Tolerance: not (null or > 0) } or { MaxRounds: < 1 } =>
                "the tolerance and the number of rounds must be above 0",
            { TimeValue: not > 0 } => "the value of time must be above 0",
            { CvarWeight: not (>= 0 and <= 1) } or { CvarLevel: not (>= 0 and < 1) } =>
                "CVaR needs a weight from 0 to 1 and a level from 0 to below 1",
            _ => null,
        };
        if (fault is not null)
            throw new InputException(fault);
        if (options is { Model: RecourseModel.Capped, UnservedCost: not null })
        {
            throw new InputException(
                $"{new FieldName("unserved-cost")} cannot apply to {new FieldName("model")} capped, which prices d trips held back at 10000 d²"
            );
        }
    }
}
