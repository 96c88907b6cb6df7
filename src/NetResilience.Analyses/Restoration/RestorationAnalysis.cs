using System.Collections.Immutable;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <summary>
/// The repairs that trade unserved trips against total travel time best (Zhao and Zhang 2020), and their order.
/// </summary>
public static class RestorationAnalysis
{
    public static async Task<RestorationResult> RunAsync(
        TrafficModel model,
        RestorationOptions options,
        AnalysisContext context
    )
    {
        var problem = new RepairProblem(model.Network, options.Damage, options.Repairs);
        RepairSpace space = problem.Space;
        DemandSettings settings = options.ToSettings();
        double[] budgets = options.AscendingBudgets();
        Plan? given = options.Plan is null ? null : problem.PlanOf(options.Plan);
        if (given is null && budgets.Length == 0)
            throw new InputException("a budget or a plan is needed");
        if (options.Crews is not null && (options.Crews < 1 || FirstWithoutDuration(options) is not null))
            throw new InputException("an order needs a crew, and a duration for each repair");

        context.Report("undamaged network", 0, 1);
        ZonedEquilibrium undamaged = await context
            .RunAsync(PlanEquilibriumTask.Kind, model, PlanEquilibriumTask.Undamaged(settings))
            .ConfigureAwait(false);
        var criteria = Criteria.Of(model, undamaged.Links.Summary.TotalTravelTime);
        var evaluator = new PlanEvaluator(model, settings, space, context);
        await evaluator.SolveUntimedAsync(space.DoNothing(), given ?? space.DoNothing()).ConfigureAwait(false);

        // Read before the search, which may drop dominated plans.
        SolvedPlan doNothing = evaluator[space.DoNothing()];
        SolvedPlan? solvedGiven = given is null ? null : evaluator[given];

        var paretoSearch = new ParetoSearch(model, settings, evaluator, criteria, budgets, context);
        ParetoSearchOutcome search = await paretoSearch.RunAsync(options.Method).ConfigureAwait(false);
        bool supportedOnly = search.Method == RestorationMethod.WeightedSum;
        BudgetFront FrontAt(double budget) =>
            criteria.Describe(problem, budget, [.. evaluator.Within(budget)], supportedOnly);
        ImmutableArray<BudgetFront> fronts = [.. budgets.Select(FrontAt)];
        SolvedPlan chosen = solvedGiven ?? evaluator[problem.PlanOf(fronts[^1].Recommended.Repairs)];

        var stages = new PlanEvaluator(model, settings, space, context);
        stages.Add(doNothing, chosen);
        RepairOrder? order = null;
        if (options.Crews is { } crews)
        {
            var ordering = new RepairOrdering(problem, stages, chosen.Plan, crews);
            order = await ordering.FindAsync(context).ConfigureAwait(false);
        }

        bool isTight = options.Gap <= SolveSettings.LoosestGapForProof;
        bool converged = evaluator.Unconverged + stages.Unconverged == 0;
        (ResultStatus status, List<string> warnings) = Judge(search, order?.Status, converged, isTight);
        if (!isTight && order?.Status == ResultStatus.Optimal)
            order = order with { Status = ResultStatus.Heuristic };
        bool canProve = isTight && evaluator.Unconverged == 0;

        SolvedPlan[] affordable = [.. evaluator.Within(budgets.LastOrDefault(double.PositiveInfinity))];
        RepairPlan[] shown =
        [
            problem.Describe(doNothing),
            problem.Describe(chosen),
            .. fronts.Select(front => front.Recommended),
            .. fronts.Reverse().SelectMany(front => front.Points.Select(point => point.Plan)),
        ];
        var equilibria = await EquilibriaAsync(model, settings, problem, shown, context).ConfigureAwait(false);
        return new RestorationResult
        {
            Status = status,
            Method = search.Method,
            IsWholeFront = search.Method == RestorationMethod.Exact && search.IsFinished && canProve,
            Fronts = fronts,
            Plans = [.. affordable.Select(problem.Describe)],
            PlansSolved = evaluator.Solved,
            Chosen = shown[1],
            DoNothing = shown[0],
            Undamaged = undamaged,
            Equilibria = equilibria,
            Order = order,
            Bounds =
                canProve && search.LowerBound is { } lower
                    ? (lower, affordable.Min(plan => plan.Outcome.TotalTravelTime))
                    : null,
            Warnings = [.. warnings],
        };
    }

    /// <summary>A repair that might have to be ordered and cannot be; null if there is none.</summary>
    public static RepairOption? FirstWithoutDuration(RestorationOptions options) =>
        (options.Plan ?? options.Repairs).FirstOrDefault(repair =>
            repair.Duration is null && options.Damage.Any(damage => damage.Link == repair.Link)
        );

    // What the result may claim, and why it may not claim more.
    private static (ResultStatus Status, List<string> Warnings) Judge(
        ParetoSearchOutcome search,
        ResultStatus? order,
        bool converged,
        bool isTight
    )
    {
        var warnings = new List<string>();
        if (!search.IsFinished)
            warnings.Add("time ran out; the fronts are of the plans solved so far, and better plans may exist");
        if (order == ResultStatus.Limit)
            warnings.Add("time ran out before the best order of the repairs was found");
        if (!converged)
            warnings.Add("some equilibria stopped short of the gap, so plans that are close may be ranked wrongly");
        bool isComplete = warnings.Count == 0;
        if (!isTight && (search.Method == RestorationMethod.Exact || order == ResultStatus.Optimal))
            warnings.Add(CommonWarnings.TooLooseToProve());

        bool onlyEvaluated = search.Method is null && order is null;
        if (isComplete && onlyEvaluated)
            return (ResultStatus.Converged, warnings);
        bool isHeuristic = search.Method == RestorationMethod.WeightedSum || order == ResultStatus.Heuristic;
        return (ResultStatuses.Of(isComplete, isProven: isTight && !isHeuristic), warnings);
    }

    // The first two plans are solved whatever the time; the others while there is time, and room in a report.
    private static async Task<ImmutableArray<(RepairPlan, ZonedEquilibrium)>> EquilibriaAsync(
        TrafficModel model,
        DemandSettings settings,
        RepairProblem problem,
        RepairPlan[] wanted,
        AnalysisContext context
    )
    {
        int room = Math.Clamp(300_000 / (model.Network.Links.Length + 1), 4, 300);
        RepairPlan[] plans = [.. wanted.DistinctBy(plan => problem.PlanOf(plan.Repairs)).Take(room)];
        var solved = new List<ZonedEquilibrium>();
        PlanEquilibriumTask TaskFor(RepairPlan plan) => new(settings, problem.Space, problem.PlanOf(plan.Repairs));
        async Task SolveAsync(IEnumerable<RepairPlan> list, AnalysisContext within)
        {
            var results = within.MapAsync(PlanEquilibriumTask.Kind, model, list.Select(TaskFor));
            await foreach (ZonedEquilibrium equilibrium in results.ConfigureAwait(false))
                solved.Add(equilibrium);
        }

        await SolveAsync(plans.Take(2), context.Untimed()).ConfigureAwait(false);
        await SolveAsync(plans.Skip(2), context).ConfigureAwait(false);
        return [.. plans.Zip(solved)];
    }
}
