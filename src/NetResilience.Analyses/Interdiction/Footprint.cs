namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// The links of some closures and their detours. Two footprints meet if one's core has a link of the other.
/// </summary>
/// <param name="Region">All that they change or rest on.</param>
/// <param name="Core">Those that no other closure may change or rest on.</param>
internal sealed record Footprint(int[] Region, int[] Core);
