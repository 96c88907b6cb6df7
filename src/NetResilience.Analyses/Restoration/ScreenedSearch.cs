using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <summary>
/// The weighted-sum search where a neighbourhood takes seconds or minutes. A few neighbourhoods of rough equilibria
/// serve for all weights, and only the plans that they lead to are solved in full. An instance runs one search.
/// </summary>
/// <param name="budgets">Ascending.</param>
internal sealed class ScreenedSearch(PlanEvaluator evaluator, Criteria criteria, double[] budgets)
{
    // In the unit of TaskSizes.WorkPerSolve, for one neighbourhood.
    private const double MostWorkUnscreened = 2e6;

    // The new neighbourhoods that each descent may solve.
    private const int StepsForLoss = 4;
    private const int StepsForEndPoint = 2;
    private const int TriesInStep = 8;
    private const int TriesInRectangle = 2;

    // The front is refined up to about this many corners, and so many plans of least loss are solved beside them.
    private const int MostCorners = 16;
    private const int LeastLossesSolved = 3;

    private readonly RepairSpace _space = evaluator.Space;
    private readonly PlanEvaluator _rough = evaluator.Rough();
    private readonly List<Neighbourhood> _neighbourhoods = [];
    private bool _ranOutOfTime;

    public static bool IsNeeded(TrafficModel model, RepairSpace space) =>
        space.Costs.Sum(costs => costs.Length - 1) * TaskSizes.WorkPerSolve(model) > MostWorkUnscreened;

    /// <summary>What is solved in full goes into the evaluator. False if time ran out.</summary>
    public async Task<bool> RunAsync()
    {
        await LineariseAsync(_space.DoNothing()).ConfigureAwait(false);
        Plan[] byBenefit = _ranOutOfTime ? [] : [.. budgets.Reverse().Select(ByBenefitOverCost)];
        await TryAsync(byBenefit).ConfigureAwait(false);
        await LineariseAsync(_space.Everything(budgets[^1])).ConfigureAwait(false);
        foreach (double budget in budgets.Reverse())
        {
            await DescendAsync(Loss, budget, StepsForLoss).ConfigureAwait(false);
            await DescendAsync(criteria.Trips, budget, StepsForEndPoint).ConfigureAwait(false);
            await DescendAsync(criteria.Time, budget, StepsForEndPoint).ConfigureAwait(false);
            await RefineFrontAsync(budget).ConfigureAwait(false);
        }

        IEnumerable<Plan> leastLosses = budgets
            .Reverse()
            .SelectMany(budget => _rough.Within(budget).OrderBy(Loss).Take(LeastLossesSolved))
            .Select(solved => solved.Plan);
        IEnumerable<Plan> corners = budgets.Reverse().SelectMany(CornersAt).Select(solved => solved.Plan);
        bool finished = await evaluator.SolveAsync([.. leastLosses, .. byBenefit, .. corners]).ConfigureAwait(false);
        return finished && !_ranOutOfTime;
    }

    private static double Loss(SolvedPlan solved) => solved.Outcome.SurplusLoss;

    // The usual practice: each repair is valued alone, by the loss of surplus that it saves.
    private Plan ByBenefitOverCost(double budget)
    {
        Plan nothing = _space.DoNothing();
        double Worth(int site, int level)
        {
            Plan alone = nothing.With(site, level);
            double benefit = _rough.IsKnown(alone) ? Loss(_rough[nothing]) - Loss(_rough[alone]) : 0;
            return benefit > 0 ? benefit / _space.Costs[site][level] : 0;
        }

        return _space.ByWorth(budget, Worth);
    }

    private List<SolvedPlan> CornersAt(double budget) => criteria.Corners(criteria.ParetoFront(_rough.Within(budget)));

    private async Task LineariseAsync(Plan centre)
    {
        if (_ranOutOfTime)
            return;
        var neighbourhood = new Neighbourhood(_space, centre, budgets[^1]);
        string stage = $"neighbourhood {_neighbourhoods.Count + 1}";
        _ranOutOfTime = !await _rough.SolveNearAsync(centre, neighbourhood.Plans, stage).ConfigureAwait(false);
        if (!_ranOutOfTime)
            _neighbourhoods.Add(neighbourhood);
    }

    // Tries what each known neighbourhood suggests, and then steps from the incumbent while that is new.
    private async Task DescendAsync(Func<SolvedPlan, double> score, double budget, int steps)
    {
        await TryAsync(_neighbourhoods.SelectMany(known => Suggest(known, score, budget, count: 1)))
            .ConfigureAwait(false);
        for (int step = 0; step < steps && !_ranOutOfTime; step++)
        {
            Plan incumbent = _rough.Within(budget).MinBy(score)!.Plan;
            if (NearestTo(incumbent).Centre != incumbent)
                await LineariseAsync(incumbent).ConfigureAwait(false);
            await TryAsync(Suggest(NearestTo(incumbent), score, budget, TriesInStep)).ConfigureAwait(false);
        }
    }

    // Splits the largest rectangles between neighbouring corners first.
    private async Task RefineFrontAsync(double budget)
    {
        double Area((SolvedPlan Left, SolvedPlan Right) ends) =>
            (criteria.Trips(ends.Right) - criteria.Trips(ends.Left))
            * (criteria.Time(ends.Left) - criteria.Time(ends.Right));
        IEnumerable<Plan> Between((SolvedPlan Left, SolvedPlan Right) ends) =>
            Suggest(NearestTo(ends.Left.Plan), criteria.WeightedSum(ends.Left, ends.Right), budget, TriesInRectangle);

        var searched = new HashSet<(SolvedPlan, SolvedPlan)>();
        while (!_ranOutOfTime)
        {
            List<SolvedPlan> corners = CornersAt(budget);
            (SolvedPlan, SolvedPlan)[] rectangles =
            [
                .. corners
                    .Zip(corners.Skip(1))
                    .Except(searched)
                    .OrderByDescending(Area)
                    .Take(MostCorners - corners.Count),
            ];
            if (rectangles.Length == 0)
                return;
            searched.UnionWith(rectangles);
            await TryAsync(rectangles.SelectMany(Between)).ConfigureAwait(false);
        }
    }

    private IEnumerable<Plan> Suggest(Neighbourhood from, Func<SolvedPlan, double> score, double budget, int count) =>
        from.Best(_rough, score, budget, count).Select(choice => choice.Plan);

    private Neighbourhood NearestTo(Plan plan) =>
        _neighbourhoods.MinBy(known =>
            known.Centre.Levels.Zip(plan.Levels).Count(levels => levels.First != levels.Second)
        )!;

    private async Task TryAsync(IEnumerable<Plan> plans)
    {
        if (_ranOutOfTime)
            return;
        Plan[] tried = [.. plans];
        if (tried.Length > 0)
        {
            _ranOutOfTime = !await _rough
                .SolveNearAsync(NearestTo(tried[0]).Centre, tried, "trying plans")
                .ConfigureAwait(false);
        }
    }
}
