using MemoryPack;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <summary>Compares plans by unserved trips and total travel time. Differences up to the two margins are ties.</summary>
[MemoryPackable]
internal sealed partial record Criteria(double TripMargin, double TimeMargin)
{
    private const double TieShare = 1e-6;

    public static Criteria Of(TrafficModel model, double undamagedTime) =>
        new(
            TieShare * (model.Demand.TotalVolume > 0 ? model.Demand.TotalVolume : 1),
            TieShare * (undamagedTime > 0 ? undamagedTime : 1)
        );

    /// <summary>Unserved trips, in margins.</summary>
    public double Trips(SolvedPlan solved) => solved.Outcome.UnservedDemand / TripMargin;

    /// <summary>Total travel time, in margins.</summary>
    public double Time(SolvedPlan solved) => solved.Outcome.TotalTravelTime / TimeMargin;

    /// <summary>The plans that no other beats on one criterion and at least ties on the other, by unserved trips. Of tied ones, the cheapest.</summary>
    public List<SolvedPlan> ParetoFront(IEnumerable<SolvedPlan> plans)
    {
        var front = new List<SolvedPlan>();
        foreach (
            SolvedPlan plan in Unbeaten(plans, slack: 1)
                .OrderBy(plan => plan.Cost)
                .ThenBy(plan => plan.Plan.Levels.Count(level => level > 0))
        )
        {
            if (
                !front.Exists(kept =>
                    Math.Abs(Trips(kept) - Trips(plan)) <= 1 && Math.Abs(Time(kept) - Time(plan)) <= 1
                )
            )
            {
                front.Add(plan);
            }
        }

        return [.. front.OrderBy(Trips)];
    }

    /// <summary>The plans that can bear on a front, whatever others join them.</summary>
    public IEnumerable<SolvedPlan> Contenders(IEnumerable<SolvedPlan> plans) => Unbeaten(plans, slack: 0);

    /// <summary>The corners of a front's lower convex hull.</summary>
    public List<SolvedPlan> Corners(List<SolvedPlan> front)
    {
        var hull = new List<SolvedPlan>();
        foreach (SolvedPlan point in front)
        {
            while (hull.Count > 1 && Height(hull[^1], hull[^2], point) >= 0)
                hull.RemoveAt(hull.Count - 1);
            hull.Add(point);
        }

        return hull;
    }

    /// <summary>The weighted sum, in margins, that is equal at two points of a front (Zhao and Zhang 2020, equation 27).</summary>
    public Func<SolvedPlan, double> WeightedSum(SolvedPlan left, SolvedPlan right)
    {
        (double onTrips, double onTime) = (Time(left) - Time(right), Trips(right) - Trips(left));
        return plan => (onTrips * Trips(plan) + onTime * Time(plan)) / (onTrips + onTime);
    }

    /// <summary>Of the plans that tie for the least loss of consumer surplus, the cheapest.</summary>
    public SolvedPlan LeastLoss(IReadOnlyCollection<SolvedPlan> plans)
    {
        double least = plans.Min(plan => plan.Outcome.SurplusLoss);
        return plans
            .Where(plan => plan.Outcome.SurplusLoss <= least + TimeMargin)
            .MinBy(plan => (plan.Cost, plan.Outcome.SurplusLoss))!;
    }

    /// <param name="plans">Those that the budget affords.</param>
    public BudgetFront Describe(
        RepairProblem problem,
        double budget,
        IReadOnlyCollection<SolvedPlan> plans,
        bool supportedOnly = false
    )
    {
        List<SolvedPlan> front = ParetoFront(plans),
            corners = Corners(front);
        bool IsSupported(SolvedPlan point) =>
            corners.FindIndex(corner => Trips(corner) >= Trips(point)) is var right
            && (right == 0 || Height(point, corners[right - 1], corners[right]) <= 1);
        if (supportedOnly)
            front = front.FindAll(IsSupported);
        (SolvedPlan recommended, SolvedPlan leastLoss) = (LeastLoss(front), LeastLoss(plans));
        return new BudgetFront(
            budget,
            [.. front.Select(point => new FrontPoint(problem.Describe(point), IsSupported(point)))],
            problem.Describe(recommended)
        )
        {
            LeastLoss =
                leastLoss.Outcome.SurplusLoss < recommended.Outcome.SurplusLoss - TimeMargin
                    ? problem.Describe(leastLoss)
                    : null,
        };
    }

    private double Height(SolvedPlan point, SolvedPlan left, SolvedPlan right) =>
        WeightedSum(left, right) is var sum ? sum(point) - sum(left) : 0;

    // A plan is beaten by one that is better by over a margin on one criterion, and worse by at most the slack on the other.
    private IEnumerable<SolvedPlan> Unbeaten(IEnumerable<SolvedPlan> plans, double slack)
    {
        SolvedPlan[] sorted = [.. plans.OrderBy(Trips)];
        (double leastOfFewer, double leastOfNoMore) = (double.PositiveInfinity, double.PositiveInfinity);
        (int fewer, int noMore) = (0, 0);
        foreach (SolvedPlan plan in sorted)
        {
            for (; Trips(sorted[fewer]) < Trips(plan) - 1; fewer++)
                leastOfFewer = Math.Min(leastOfFewer, Time(sorted[fewer]));
            for (; noMore < sorted.Length && Trips(sorted[noMore]) <= Trips(plan) + slack; noMore++)
                leastOfNoMore = Math.Min(leastOfNoMore, Time(sorted[noMore]));
            if (leastOfFewer > Time(plan) + slack && leastOfNoMore >= Time(plan) - 1)
                yield return plan;
        }
    }
}
