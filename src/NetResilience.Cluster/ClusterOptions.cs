using NetResilience.Analyses;
using NetResilience.Analyses.Work;

namespace NetResilience.Cluster;

/// <summary>
/// How a process talks to the others. Any address but loopback needs <see cref="CertificateFile"/> or
/// <see cref="Insecure"/>.
/// </summary>
public sealed record ConnectionOptions
{
    /// <summary>A node's file from <see cref="ClusterCertificates"/>, for mutual TLS.</summary>
    public string? CertificateFile { get; init; }

    /// <summary>Allows plain TCP beyond loopback: whoever can reach a port can then use the cluster.</summary>
    public bool Insecure { get; init; }

    /// <summary>A HOCON file with <c>netres</c> and <c>akka</c> settings.</summary>
    public string? ConfigFile { get; init; }

    /// <summary>How long to keep calling a head that does not answer yet.</summary>
    public TimeSpan Wait { get; init; } = TimeSpan.FromSeconds(5);
}

public sealed record NodeOptions
{
    /// <summary>
    /// Null for <see cref="Endpoint.DefaultHead"/> on a head, and else a free port on the way to the head.
    /// </summary>
    public Endpoint? Listen { get; init; }

    /// <summary>Where others reach this node, if that is not where it listens.</summary>
    public Endpoint? Advertise { get; init; }

    /// <summary>The head; null makes this node the head.</summary>
    public Endpoint? Join { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;

    public ConnectionOptions Connection { get; init; } = new();

    public TaskCatalog Catalog { get; init; } = StandardTasks.Catalog;

    /// <summary>Called with the node's address each time that it becomes ready for tasks.</summary>
    public Action<Endpoint>? OnReady { get; init; }

    /// <summary>Called with news for the operator.</summary>
    public Action<string>? OnNotice { get; init; }

    /// <summary>Lets a test pose as another release.</summary>
    internal string? Build { get; init; }
}
