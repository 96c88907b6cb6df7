using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Protection;

/// <summary>Searches among the plans that protect each link fully or not at all.</summary>
internal static class AllOrNothing
{
    private const int ExchangesTried = 24;
    private const int MostPlans = 200_000;
    private const int PlansPerRound = 256;

    /// <summary>Takes links in the order of their share in a continuous plan, while they fit.</summary>
    public static double[] Round(Budget budget, double[] shares)
    {
        double[] plan = new double[shares.Length];
        IEnumerable<int> wanted = Enumerable.Range(0, shares.Length).Where(slot => shares[slot] > 0);
        return AddWhileAffordable(budget, plan, wanted.OrderByDescending(slot => shares[slot]));
    }

    /// <summary>Adds, drops and exchanges links while that helps. It is unfinished if time ran out.</summary>
    public static async Task<(double[] Plan, bool IsFinished)> ImproveAsync(
        ProtectionProblem problem,
        PlanEvaluator evaluator,
        double[] plan,
        AnalysisContext context
    )
    {
        while (true)
        {
            double[][] flips = [.. Enumerable.Range(0, plan.Length).Select(slot => Flip(plan, slot))];
            double[]? evaluated = await evaluator.TryObjectivesAsync(problem, [plan, .. flips], context);
            if (evaluated is null || context.TimeIsUp)
                return (plan, false);
            double present = evaluated[0];

            // An exchange is first judged by the sum of its flips' effects.
            double[] effects = Array.ConvertAll(evaluated[1..], objective => objective - present);
            double Estimate(double[] other) => effects.Where((_, slot) => other[slot] != plan[slot]).Sum();
            double[][] tried =
            [
                .. flips.Where(problem.Budget.Allows),
                .. Exchanges(problem.Budget, plan, effects)
                    .Where(problem.Budget.Allows)
                    .OrderBy(Estimate)
                    .Take(ExchangesTried),
            ];
            double[]? objectives = await evaluator.TryObjectivesAsync(problem, tried, context);
            if (objectives is null)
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
                $"{new FieldName("method")} exact would try more than {MostPlans} plans; "
                    + $"use {new FieldName("method")} hedging, or lower the budget"
            );
        }
    }

    /// <summary>The best of all plans within the budget. It has no objective if time ran out.</summary>
    public static async Task<(double[] Plan, double? Objective)> EnumerateAsync(
        ProtectionProblem problem,
        PlanEvaluator evaluator,
        AnalysisContext context
    )
    {
        double[] incumbent = new double[problem.Links.Length];
        double incumbentObjective = double.PositiveInfinity;
        foreach (double[][] plans in Plans(problem.Budget).Chunk(PlansPerRound))
        {
            double[]? objectives = await evaluator.TryObjectivesAsync(problem, plans, context);
            if (objectives is null || context.TimeIsUp)
                return (incumbent, null);
            double lowest = objectives.Min();
            if (lowest < incumbentObjective)
            {
                incumbent = plans[Array.IndexOf(objectives, lowest)];
                incumbentObjective = lowest;
            }
        }

        return (incumbent, incumbentObjective);
    }

    private static double[] Flip(double[] plan, int slot)
    {
        double[] flipped = [.. plan];
        flipped[slot] = 1 - plan[slot];
        return flipped;
    }

    // Adds each link in turn, passing over those that do not fit.
    private static double[] AddWhileAffordable(Budget budget, double[] plan, IEnumerable<int> slots)
    {
        foreach (int slot in slots)
        {
            double[] larger = Flip(plan, slot);
            if (budget.Allows(larger))
                plan = larger;
        }

        return plan;
    }

    private static double[] DropUntilAffordable(Budget budget, double[] plan, int[] slots)
    {
        for (int i = 0; i < slots.Length && !budget.Allows(plan); i++)
            plan = Flip(plan, slots[i]);
        return plan;
    }

    private static IEnumerable<double[]> Plans(Budget budget)
    {
        for (double[]? plan = new double[budget.Costs.Length]; plan is not null; plan = NextPlan(budget, plan))
            yield return plan;
    }

    // Counts in binary, and carries whenever the budget is exceeded. Null after the last plan.
    private static double[]? NextPlan(Budget budget, double[] plan)
    {
        double[] next = [.. plan];
        double spent = budget.CostOf(next);
        for (int slot = next.Length - 1; slot >= 0; slot--)
        {
            if (next[slot] == 1)
            {
                next[slot] = 0;
                spent = Vectors.Dot(next.AsSpan(0, slot), budget.Costs);
            }
            else if (budget.Covers(spent + budget.Costs[slot]))
            {
                next[slot] = 1;
                return next;
            }
        }

        return null;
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
        int[] chosen = Array.FindAll(byEffect, slot => plan[slot] == 1);
        int[] others = Array.FindAll(byEffect, slot => plan[slot] == 0);
        int[] helpful = Array.FindAll(others, slot => effects[slot] < 0);
        foreach (int dropped in chosen)
        {
            foreach (int added in others.Take(ExchangesTried))
                yield return Flip(Flip(plan, dropped), added);
        }

        foreach (int dropped in chosen)
            yield return AddWhileAffordable(budget, Flip(plan, dropped), helpful);
        foreach (int added in others)
            yield return DropUntilAffordable(budget, Flip(plan, added), chosen);
    }
}
