using NetResilience.Networks;

namespace NetResilience.Analyses.Protection;

/// <summary>Searches among the plans that protect each link fully or not at all.</summary>
internal static class AllOrNothing
{
    private const int ExchangesTried = 24,
        MostPlans = 200_000,
        PlansPerRound = 256;

    /// <summary>Takes links in the order of their share in a continuous plan, while they fit.</summary>
    public static double[] Round(Budget budget, double[] shares)
    {
        double[] plan = new double[shares.Length];
        foreach (
            int slot in Enumerable
                .Range(0, shares.Length)
                .Where(slot => shares[slot] > 0)
                .OrderByDescending(slot => shares[slot])
        )
        {
            plan = budget.Allows(Flip(plan, slot)) ? Flip(plan, slot) : plan;
        }

        return plan;
    }

    /// <summary>Adds, drops and exchanges links while that helps. It is unfinished if time ran out.</summary>
    public static async Task<(double[] Plan, bool IsFinished)> ImproveAsync(
        ProtectionProblem problem,
        PlanEvaluator evaluator,
        double[] plan
    )
    {
        while (true)
        {
            double[][] flips = [.. Enumerable.Range(0, plan.Length).Select(slot => Flip(plan, slot))];
            if (
                await evaluator.TryObjectivesAsync(problem, [plan, .. flips])
                is not [double present, .. double[] flipped]
            )
                return (plan, false);

            // An exchange is first judged by the sum of its flips' effects.
            double[] effects = Array.ConvertAll(flipped, objective => objective - present);
            double Estimate(double[] other) => effects.Where((_, slot) => other[slot] != plan[slot]).Sum();
            double[][] tried =
            [
                .. flips.Where(problem.Budget.Allows),
                .. Exchanges(problem.Budget, plan, effects)
                    .Where(problem.Budget.Allows)
                    .OrderBy(Estimate)
                    .Take(ExchangesTried),
            ];
            if (await evaluator.TryObjectivesAsync(problem, tried) is not { } objectives)
                return (plan, false);
            if (!objectives.Any(objective => objective < present))
                return (plan, true);
            plan = tried[Array.IndexOf(objectives, objectives.Min())];
        }
    }

    /// <exception cref="InputException">There are too many plans to try each.</exception>
    public static void RefuseTooMany(Budget budget)
    {
        if (Plans(budget).Skip(MostPlans).Any())
        {
            throw new InputException(
                $"{new FieldName("method")} exact would try more than {MostPlans} plans; use {new FieldName("method")} hedging, or lower the budget"
            );
        }
    }

    /// <summary>The best of all plans within the budget. It is unfinished if time ran out.</summary>
    public static async Task<(double[] Plan, bool IsFinished)> EnumerateAsync(
        ProtectionProblem problem,
        PlanEvaluator evaluator
    )
    {
        (double[] best, double least) = (new double[problem.Links.Length], double.PositiveInfinity);
        foreach (double[][] plans in Plans(problem.Budget).Chunk(PlansPerRound))
        {
            if (await evaluator.TryObjectivesAsync(problem, plans) is not { } objectives)
                return (best, false);
            if (objectives.Min() is var lowest && lowest < least)
                (best, least) = (plans[Array.IndexOf(objectives, lowest)], lowest);
        }

        return (best, true);
    }

    private static double[] Flip(double[] plan, int slot)
    {
        double[] flipped = [.. plan];
        flipped[slot] = 1 - plan[slot];
        return flipped;
    }

    // Counts in binary, and carries whenever the budget is exceeded.
    private static IEnumerable<double[]> Plans(Budget budget)
    {
        double[] plan = new double[budget.Costs.Length];
        double spent = 0;
        for (int slot = 0; slot >= 0; spent = budget.CostOf(plan))
        {
            yield return [.. plan];
            for (
                slot = plan.Length - 1;
                slot >= 0 && (plan[slot] == 1 || !budget.Covers(spent + budget.Costs[slot]));
                slot--
            )
            {
                if (plan[slot] == 1)
                    (plan[slot], spent) = (0, Vectors.Dot(plan.AsSpan(0, slot), budget.Costs));
            }

            if (slot >= 0)
                plan[slot] = 1;
        }
    }

    // One link for another, and where costs differ, one for several and several for one.
    private static IEnumerable<double[]> Exchanges(Budget budget, double[] plan, double[] effects)
    {
        int[] byEffect =
        [
            .. Enumerable
                .Range(0, plan.Length)
                .OrderBy(slot => effects[slot] / Math.Max(budget.Costs[slot], double.Epsilon)),
        ];
        int[] chosen = Array.FindAll(byEffect, slot => plan[slot] == 1),
            others = Array.FindAll(byEffect, slot => plan[slot] == 0);
        return
        [
            .. chosen.SelectMany(dropped =>
                others.Take(ExchangesTried).Select(added => Flip(Flip(plan, dropped), added))
            ),
            .. chosen.Select(dropped =>
                others
                    .Where(slot => effects[slot] < 0)
                    .Aggregate(Flip(plan, dropped), (next, added) =>
                        budget.Allows(Flip(next, added)) ? Flip(next, added) : next
                    )
            ),
            .. others.Select(added =>
                chosen.Aggregate(Flip(plan, added), (next, dropped) => budget.Allows(next) ? next : Flip(next, dropped))
            ),
        ];
    }
}
