using NetResilience.Analyses.Restoration;
using NetResilience.Networks;

namespace NetResilience.Reports.Sections;

/// <summary>The fronts of a sweep's damage sets of one size, at one budget.</summary>
internal sealed record SweepGroup(int DamagedLinks, double Budget, SweepFront[] Fronts)
{
    public static SweepGroup[] All(TrafficModel model, SweepResult result)
    {
        IEnumerable<SweepGroup> groups =
            from damageSet in result.Cases
            let baseline = new RepairBaseline(model, damageSet.Unrepaired)
            from front in damageSet.Fronts
            group new SweepFront(baseline, front) by (damageSet.Links.Length, front.Budget) into fronts
            select new SweepGroup(fronts.Key.Length, fronts.Key.Budget, [.. fronts]);
        return [.. groups];
    }

    /// <summary>A value for each damage set, with no repair.</summary>
    public double[] Unrepaired(Func<PlanOutcome, double> value) =>
        [.. Fronts.Select(front => value(front.Baseline.Unrepaired))];

    /// <summary>A value for each damage set, with its recommended plan.</summary>
    public double[] Recommended(Func<PlanOutcome, double> value) =>
        [.. Fronts.Select(front => value(front.Front.Recommended.Outcome))];

    /// <summary>A value for each point of each front.</summary>
    public double[] Repaired(Func<PlanOutcome, double> value) => [.. Points().Select(point => value(point.Outcome))];

    /// <summary>In per cent, for each point of each front.</summary>
    public IEnumerable<double?> TimeReductions() =>
        Points().Select(point => point.Baseline.TimeReduction(point.Outcome));

    /// <inheritdoc cref="TimeReductions"/>
    public IEnumerable<double?> UnservedReductions() =>
        Points().Select(point => point.Baseline.UnservedReduction(point.Outcome));

    private IEnumerable<(RepairBaseline Baseline, PlanOutcome Outcome)> Points() =>
        from front in Fronts
        from point in front.Front.Points
        select (front.Baseline, point.Plan.Outcome);
}

internal sealed record SweepFront(RepairBaseline Baseline, BudgetFront Front);
