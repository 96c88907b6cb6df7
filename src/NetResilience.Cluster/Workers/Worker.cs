using Akka.Actor;
using NetResilience.Analyses.Work;
using NetResilience.Cluster.Wire;

namespace NetResilience.Cluster.Workers;

/// <summary>What a node's workers share.</summary>
internal sealed record WorkerResources(SolverThreads Threads, TaskCatalog Catalog, WorkCache Cache);

/// <summary>A message to a worker entity. It never leaves its node.</summary>
internal abstract record ToWorker(string Entity);

/// <summary>Answered with itself, once the node's shard is running.</summary>
internal sealed record ProbeShard() : ToWorker("lane-0");

internal sealed record Execute(string Entity, HeldTask Task, WorkContext Context) : ToWorker(Entity);

/// <param name="Reply">Null if the task was dropped.</param>
internal sealed record Executed(HeldTask Task, IWireMessage? Reply);

/// <summary>A worker entity: runs its tasks on the node's solver threads, and answers the gateway.</summary>
internal sealed class Worker : ReceiveActor
{
    private const int LongestCause = 2000;

    public Worker(WorkerResources resources)
    {
        Receive<ProbeShard>(probe => Sender.Tell(probe));
        Receive<Execute>(execute =>
        {
            // Sender and Self are valid only on the actor's own thread.
            IActorRef gateway = Sender;
            IActorRef self = Self;
            resources.Threads.Enqueue(() =>
            {
                IWireMessage? reply = Run(resources.Catalog, execute.Task.Message, execute.Context);
                gateway.Tell(new Executed(execute.Task, reply), self);
            });
        });
    }

    private static IWireMessage? Run(TaskCatalog catalog, RunTask task, WorkContext context)
    {
        try
        {
            context.Cancellation.ThrowIfCancellationRequested();
            byte[] result = catalog.Run(task.Kind, task.Payload, context);
            return result.Length < Framing.MaxBytes
                ? new TaskDone(task.Id, result)
                : new TaskFailed(task.Id, "its result is larger than 1 GiB");
        }
        catch (Exception cause)
        {
            string text = $"{cause.GetType().Name}: {cause.Message}";
            return context.Cancellation.IsCancellationRequested
                ? null
                : new TaskFailed(task.Id, text[..Math.Min(text.Length, LongestCause)]);
        }
    }
}
