using System.Collections.Immutable;
using System.Diagnostics;
using NetResilience.Analyses.Search;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <summary>
/// The repairs that trade unserved trips against total travel time best (Zhao and Zhang 2020), and their order.
/// </summary>
public static class RestorationAnalysis
{
    // A search that is followed by an order leaves it the rest of a time limit.
    private const double SearchShare = 0.7;

    /// <summary>Why the search needs a time limit; null if it can end by itself.</summary>
    public static FieldText? WhyEndless(Network network, RestorationOptions options)
    {
        if (options.Method != RestorationMethod.Exact || options.Budgets.Count == 0)
            return null;

        RepairSpace space = new RepairProblem(network, options.Damage, options.Repairs).Space;
        double count = space.LeastPlanCount(options.Budgets.Max());
        return SearchSize.WhyEndless(count, hasBound: options.ToSettings().IsFixed, "plans", heuristic: "weighted-sum");
    }

    /// <exception cref="InputException">
    /// The options are faulty, or the search cannot end and nothing can stop it.
    /// </exception>
    public static async Task<RestorationResult> RunAsync(
        TrafficModel model,
        RestorationOptions options,
        AnalysisContext context
    )
    {
        SearchSize.RefuseEndless(WhyEndless(model.Network, options), context);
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
        var equilibria = new PlanEquilibria(model, settings, problem);
        long began = Stopwatch.GetTimestamp();
        var first = new PlanEvaluator(model, settings, space, context);
        Task firstPlans = first.SolveUntimedAsync(space.DoNothing(), given ?? space.DoNothing());
        await Task.WhenAll(firstPlans, equilibria.SolveAsync([space.DoNothing()], context.Untimed()))
            .ConfigureAwait(false);

        // The flows of the chosen plan will take about as long.
        AnalysisContext searching = context.WithReserve(Stopwatch.GetElapsedTime(began), mostShare: 0.4);
        if (options.Crews is not null)
            searching = searching.WithShareOfTime(SearchShare);

        var evaluator = new PlanEvaluator(model, settings, space, searching);
        evaluator.Add(first.Within(double.PositiveInfinity));

        // Read before the search, which may drop dominated plans.
        SolvedPlan doNothing = evaluator[space.DoNothing()];
        SolvedPlan? solvedGiven = given is null ? null : evaluator[given];

        var paretoSearch = new ParetoSearch(model, settings, evaluator, criteria, budgets, searching);
        Plan[] rulesOfThumb = [.. budgets.Reverse().Select(budget => space.RuleOfThumb(budget, undamaged.Links))];
        ParetoSearchOutcome search = await paretoSearch.RunAsync(options.Method, rulesOfThumb).ConfigureAwait(false);
        bool supportedOnly = search.Method == RestorationMethod.WeightedSum;
        BudgetFront FrontAt(double budget) =>
            criteria.Describe(problem, budget, [.. evaluator.Within(budget)], supportedOnly);
        ImmutableArray<BudgetFront> fronts = [.. budgets.Select(FrontAt)];
        RepairPlan Choose(BudgetFront front) =>
            options.ChoosesLeastLoss ? front.LeastLoss ?? front.Recommended : front.Recommended;
        SolvedPlan chosen = solvedGiven ?? evaluator[problem.PlanOf(Choose(fronts[^1]).Repairs)];

        await equilibria.SolveAsync([chosen.Plan], context.Untimed()).ConfigureAwait(false);

        (RepairOrder? order, long stalledStages) = await OrderAsync(
                model,
                options,
                problem,
                doNothing,
                chosen,
                provesSlowly: !search.IsScreened,
                context
            )
            .ConfigureAwait(false);
        ResultStatus? orderStatus = options.Crews is null ? null : order?.Status ?? ResultStatus.Limit;
        bool isTight = options.Gap <= SolveSettings.LoosestGapForProof;
        bool converged = evaluator.Unconverged + stalledStages == 0;
        (ResultStatus status, List<string> warnings) = Judge(search, orderStatus, converged, isTight);
        if (options.Crews is not null && order is null)
            warnings.Add("no order was worked out; give the plan as `plan` to order it alone");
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
        var shownEquilibria = await equilibria.OfAsync(shown, context).ConfigureAwait(false);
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
            Equilibria = shownEquilibria,
            Order = order,
            Bounds =
                canProve && search.LowerBound is { } lower
                    ? (lower, affordable.Min(plan => plan.Outcome.TotalTravelTime))
                    : null,
            Warnings = [.. warnings, .. CommonWarnings.LooseGap(options.Gap)],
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

    // The order is null without crews, or if time ran out before there was any. Also counts the equilibria that
    // stalled.
    private static async Task<(RepairOrder? Order, long Stalled)> OrderAsync(
        TrafficModel model,
        RestorationOptions options,
        RepairProblem problem,
        SolvedPlan doNothing,
        SolvedPlan chosen,
        bool provesSlowly,
        AnalysisContext context
    )
    {
        if (options.Crews is not { } crews)
            return (null, 0);

        PlanEvaluator NewStages(AnalysisContext within)
        {
            var evaluator = new PlanEvaluator(model, options.ToSettings(), problem.Space, within);
            evaluator.Add(doNothing, chosen);
            return evaluator;
        }

        var jobs = new RepairJobs(problem, chosen.Plan, crews);

        // It has its own equilibria, so that a limit which the search keeps changes no digit.
        PlanEvaluator firstStages = NewStages(context.WithOvertime());
        RepairOrder? first = null;
        if (context.IsTimed)
        {
            first = await new RepairOrdering(jobs, firstStages).FindFirstAsync().ConfigureAwait(false);
        }

        PlanEvaluator stages = NewStages(context);
        RepairOrder? best = await new RepairOrdering(jobs, stages)
            .FindAsync(model, provesSlowly, context)
            .ConfigureAwait(false);
        return best is null ? (first, firstStages.Unconverged) : (best, stages.Unconverged);
    }
}
