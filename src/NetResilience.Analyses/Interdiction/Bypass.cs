namespace NetResilience.Analyses.Interdiction;

/// <summary>A way round the chain of links in series that a link is part of, for any flow.</summary>
/// <param name="Chain">Its other links.</param>
internal sealed record Bypass(int[] Chain, int[] Way);
