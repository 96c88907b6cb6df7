using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Restoration;

namespace NetResilience.Reports.Sections;

/// <summary>The fields of <c>restore-sweep</c> in <c>result.json</c>.</summary>
internal sealed record SweepFields
{
    public required double Elasticity { get; init; }
    public required int DamageSets { get; init; }
    public required long Plans { get; init; }
    public required long Equilibria { get; init; }
    public required SweepGroupFields[] Groups { get; init; }

    public static SweepFields Of(SweepOptions options, SweepResult result, SweepGroup[] groups) =>
        new()
        {
            // Adding zero turns -0 into 0.
            Elasticity = options.Elasticity + 0.0,
            DamageSets = result.Cases.Length,
            Plans = result.Plans,
            Equilibria = result.Equilibria,
            Groups = [.. groups.Select(SweepGroupFields.Of)],
        };
}

internal sealed record SweepGroupFields
{
    public required int DamagedLinks { get; init; }
    public required double Budget { get; init; }
    public required int DamageSets { get; init; }
    public required int FrontPoints { get; init; }
    public required QuartileFields? UnrepairedTotalTravelTime { get; init; }
    public required QuartileFields? UnrepairedUnservedDemand { get; init; }
    public required QuartileFields? TotalTravelTime { get; init; }
    public required QuartileFields? UnservedDemand { get; init; }
    public required QuartileFields? TotalTravelTimeReductionPercent { get; init; }
    public required QuartileFields? UnservedDemandReductionPercent { get; init; }
    public required QuartileFields? RecommendedUnservedDemand { get; init; }

    public static SweepGroupFields Of(SweepGroup group) =>
        new()
        {
            DamagedLinks = group.DamagedLinks,
            Budget = group.Budget,
            DamageSets = group.Fronts.Length,
            FrontPoints = group.Fronts.Sum(front => front.Front.Points.Length),
            UnrepairedTotalTravelTime = QuartileFields.Of(group.Unrepaired(outcome => outcome.TotalTravelTime)),
            UnrepairedUnservedDemand = QuartileFields.Of(group.Unrepaired(outcome => outcome.UnservedDemand)),
            TotalTravelTime = QuartileFields.Of(group.Repaired(outcome => outcome.TotalTravelTime)),
            UnservedDemand = QuartileFields.Of(group.Repaired(outcome => outcome.UnservedDemand)),
            TotalTravelTimeReductionPercent = QuartileFields.Of([.. group.TimeReductions().OfType<double>()]),
            UnservedDemandReductionPercent = QuartileFields.Of([.. group.UnservedReductions().OfType<double>()]),
            RecommendedUnservedDemand = QuartileFields.Of(group.Recommended(outcome => outcome.UnservedDemand)),
        };

    /// <summary>The quartiles under the names of their fields, for <c>quartiles.csv</c>.</summary>
    public (string Name, QuartileFields? Quartiles)[] Figures() =>
        [
            ("unrepaired_total_travel_time", UnrepairedTotalTravelTime),
            ("unrepaired_unserved_demand", UnrepairedUnservedDemand),
            ("total_travel_time", TotalTravelTime),
            ("unserved_demand", UnservedDemand),
            ("total_travel_time_reduction_percent", TotalTravelTimeReductionPercent),
            ("unserved_demand_reduction_percent", UnservedDemandReductionPercent),
            ("recommended_unserved_demand", RecommendedUnservedDemand),
        ];
}

internal sealed record QuartileFields(double Min, double LowerQuartile, double Median, double UpperQuartile, double Max)
{
    public static string[] Columns => ["min", "lower_quartile", "median", "upper_quartile", "max"];

    /// <summary>Null if there are no values.</summary>
    public static QuartileFields? Of(double[] values)
    {
        if (values.Length == 0)
            return null;
        var distribution = new Distribution(values.Select(value => (value, 1.0)));
        return new QuartileFields(
            distribution.Quantile(0),
            distribution.Quantile(0.25),
            distribution.Quantile(0.5),
            distribution.Quantile(0.75),
            distribution.Quantile(1)
        );
    }

    public Cell[] Cells() => [Min, LowerQuartile, Median, UpperQuartile, Max];
}
