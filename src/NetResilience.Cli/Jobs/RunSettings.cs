using NetResilience.Cluster;

namespace NetResilience.Cli.Jobs;

/// <summary>Where and for how long a job runs. None of it is part of what the job is.</summary>
/// <param name="Head">Null to run in this process.</param>
internal sealed record RunSettings(string? Folder, bool Overwrite, bool Json, int Threads, TimeSpan? TimeLimit, Endpoint? Head, ConnectionOptions Connection);
