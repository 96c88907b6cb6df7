using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Restoration;

/// <summary>Zhao and Zhang's (2020) search at one budget. What it solves goes into the evaluator; it ends early once time is up.</summary>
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
                .. corners.Zip(corners.Skip(1)).Where(ends => searched.Add((ends.First.Plan, ends.Second.Plan))),
            ];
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
        // Seen from the network with everything repaired, links that help only together show their worth.
        var everything = new Plan([
            .. _space.Links.Select((_, site) => _space.TopLevel(site, Money.Allowance(budget))),
        ]);
        (Func<SolvedPlan, double>, Func<SolvedPlan, double>)[] orders =
        [
            (criteria.Trips, criteria.Time),
            (criteria.Time, criteria.Trips),
        ];
        foreach ((int index, (Func<SolvedPlan, double> first, Func<SolvedPlan, double> second)) in orders.Index())
        {
            context.Report("end points", index, orders.Length);
            await MinimiseAsync(first, _space.DoNothing(), everything).ConfigureAwait(false);
            double least = evaluator.Within(budget).Min(first);
            await MinimiseAsync(plan => second(plan) + Penalty * Math.Max(first(plan) - least - 1, 0))
                .ConfigureAwait(false);
        }
    }

    // The modified active set: steps from the given plans, and then from the best known one until a step brings nothing.
    private async Task MinimiseAsync(Func<SolvedPlan, double> score, params Plan[] starts)
    {
        foreach (Plan start in starts)
            await StepAsync(start, score).ConfigureAwait(false);
        for (
            double reached = double.PositiveInfinity;
            evaluator.Within(budget).MinBy(score) is { } best && score(best) < reached - LeastGain;
            reached = score(best)
        )
        {
            if (!starts.Contains(best.Plan))
                await StepAsync(best.Plan, score).ConfigureAwait(false);
        }
    }

    // Solves each single flip (26), and then the affordable sets of flips in the order of their linear estimate (25) until one is truly better.
    private async Task StepAsync(Plan from, Func<SolvedPlan, double> score)
    {
        Plan?[][] flips =
        [
            .. _space.Costs.Select(
                (costs, site) =>
                    costs
                        .Select((cost, level) => cost <= Money.Allowance(budget) ? from.With(site, level) : null)
                        .ToArray()
            ),
        ];
        if (
            context.TimeIsUp
            || !await evaluator
                .SolveAsync(flips.SelectMany(plans => plans).OfType<Plan>().Prepend(from))
                .ConfigureAwait(false)
        )
        {
            return;
        }

        double present = score(evaluator[from]),
            toBeat = _space.Affords(budget, from) ? -LeastGain : double.PositiveInfinity;
        double[][] estimates =
        [
            .. flips.Select(plans =>
                plans
                    .Select(plan => plan is null ? double.PositiveInfinity : score(evaluator[plan]) - present)
                    .ToArray()
            ),
        ];
        IEnumerable<Plan> choices = Knapsack
            .Best(_space.Costs, estimates, budget, MostTries)
            .Where(choice => choice.Estimate < toBeat)
            .Select(choice => choice.Plan);
        foreach (Plan[] tries in choices.Chunk(TriesAtOnce))
        {
            if (
                !await evaluator.SolveAsync(tries).ConfigureAwait(false)
                || tries.Any(plan => score(evaluator[plan]) - present < toBeat)
            )
            {
                return;
            }
        }
    }
}
