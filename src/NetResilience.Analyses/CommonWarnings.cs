namespace NetResilience.Analyses;

/// <summary>Warnings that several analyses give.</summary>
internal static class CommonWarnings
{
    public static string Stalled(long equilibria) =>
        $"{equilibria} of the equilibria stalled short of the gap, so their values are less accurate";

    /// <summary>For a gap above <see cref="SolveSettings.LoosestGapForProof"/>.</summary>
    public static string TooLooseToProve(string claim = "which plans are best") =>
        $"a gap above 1e-8 is too loose to prove {claim}";
}
