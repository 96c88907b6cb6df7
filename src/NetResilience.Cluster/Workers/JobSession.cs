using Akka.Actor;
using NetResilience.Cluster.Wire;

namespace NetResilience.Cluster.Workers;

/// <summary>What a node holds for one job.</summary>
internal sealed class JobSession(IActorRef coordinator)
{
    public IActorRef Coordinator => coordinator;

    public Dictionary<long, HeldTask> Tasks { get; } = [];

    public FrameReader FrameReader { get; } = new();

    public TimeSpan LastHeard { get; set; }
}

/// <summary>A task that a node has taken and not yet answered.</summary>
/// <param name="Dropped">Has no timer or wait handle, and so needs no disposal.</param>
internal sealed record HeldTask(JobSession Job, RunTask Message, StoredModel Model, CancellationTokenSource Dropped);
