using NetResilience.Analyses.Work;

namespace NetResilience.Cluster.Hosting;

/// <summary>
/// The times and sizes that a configuration file's <c>netres</c> section may change, and those that follow from them.
/// </summary>
internal sealed record Tuning
{
    /// <summary>How often actors report, ping and check their time-outs.</summary>
    public TimeSpan Tick { get; init; } = TimeSpan.FromSeconds(0.5);

    /// <summary>A node that is silent for this long loses its tasks.</summary>
    public TimeSpan NodeSilence { get; init; } = TimeSpan.FromSeconds(6);

    /// <summary>A head or a job's submitter that is silent for this long counts as lost.</summary>
    public TimeSpan HeadSilence { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>Half is for models and half for solver state.</summary>
    public long CacheBytes { get; init; } = WorkCache.DefaultLimit;

    public TimeProvider Time { get; init; } = TimeProvider.System;
}
