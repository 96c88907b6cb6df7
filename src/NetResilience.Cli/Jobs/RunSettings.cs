using NetResilience.Cluster;

namespace NetResilience.Cli.Jobs;

/// <summary>Where and for how long a job runs. None of it is part of what the job is.</summary>
/// <param name="Head">Null to run in this process.</param>
internal sealed record RunSettings(
    string? Folder,
    bool Overwrite,
    bool Json,
    int Threads,
    TimeSpan? TimeLimit,
    Endpoint? Head,
    ConnectionOptions Connection
)
{
    /// <summary>For a command that is about to change the current directory.</summary>
    public RunSettings WithFullPaths()
    {
        static string? Full(string? path) => string.IsNullOrEmpty(path) ? path : Path.GetFullPath(path);
        return this with
        {
            Folder = Full(Folder),
            Connection = Connection with
            {
                CertificateFile = Full(Connection.CertificateFile),
                ConfigFile = Full(Connection.ConfigFile),
            },
        };
    }
}
