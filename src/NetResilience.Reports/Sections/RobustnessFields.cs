using NetResilience.Analyses.Robustness;

namespace NetResilience.Reports.Sections;

/// <summary>The fields of <c>robustness</c> in <c>result.json</c>.</summary>
internal sealed record RobustnessFields(RobustnessRowFields[] Rows)
{
    public static RobustnessFields Of(RobustnessResult result) => new([.. result.Rows.Select(RobustnessRowFields.Of)]);
}

/// <summary>Also a row of <c>robustness.csv</c>.</summary>
internal sealed record RobustnessRowFields
{
    public static string[] Columns =>
        [
            "power",
            "retention",
            "ue_index_percent",
            "so_index_percent",
            "so_to_ue_ratio",
            "price_of_anarchy",
            "ue_total_cost",
            "so_total_cost",
            "base_price_of_anarchy",
            "base_ue_total_cost",
            "base_so_total_cost",
        ];

    public required double? Power { get; init; }
    public required double Retention { get; init; }
    public required double? UeIndexPercent { get; init; }
    public required double? SoIndexPercent { get; init; }
    public required double? SoToUeRatio { get; init; }
    public required double? PriceOfAnarchy { get; init; }
    public required double UeTotalCost { get; init; }
    public required double SoTotalCost { get; init; }
    public required double? BasePriceOfAnarchy { get; init; }
    public required double BaseUeTotalCost { get; init; }
    public required double BaseSoTotalCost { get; init; }

    public static RobustnessRowFields Of(RobustnessRow row) =>
        new()
        {
            Power = row.Power,
            Retention = row.Retention,
            UeIndexPercent = row.UeIndexPercent,
            SoIndexPercent = row.SoIndexPercent,
            SoToUeRatio = row.IndexRatio,
            PriceOfAnarchy = row.Degraded.PriceOfAnarchy,
            UeTotalCost = row.Degraded.UserEquilibrium,
            SoTotalCost = row.Degraded.SystemOptimum,
            BasePriceOfAnarchy = row.Undamaged.PriceOfAnarchy,
            BaseUeTotalCost = row.Undamaged.UserEquilibrium,
            BaseSoTotalCost = row.Undamaged.SystemOptimum,
        };

    public Cell[] Cells() =>
        [
            Power,
            Retention,
            UeIndexPercent,
            SoIndexPercent,
            SoToUeRatio,
            PriceOfAnarchy,
            UeTotalCost,
            SoTotalCost,
            BasePriceOfAnarchy,
            BaseUeTotalCost,
            BaseSoTotalCost,
        ];
}
