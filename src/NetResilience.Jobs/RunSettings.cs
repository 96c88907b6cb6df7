using NetResilience.Cluster;

namespace NetResilience.Jobs;

/// <summary>Where and for how long a job runs. None of it is part of what the job is.</summary>
public sealed record RunSettings
{
    /// <summary>Where output folders go unless one is named.</summary>
    public const string ResultsFolder = "netres-results";

    /// <summary>The output folder; null for one named after the job, in <see cref="ResultsFolder"/>.</summary>
    public string? Folder { get; init; }

    /// <summary>Replaces whatever job the folder holds.</summary>
    public bool Overwrite { get; init; }

    /// <summary>The most threads to solve on, without a cluster.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Of solving. The job then ends with the best result so far.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The head of the cluster to solve on; null to solve in this process.</summary>
    public Endpoint? Head { get; init; }

    public ConnectionOptions Connection { get; init; } = new();
}
