using NetResilience.Analyses.Fortification;
using NetResilience.Networks;

namespace NetResilience.Reports.Sections;

/// <summary>The fields of <c>fortify</c> in <c>result.json</c>.</summary>
internal sealed record FortificationFields
{
    public required string Method { get; init; }
    public required int Closures { get; init; }
    public required int Protect { get; init; }
    public required string[] Protected { get; init; }
    public required string[] Links { get; init; }
    public required double TotalTravelTime { get; init; }
    public required double BaseTotalTravelTime { get; init; }
    public required double UnservedDemand { get; init; }
    public required double Objective { get; init; }
    public required double RelativeGap { get; init; }
    public required double UnprotectedTotalTravelTime { get; init; }
    public required double ReductionPercent { get; init; }
    public required FortificationStepFields[] Steps { get; init; }
    public required CutSetFields[] CutSets { get; init; }
    public required bool CutSetsComplete { get; init; }

    public static FortificationFields Of(Network network, FortificationOptions options, FortificationResult result)
    {
        FortificationStep unprotected = result.Steps[0];
        FortificationStepFields[] steps =
        [
            .. result.Steps.Select(step => FortificationStepFields.Of(network, step, unprotected)),
        ];
        FortificationStepFields plan = steps[^1];
        return new FortificationFields
        {
            Method = Names.Of(options.Method),
            Closures = options.Closures,
            Protect = options.Protect,
            Protected = plan.Protected,
            Links = plan.Links,
            TotalTravelTime = plan.TotalTravelTime,
            BaseTotalTravelTime = result.Undamaged.Summary.TotalTravelTime,
            UnservedDemand = plan.UnservedDemand,
            Objective = plan.Objective,
            RelativeGap = result.Damaged.Summary.RelativeGap,
            UnprotectedTotalTravelTime = unprotected.Worst.TotalTravelTime,
            ReductionPercent = plan.ReductionPercent,
            Steps = steps,
            CutSets = CutSetFields.All(network, result.CutSets),
            CutSetsComplete = result.CutSetsAreComplete,
        };
    }
}

/// <summary>A plan and the worst closure that it leaves. It is also a row of <c>steps.csv</c>.</summary>
internal sealed record FortificationStepFields(
    int Protect,
    string[] Protected,
    string[] Links,
    double TotalTravelTime,
    double UnservedDemand,
    double Objective,
    double ReductionPercent,
    bool Proven
)
{
    public static string[] Columns =>
        [
            "protect",
            "protected",
            "links",
            "total_travel_time",
            "unserved_demand",
            "objective",
            "reduction_percent",
            "proven",
        ];

    public static FortificationStepFields Of(Network network, FortificationStep step, FortificationStep unprotected) =>
        new(
            step.Count,
            network.Ids(step.Protected),
            network.Ids(step.Worst.Closure.Links),
            step.Worst.TotalTravelTime,
            step.Worst.UnservedDemand,
            step.Worst.Value,
            Phrases.PercentBelow(unprotected.Worst.Value, step.Worst.Value) ?? 0,
            step.IsProven
        );

    public Cell[] Cells() =>
        [
            Protect,
            string.Join(' ', Protected),
            string.Join(' ', Links),
            TotalTravelTime,
            UnservedDemand,
            Objective,
            ReductionPercent,
            Phrases.Flag(Proven),
        ];
}
