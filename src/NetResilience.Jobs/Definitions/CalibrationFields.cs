using NetResilience.Analyses.Calibration;
using NetResilience.Jobs.Fields;

namespace NetResilience.Jobs.Definitions;

/// <summary>The fields that say what is learnt, and from which generated observations.</summary>
internal static class CalibrationFields
{
    public static readonly JobField<CostForm?> Cost = Field.Choice<CostForm>(
        "cost",
        "Learns the slope of linear costs, or α of BPR costs. Default: the network's form."
    );
    public static readonly JobField<double?> Volume = Field.Positive(
        "volume",
        "V",
        "The trips of an observation with one OD pair. Default: the median capacity."
    );
    public static readonly JobField<double?> Noise = Field.ShareBelowOne(
        "noise",
        "SHARE",
        "In generated observations, drivers misjudge each link's time by up to this share. Default: 0."
    );

    /// <param name="usual">Completes "Default:".</param>
    public static JobField<double[]?> Bounds(string usual) =>
        SharedFields.Range("bounds", $"The range of every link's parameter. Default: {usual}.");
}
