using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Restoration;

/// <summary>
/// Zhao and Zhang's (2020) search at one budget. What it solves goes into the evaluator; it ends early once time is up.
/// </summary>
internal sealed class WeightedSumSearch(
    PlanEvaluator evaluator,
    Criteria criteria,
    double budget,
    AnalysisContext context
)
{
    // Sets of flips are tried this many at a time, and so many in all before a plan counts as a local optimum.
    private const int TriesAtOnce = 8;
    private const int MostTries = 24;

    // Scores are in margins; a gain below this is the noise of the equilibria.
    private const double LeastGain = 0.1;

    // What a margin lost on the first criterion costs while the second is minimised.
    private const double Penalty = 1e6;

    private readonly RepairSpace _space = evaluator.Space;

    public async Task RunAsync()
    {
        await FindEndPointsAsync().ConfigureAwait(false);
        await MinimiseAsync(plan => plan.Outcome.SurplusLoss / criteria.TimeMargin).ConfigureAwait(false);
        var searched = new HashSet<(Plan, Plan)>();
        while (!context.TimeIsUp)
        {
            List<SolvedPlan> corners = criteria.Corners(criteria.ParetoFront(evaluator.Within(budget)));
            (SolvedPlan Left, SolvedPlan Right)[] rectangles =
            [
                .. corners.Zip(corners.Skip(1)).Where(ends => !searched.Contains((ends.First.Plan, ends.Second.Plan))),
            ];
            searched.UnionWith(rectangles.Select(ends => (ends.Left.Plan, ends.Right.Plan)));
            if (rectangles.Length == 0)
                return;
            for (int index = 0; index < rectangles.Length && !context.TimeIsUp; index++)
            {
                context.Report("weighted sums", searched.Count - rectangles.Length + index, searched.Count);
                (SolvedPlan left, SolvedPlan right) = rectangles[index];
                await MinimiseAsync(criteria.WeightedSum(left, right), left.Plan, right.Plan).ConfigureAwait(false);
            }
        }
    }

    /// <summary>The two lexicographic optima.</summary>
    public async Task FindEndPointsAsync()
    {
        context.Report("end points", 0, 2);
        await MinimiseLexicographicallyAsync(criteria.Trips, criteria.Time).ConfigureAwait(false);
        context.Report("end points", 1, 2);
        await MinimiseLexicographicallyAsync(criteria.Time, criteria.Trips).ConfigureAwait(false);
    }

    private async Task MinimiseLexicographicallyAsync(Func<SolvedPlan, double> first, Func<SolvedPlan, double> second)
    {
        // Seen from the network with everything repaired, links that help only together show their worth.

        await MinimiseAsync(first, _space.DoNothing(), _space.Everything(budget)).ConfigureAwait(false);

        double least = evaluator.Within(budget).Min(first);
        double Penalised(SolvedPlan plan) => second(plan) + Penalty * Math.Max(first(plan) - least - 1, 0);
        await MinimiseAsync(Penalised).ConfigureAwait(false);
    }

    // The modified active set: steps from the given plans, and then from the incumbent until a step brings nothing.
    private async Task MinimiseAsync(Func<SolvedPlan, double> score, params Plan[] starts)
    {
        foreach (Plan start in starts)
            await StepAsync(start, score).ConfigureAwait(false);
        double reached = double.PositiveInfinity;
        SolvedPlan? incumbent = evaluator.Within(budget).MinBy(score);
        while (incumbent is not null && score(incumbent) < reached - LeastGain)
        {
            reached = score(incumbent);
            if (!starts.Contains(incumbent.Plan))
                await StepAsync(incumbent.Plan, score).ConfigureAwait(false);
            incumbent = evaluator.Within(budget).MinBy(score);
        }
    }

    // Solves each single flip (26), and then the affordable sets of flips in the order of their linear estimate (25)
    // until one is truly better.
    private async Task StepAsync(Plan from, Func<SolvedPlan, double> score)
    {
        if (context.TimeIsUp)
            return;
        var neighbourhood = new Neighbourhood(_space, from, budget);
        bool finished = await evaluator.SolveAsync(neighbourhood.Plans).ConfigureAwait(false);
        if (!finished)
            return;

        double present = score(evaluator[from]);
        double Change(Plan plan) => score(evaluator[plan]) - present;
        double toBeat = _space.Affords(budget, from) ? -LeastGain : double.PositiveInfinity;
        IEnumerable<Plan> choices = neighbourhood
            .Best(evaluator, score, budget, MostTries)
            .Where(choice => choice.Estimate < toBeat)
            .Select(choice => choice.Plan);
        foreach (Plan[] tries in choices.Chunk(TriesAtOnce))
        {
            finished = await evaluator.SolveAsync(tries).ConfigureAwait(false);
            if (!finished || tries.Any(plan => Change(plan) < toBeat))
                return;
        }
    }
}
