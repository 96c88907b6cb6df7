using NetResilience.Analyses.Restoration.Exact;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <param name="Method">Null if there was no budget, and so no search.</param>
/// <param name="LowerBound">
/// On total travel time at the last budget, from branch and bound if no trip is cut off.
/// </param>
internal sealed record ParetoSearchOutcome(RestorationMethod? Method, bool IsFinished, double? LowerBound = null)
{
    /// <summary>True if it was a <see cref="ScreenedSearch"/>.</summary>
    public bool IsScreened { get; init; }
}

/// <summary>Searches for the Pareto front at each budget. What it solves goes into the evaluator.</summary>
/// <param name="budgets">Ascending.</param>
internal sealed class ParetoSearch(
    TrafficModel model,
    DemandSettings settings,
    PlanEvaluator evaluator,
    Criteria criteria,
    double[] budgets,
    AnalysisContext context
)
{
    // The default is exact up to this many tasks' worth of plans, each about a tenth of a second of solves.
    private const int MostTasksToEnumerate = 400;
    private const int MostTasksToBound = 10_000;

    private const long MostCounted = 20_000_000;

    // An enumeration of more plans starts from the heuristic's Pareto front, in case time runs out, and drops dominated
    // plans as it goes.
    private const int MostKept = 20_000;

    /// <param name="method">Null to choose by the size of the problem.</param>
    /// <param name="fallbacks">
    /// Solved first under a time limit. They count only if the search is stopped, so a limit that it keeps changes
    /// nothing. </param>
    public async Task<ParetoSearchOutcome> RunAsync(RestorationMethod? method, Plan[] fallbacks)
    {
        var apart = new PlanEvaluator(model, settings, evaluator.Space, context.WithOvertime());
        if (context.IsTimed)
            await apart.SolveAsync(fallbacks).ConfigureAwait(false);

        ParetoSearchOutcome outcome = await SearchAsync(method).ConfigureAwait(false);
        if (!outcome.IsFinished)
            evaluator.Add(apart.Within(double.PositiveInfinity));
        return outcome;
    }

    private Task<ParetoSearchOutcome> SearchAsync(RestorationMethod? method)
    {
        if (budgets.Length == 0)
            return Task.FromResult(new ParetoSearchOutcome(Method: null, IsFinished: true));
        method ??= DefaultMethod();
        if (method == RestorationMethod.WeightedSum)
            return WeightedSumAsync();
        return settings.IsFixed ? BranchAndBoundAsync() : EnumerateAsync();
    }

    private RestorationMethod DefaultMethod()
    {
        long tasks = settings.IsFixed ? MostTasksToBound : MostTasksToEnumerate;
        long most = TaskSizes.SolvesPerTask(model, 20_000) * tasks;
        long plans = evaluator.Space.CountPlans(budgets[^1], most);
        return plans <= most ? RestorationMethod.Exact : RestorationMethod.WeightedSum;
    }

    private async Task<ParetoSearchOutcome> WeightedSumAsync()
    {
        if (ScreenedSearch.IsNeeded(model, evaluator.Space))
        {
            bool isFinished = await new ScreenedSearch(evaluator, criteria, budgets).RunAsync().ConfigureAwait(false);
            return new ParetoSearchOutcome(RestorationMethod.WeightedSum, isFinished) { IsScreened = true };
        }

        foreach (double budget in budgets)
            await new WeightedSumSearch(evaluator, criteria, budget, context).RunAsync().ConfigureAwait(false);
        return new ParetoSearchOutcome(RestorationMethod.WeightedSum, IsFinished: !context.TimeIsUp);
    }

    private async Task<ParetoSearchOutcome> BranchAndBoundAsync()
    {
        // The end points are the first incumbents.
        foreach (double budget in budgets)
        {
            var heuristic = new WeightedSumSearch(evaluator, criteria, budget, context);
            await heuristic.FindEndPointsAsync().ConfigureAwait(false);
        }

        bool isFinished = true;
        double openBound = 0;
        foreach (double budget in budgets)
        {
            var search = new RepairBranchAndBound(model, settings, evaluator, criteria, budget, context);
            openBound = await search.RunAsync().ConfigureAwait(false);
            isFinished &= double.IsPositiveInfinity(openBound);
        }

        // Travel time is the only criterion if no trip is cut off.
        bool cutsTripsOff = evaluator[evaluator.Space.DoNothing()].Outcome.CutOffDemand > 0;
        if (cutsTripsOff)
            return new ParetoSearchOutcome(RestorationMethod.Exact, isFinished);
        double incumbent = evaluator.Within(budgets[^1]).Min(plan => plan.Outcome.TotalTravelTime);
        return new ParetoSearchOutcome(RestorationMethod.Exact, isFinished, Math.Min(openBound, incumbent));
    }

    // With elastic demand a repair can raise or lower either criterion. No plan bounds another, so all are enumerated.
    private async Task<ParetoSearchOutcome> EnumerateAsync()
    {
        long count = evaluator.Space.CountPlans(budgets[^1], MostCounted);
        if (count > MostKept)
            await WeightedSumAsync().ConfigureAwait(false);
        HashSet<Plan> known = [.. evaluator.Within(budgets[^1]).Select(solved => solved.Plan)];
        string stage = count > MostCounted ? "solving every plan, of over 20 million" : "solving every plan";
        long room = MostKept;
        void AfterTask(long done)
        {
            context.Report(stage, Math.Min(known.Count + done, count), count);
            if (count <= MostKept || evaluator.Count <= room)
                return;
            evaluator.KeepOnly(budgets.SelectMany(WorthKeeping));
            room = 2L * evaluator.Count + MostKept;
        }

        IEnumerable<Plan> unknown = evaluator.Space.Plans(budgets[^1]).Where(plan => !known.Contains(plan));
        bool isFinished = await evaluator
            .SolveStreamAsync(unknown, count - known.Count, AfterTask)
            .ConfigureAwait(false);
        return new ParetoSearchOutcome(RestorationMethod.Exact, isFinished);
    }

    private IEnumerable<SolvedPlan> WorthKeeping(double budget)
    {
        SolvedPlan[] plans = [.. evaluator.Within(budget)];
        return criteria.Contenders(plans).Append(criteria.LeastLoss(plans));
    }
}
