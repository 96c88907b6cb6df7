using MemoryPack;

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
