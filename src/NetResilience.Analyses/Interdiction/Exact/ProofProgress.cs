namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>How far an exact search came.</summary>
/// <param name="OpenBound">No closure that is still unsettled has a greater value.</param>
/// <param name="ShareSettled">Of all sets of targets up to the size, whatever they cost.</param>
internal sealed record ProofProgress(bool IsFinished, double OpenBound, double ShareSettled)
{
    public static ProofProgress Finished { get; } = new(IsFinished: true, double.NegativeInfinity, 1);
}
