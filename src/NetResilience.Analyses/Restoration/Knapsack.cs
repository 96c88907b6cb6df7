namespace NetResilience.Analyses.Restoration;

/// <summary>
/// The integer program of the active-set step: a level for each site, within the budget, with the least sum of
/// estimates. Solving it again with each answer forbidden gives its best answers in order, which one dynamic program
/// finds at once.
/// </summary>
internal static class Knapsack
{
    // Past this many partial plans they are thinned evenly by cost, and the answers are near the best.
    private const int MostStates = 20_000;

    /// <param name="estimates">By site and level; infinite for a level that may not be taken.</param>
    public static IEnumerable<(Plan Plan, double Estimate)> Best(
        double[][] costs,
        double[][] estimates,
        double budget,
        int count
    )
    {
        List<State> states = [new State(0, 0, 0, null)];
        for (int site = 0; site < costs.Length; site++)
        {
            var extended = new List<State>();
            for (int level = 0; level < costs[site].Length; level++)
            {
                double cost = costs[site][level];
                double estimate = estimates[site][level];
                if (!double.IsFinite(estimate))
                    continue;
                foreach (State state in states)
                    extended.Add(new State(state.Cost + cost, state.Estimate + estimate, level, state));
            }

            states = Promising(extended.Where(state => state.Cost <= BudgetLimit.Of(budget)), count);
        }

        return states
            .OrderBy(state => state.Estimate)
            .Take(count)
            .Select(state => (PlanOf(state, costs.Length), state.Estimate));
    }

    // Drops a partial plan if count others cost no more and have no greater estimate: it leads to none of the best.
    private static List<State> Promising(IEnumerable<State> states, int count)
    {
        var kept = new List<State>();
        var best = new PriorityQueue<double, double>();
        foreach (State state in states.OrderBy(state => state.Cost))
        {
            if (best.Count == count && state.Estimate >= best.Peek())
                continue;
            kept.Add(state);
            best.Enqueue(state.Estimate, -state.Estimate);
            if (best.Count > count)
                best.Dequeue();
        }

        int stride = kept.Count / MostStates + 1;
        return stride == 1 ? kept : [.. kept.Where((_, index) => index % stride == 0 || index >= kept.Count - count)];
    }

    private static Plan PlanOf(State last, int sites)
    {
        int[] levels = new int[sites];
        for (State state = last; state.Before is not null; state = state.Before)
            levels[--sites] = state.Level;
        return new Plan(levels);
    }

    private sealed record State(double Cost, double Estimate, int Level, State? Before);
}
