using Akka.Event;

namespace NetResilience.Cluster.Hosting;

/// <summary>Keeps Akka's log off standard output, which belongs to the result.</summary>
internal sealed class ErrorStreamLogger : MinimalLogger
{
    protected override void Log(object message) => Console.Error.WriteLine(message);
}
