using MemoryPack;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <summary>
/// Compares plans by unserved trips and total travel time. Differences up to the two margins are ties.
/// </summary>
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

    /// <summary>The non-dominated plans, by rising unserved trips. Of tied ones, the cheapest.</summary>
    public List<SolvedPlan> ParetoFront(IEnumerable<SolvedPlan> plans)
    {
        var front = new List<SolvedPlan>();
        IEnumerable<SolvedPlan> cheapestFirst = NonDominated(plans, slack: 1)
            .OrderBy(plan => plan.Cost)
            .ThenBy(plan => plan.Plan.Levels.Count(level => level > 0));
        foreach (SolvedPlan plan in cheapestFirst)
        {
            if (!front.Exists(kept => AreTied(kept, plan)))
                front.Add(plan);
        }

        return [.. front.OrderBy(Trips)];
    }

    /// <summary>The plans that can affect the Pareto front, whatever others are added.</summary>
    public IEnumerable<SolvedPlan> Contenders(IEnumerable<SolvedPlan> plans) => NonDominated(plans, slack: 0);

    /// <summary>The corners of a Pareto front's lower convex hull.</summary>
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

    /// <summary>
    /// The weighted sum, in margins, that is equal at two Pareto points (Zhao and Zhang 2020, equation 27).
    /// </summary>
    public Func<SolvedPlan, double> WeightedSum(SolvedPlan left, SolvedPlan right)
    {
        double onTrips = Time(left) - Time(right);
        double onTime = Trips(right) - Trips(left);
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
        List<SolvedPlan> front = ParetoFront(plans);
        List<SolvedPlan> corners = Corners(front);
        bool IsSupported(SolvedPlan point)
        {
            int right = corners.FindIndex(corner => Trips(corner) >= Trips(point));
            return right == 0 || Height(point, corners[right - 1], corners[right]) <= 1;
        }

        if (supportedOnly)
            front = front.FindAll(IsSupported);
        SolvedPlan recommended = LeastLoss(front);
        SolvedPlan leastLoss = LeastLoss(plans);
        bool losesLess = leastLoss.Outcome.SurplusLoss < recommended.Outcome.SurplusLoss - TimeMargin;
        return new BudgetFront(
            budget,
            [.. front.Select(point => new FrontPoint(problem.Describe(point), IsSupported(point)))],
            problem.Describe(recommended)
        )
        {
            LeastLoss = losesLess ? problem.Describe(leastLoss) : null,
        };
    }

    private bool AreTied(SolvedPlan a, SolvedPlan b) =>
        Math.Abs(Trips(a) - Trips(b)) <= 1 && Math.Abs(Time(a) - Time(b)) <= 1;

    // How far the point is above the line through the other two, in margins.
    private double Height(SolvedPlan point, SolvedPlan left, SolvedPlan right)
    {
        Func<SolvedPlan, double> sum = WeightedSum(left, right);
        return sum(point) - sum(left);
    }

    // A plan is dominated by one that is better by over a margin on one criterion, and worse by at most the slack on
    // the other.
    private IEnumerable<SolvedPlan> NonDominated(IEnumerable<SolvedPlan> plans, double slack)
    {
        SolvedPlan[] sorted = [.. plans.OrderBy(Trips)];

        // The least times of the plans with clearly fewer unserved trips than the present one, and with no more.
        double leastOfFewer = double.PositiveInfinity;
        double leastOfNoMore = double.PositiveInfinity;
        int fewer = 0;
        int noMore = 0;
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
