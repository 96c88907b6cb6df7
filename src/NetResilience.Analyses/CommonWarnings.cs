using System.Globalization;

namespace NetResilience.Analyses;

/// <summary>Warnings that several analyses give.</summary>
internal static class CommonWarnings
{
    public static string Stalled(long equilibria) =>
        $"{equilibria} of the equilibria stalled short of the gap, so their values are less accurate";

    /// <summary>A warning if the gap is loose enough to move a reported figure; otherwise none.</summary>
    public static string[] LooseGap(double gap)
    {
        if (gap <= SolveSettings.LoosestGapForProof)
            return [];

        string size = gap.ToString("0.##e0", CultureInfo.InvariantCulture);
        return
        [
            $"at a gap of {size} a total can be off by many times that share, and the difference of two "
                + $"totals by far more; "
                + "check the figures at a gap of 1e-8 or less",
        ];
    }

    /// <summary>For a gap above <see cref="SolveSettings.LoosestGapForProof"/>.</summary>
    public static string TooLooseToProve(string claim = "which plans are best") =>
        $"a gap above 1e-8 is too loose to prove {claim}";
}
