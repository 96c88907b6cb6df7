using MemoryPack;
using NetResilience.Analyses.Assign;

namespace NetResilience.Analyses.Restoration;

/// <summary>A level for each damaged link, 0 for no repair. Equal to any other with the same levels.</summary>
[MemoryPackable]
internal sealed partial record Plan(int[] Levels)
{
    public Plan With(int site, int level)
    {
        int[] levels = [.. Levels];
        levels[site] = level;
        return new Plan(levels);
    }

    public bool Equals(Plan? other) => other is not null && Levels.AsSpan().SequenceEqual(other.Levels);

    public override int GetHashCode() => SequenceEquality.Comparer.GetHashCode(Levels);
}

/// <summary>
/// The damaged links, called sites, with the capacity and the cost of each level. Capacity never falls as the level
/// rises.
/// </summary>
[MemoryPackable]
internal sealed partial record RepairSpace(int[] Links, double[][] Capacities, double[][] Costs)
{
    public Plan DoNothing() => new(new int[Links.Length]);

    /// <summary>Each site at the highest level that the budget could pay for alone.</summary>
    public Plan Everything(double budget) =>
        new([.. Links.Select((_, site) => TopLevel(site, BudgetLimit.Of(budget)))]);

    public double CostOf(Plan plan)
    {
        double cost = 0;
        for (int site = 0; site < Links.Length; site++)
            cost += Costs[site][plan.Levels[site]];
        return cost;
    }

    public bool Affords(double budget, Plan plan) => CostOf(plan) <= BudgetLimit.Of(budget);

    /// <summary>The highest level that costs at most <paramref name="money"/>, or else 0.</summary>
    public int TopLevel(int site, double money) => Math.Max(Array.FindLastIndex(Costs[site], cost => cost <= money), 0);

    /// <summary>Writes the plan's capacities among those of all links.</summary>
    public double[] Apply(Plan plan, double[] capacities)
    {
        for (int site = 0; site < Links.Length; site++)
            capacities[Links[site]] = Capacities[site][plan.Levels[site]];
        return capacities;
    }

    /// <summary>
    /// A plan that takes no search: repairs in the order of the traffic that they give room to, for their cost.
    /// </summary>
    public Plan RuleOfThumb(double budget, AssignResult undamaged)
    {
        double Worth(int site, int level)
        {
            double full = undamaged.Capacities[Links[site]];
            double regained = Math.Min(Capacities[site][level], full) - Capacities[site][0];
            double traffic = regained > 0 ? undamaged.Flows[Links[site]] * regained / full : 0;
            return traffic > 0 ? traffic / Costs[site][level] : 0;
        }

        return ByWorth(budget, Worth);
    }

    /// <summary>Takes the repairs of some worth, the worthiest first, passing over those that do not fit.</summary>
    /// <param name="worth">Of a site's level, for each unit of its cost.</param>
    public Plan ByWorth(double budget, Func<int, int, double> worth)
    {
        var repairs =
            from site in Enumerable.Range(0, Links.Length)
            from level in Enumerable.Range(1, Costs[site].Length - 1)
            where worth(site, level) > 0
            orderby worth(site, level) descending
            select (site, level);
        Plan plan = DoNothing();
        foreach ((int site, int level) in repairs)
        {
            if (level > plan.Levels[site] && Affords(budget, plan.With(site, level)))
                plan = plan.With(site, level);
        }

        return plan;
    }

    /// <summary>A lower bound on the number of plans within the budget, from costs that are rounded up.</summary>
    public double LeastPlanCount(double budget)
    {
        const int Units = 4096;

        // ways[n] is the number of plans of the sites so far that cost n units.
        double[] ways = new double[Units + 1];
        ways[0] = 1;
        foreach (double[] costs in Costs)
        {
            double[] before = [.. ways];
            foreach (double cost in costs.Skip(1).Where(cost => cost <= budget))
            {
                int units = cost > 0 ? (int)Math.Ceiling(Units * (cost / budget)) : 0;
                for (int spent = units; spent <= Units; spent++)
                    ways[spent] += before[spent - units];
            }
        }

        return ways.Sum();
    }

    /// <summary>
    /// Every plan within the budget, in reflected Gray-code order: most differ from the one before by one level of one
    /// site.
    /// </summary>
    public IEnumerable<Plan> Plans(double budget)
    {
        int[] levels = new int[Links.Length];
        int[] direction = [.. Links.Select(_ => 1)];
        double[] spentBefore = new double[Links.Length + 1];

        // Gives the site its first affordable level from this one on, in its direction. False if there is none.
        bool TryMove(int site, int level)
        {
            while ((uint)level < Costs[site].Length && spentBefore[site] + Costs[site][level] > BudgetLimit.Of(budget))
                level += direction[site];
            if ((uint)level >= Costs[site].Length)
                return false;
            levels[site] = level;
            spentBefore[site + 1] = spentBefore[site] + Costs[site][level];
            return true;
        }

        // Moves the last site that can move, and reverses those after it. Returns that site, or −1.
        int Advance()
        {
            for (int site = Links.Length - 1; site >= 0; site--)
            {
                bool moved = TryMove(site, levels[site] + direction[site]);
                if (moved)
                    return site;
                direction[site] *= -1;
            }

            return -1;
        }

        int changed = -1;
        do
        {
            for (int site = changed + 1; site < Links.Length; site++)
                TryMove(site, direction[site] > 0 ? 0 : Costs[site].Length - 1);
            yield return new Plan([.. levels]);
            changed = Advance();
        } while (changed >= 0);
    }

    /// <summary>
    /// How many plans the budget affords; some number above <paramref name="most"/> if there are more than that.
    /// </summary>
    public long CountPlans(double budget, long most)
    {
        double[][] repairs =
        [
            .. Costs.Where(costs => costs.Length > 1).Select(costs => costs[1..]).OrderBy(costs => costs.Min()),
        ];
        double[] cheapest = [.. repairs.Select(costs => costs.Min())];
        long count = 0;
        void Visit(int first, double money, int taken)
        {
            // Every subset of an affordable plan is affordable too, so one large plan shows that there are too many.
            count = taken < 62 && 1L << taken <= most ? count + 1 : Math.Max(count, most) + 1;
            for (int site = first; site < repairs.Length && cheapest[site] <= money && count <= most; site++)
            {
                foreach (double cost in repairs[site])
                {
                    if (cost <= money)
                        Visit(site + 1, money - cost, taken + 1);
                }
            }
        }

        Visit(0, BudgetLimit.Of(budget), 0);
        return count;
    }
}
