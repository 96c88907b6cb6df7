using System.Collections.Immutable;
using NetResilience.Analyses.Restoration.Exact;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <summary>The repairs that trade unserved trips against total travel time best (Zhao and Zhang 2020), and their order.</summary>
public static class RestorationAnalysis
{
    // The default is exact up to this many tasks' worth of plans, each about a tenth of a second of solves.
    private const int MostTasksToEnumerate = 400;
    private const int MostTasksToBound = 10_000;

    private const long MostCounted = 20_000_000;

    // An enumeration of more plans starts from the heuristic's front, in case time runs out, and drops dominated plans as it goes.
    private const int MostKept = 20_000;

    public static async Task<RestorationResult> RunAsync(
        TrafficModel model,
        RestorationOptions options,
        AnalysisContext context
    )
    {
        var problem = new RepairProblem(model.Network, options.Damage, options.Repairs);
        (RepairSpace space, DemandSettings settings, double[] budgets) = (
            problem.Space,
            options.Settings,
            options.AscendingBudgets
        );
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
        await evaluator.SolveWhateverTheTimeAsync(space.DoNothing(), given ?? space.DoNothing()).ConfigureAwait(false);
        (SolvedPlan doNothing, SolvedPlan? solvedGiven) = (
            evaluator[space.DoNothing()],
            given is null ? null : evaluator[given]
        );

        RestorationMethod? method =
            budgets.Length == 0 ? null : options.Method ?? DefaultMethod(model, settings, space, budgets[^1]);
        (bool isFinished, double? lowerBound) = method switch
        {
            null => (true, null),
            RestorationMethod.WeightedSum => (
                await SearchAsync(evaluator, criteria, budgets, context).ConfigureAwait(false),
                null
            ),
            _ when settings.IsFixed => await new RepairBranchAndBound(model, settings, evaluator, criteria, context)
                .SearchAsync(budgets)
                .ConfigureAwait(false),
            _ => (await EnumerateAsync(evaluator, criteria, budgets, context).ConfigureAwait(false), null),
        };
        ImmutableArray<BudgetFront> fronts =
        [
            .. budgets.Select(budget =>
                criteria.Describe(
                    problem,
                    budget,
                    [.. evaluator.Within(budget)],
                    supportedOnly: method == RestorationMethod.WeightedSum
                )
            ),
        ];
        SolvedPlan chosen = solvedGiven ?? evaluator[problem.PlanOf(fronts[^1].Recommended.Repairs)];

        var stages = new PlanEvaluator(model, settings, space, context);
        Array.ForEach([doNothing, chosen], stages.Add);
        RepairOrder? order = options.Crews is { } crews
            ? await new RepairOrdering(problem, stages, chosen.Plan, crews).FindAsync(context).ConfigureAwait(false)
            : null;

        var warnings = new List<string>();
        if (!isFinished)
            warnings.Add("time ran out; the fronts are of the plans solved so far, and better plans may exist");
        if (order?.Status == ResultStatus.Limit)
            warnings.Add("time ran out before the best order of the repairs was found");
        if (evaluator.Unconverged + stages.Unconverged > 0)
            warnings.Add("some equilibria stopped short of the gap, so plans that are close may be ranked wrongly");
        ResultStatus status =
            warnings.Count > 0 ? ResultStatus.Limit
            : method == RestorationMethod.WeightedSum || order?.Status == ResultStatus.Heuristic
                ? ResultStatus.Heuristic
            : method is null && order is null ? ResultStatus.Converged
            : ResultStatus.Optimal;
        bool isTight = options.Gap <= SolveSettings.LoosestGapForProof;
        if (!isTight)
        {
            if (method == RestorationMethod.Exact || order?.Status == ResultStatus.Optimal)
                warnings.Add(Caveats.TooLooseToProve());
            status = status == ResultStatus.Optimal ? ResultStatus.Heuristic : status;
            order = order?.Status == ResultStatus.Optimal ? order with { Status = ResultStatus.Heuristic } : order;
            lowerBound = null;
        }

        RepairPlan[] shown =
        [
            problem.Describe(doNothing),
            problem.Describe(chosen),
            .. fronts.Select(front => front.Recommended),
            .. fronts.Reverse().SelectMany(front => front.Points.Select(point => point.Plan)),
        ];
        return new RestorationResult
        {
            Status = status,
            Method = method,
            IsWholeFront = method == RestorationMethod.Exact && isFinished && isTight && evaluator.Unconverged == 0,
            Fronts = fronts,
            Plans =
            [
                .. evaluator
                    .Within(budgets.Length > 0 ? budgets[^1] : double.PositiveInfinity)
                    .Select(problem.Describe),
            ],
            PlansSolved = evaluator.Solved,
            Chosen = shown[1],
            DoNothing = shown[0],
            Undamaged = undamaged,
            Equilibria = await EquilibriaAsync(model, settings, problem, shown, context).ConfigureAwait(false),
            Order = order,
            Bounds =
                lowerBound is { } lower && evaluator.Unconverged == 0
                    ? (lower, evaluator.Within(budgets[^1]).Min(plan => plan.Outcome.TotalTravelTime))
                    : null,
            Warnings = [.. warnings],
        };
    }

    /// <summary>A repair that might have to be ordered and cannot be; null if there is none.</summary>
    public static RepairOption? FirstWithoutDuration(RestorationOptions options) =>
        (options.Plan ?? options.Repairs).FirstOrDefault(repair =>
            repair.Duration is null && options.Damage.Any(damage => damage.Link == repair.Link)
        );

    private static RestorationMethod DefaultMethod(
        TrafficModel model,
        DemandSettings settings,
        RepairSpace space,
        double budget
    )
    {
        long most =
            (long)TaskSizes.SolvesPerTask(model, 20_000) * (settings.IsFixed ? MostTasksToBound : MostTasksToEnumerate);
        return space.CountPlans(budget, most) <= most ? RestorationMethod.Exact : RestorationMethod.WeightedSum;
    }

    private static async Task<bool> SearchAsync(
        PlanEvaluator evaluator,
        Criteria criteria,
        double[] budgets,
        AnalysisContext context
    )
    {
        foreach (double budget in budgets)
            await new WeightedSumSearch(evaluator, criteria, budget, context).RunAsync().ConfigureAwait(false);
        return !context.TimeIsUp;
    }

    // Where demand answers to cost, a repair can raise or lower either criterion, so no plan speaks for another.
    private static async Task<bool> EnumerateAsync(
        PlanEvaluator evaluator,
        Criteria criteria,
        double[] budgets,
        AnalysisContext context
    )
    {
        long count = evaluator.Space.CountPlans(budgets[^1], MostCounted),
            room = MostKept;
        if (count > MostKept)
            await SearchAsync(evaluator, criteria, budgets, context).ConfigureAwait(false);
        HashSet<Plan> known = [.. evaluator.Within(budgets[^1]).Select(solved => solved.Plan)];
        void AfterTask(long done)
        {
            context.Report(
                count > MostCounted ? "solving every plan, of over 20 million" : "solving every plan",
                Math.Min(known.Count + done, count),
                count
            );
            if (count <= MostKept || evaluator.Count <= room)
                return;
            evaluator.KeepOnly(
                budgets.SelectMany(budget =>
                    criteria
                        .Contenders(evaluator.Within(budget))
                        .Append(criteria.LeastLoss([.. evaluator.Within(budget)]))
                )
            );
            room = 2L * evaluator.Count + MostKept;
        }

        return await evaluator
            .SolveStreamAsync(
                evaluator.Space.Plans(budgets[^1]).Where(plan => !known.Contains(plan)),
                count - known.Count,
                AfterTask
            )
            .ConfigureAwait(false);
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
        async Task SolveAsync(IEnumerable<RepairPlan> list, AnalysisContext within)
        {
            IEnumerable<PlanEquilibriumTask> tasks = list.Select(plan => new PlanEquilibriumTask(
                settings,
                problem.Space,
                problem.PlanOf(plan.Repairs)
            ));
            await foreach (
                ZonedEquilibrium equilibrium in within
                    .MapAsync(PlanEquilibriumTask.Kind, model, tasks)
                    .ConfigureAwait(false)
            )
            {
                solved.Add(equilibrium);
            }
        }

        await SolveAsync(plans.Take(2), context.Untimed()).ConfigureAwait(false);
        await SolveAsync(plans.Skip(2), context).ConfigureAwait(false);
        return [.. plans.Zip(solved)];
    }
}
