using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using NetResilience.Cluster.Hosting;
using NetResilience.Cluster.Wire;
using NetResilience.Networks;

namespace NetResilience.Cluster.Head;

/// <summary>The head's port is open, but nothing answers there.</summary>
internal sealed class HeadSilentException(FieldText message) : ClusterException(message);

/// <summary>Connects to a head, and turns each way that this can fail into a clear error.</summary>
internal static class HeadConnection
{
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(8);
    private static readonly TimeSpan Retry = TimeSpan.FromSeconds(0.25);

    public static ActorSelection RegistryAt(ActorSystem system, IPEndPoint head) =>
        system.ActorSelection(new RootActorPath(AkkaSettings.AddressOf(head, system)) / "user" / ClusterRegistry.Name);

    /// <summary>Starts a caller's actor system and greets the head with it.</summary>
    public static async Task<(ActorSystem System, ActorSelection Registry)> CallAsync(
        Endpoint endpoint,
        AkkaSettings settings,
        CancellationToken cancellation
    )
    {
        // The build's name takes a small solve, which runs while the connection is made.
        Task<string> describingBuild = Task.Run(() => Build.Current, cancellation);
        (IPEndPoint head, _) = await ReachAsync(endpoint, settings, settings.Wait, cancellation).ConfigureAwait(false);
        ActorSystem system = settings.StartCaller();
        try
        {
            string build = await describingBuild.ConfigureAwait(false);
            await GreetAsync(system, head, settings, new Hello(""), build, cancellation).ConfigureAwait(false);
            return (system, RegistryAt(system, head));
        }
        catch
        {
            await system.Terminate().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>
    /// Waits until the head's port takes a connection. Returns its address, and this machine's on the way to it.
    /// </summary>
    public static async Task<(IPEndPoint Head, IPAddress Local)> ReachAsync(
        Endpoint endpoint,
        AkkaSettings settings,
        TimeSpan wait,
        CancellationToken cancellation
    )
    {
        long began = Stopwatch.GetTimestamp();
        while (true)
        {
            try
            {
                IPEndPoint head = endpoint.Resolve();
                settings.RequireProtection(head);
                using var socket = new Socket(head.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
                Task connecting = socket.ConnectAsync(head, cancellation).AsTask();
                await connecting.WaitAsync(ConnectTimeout, cancellation).ConfigureAwait(false);
                return (head, ((IPEndPoint)socket.LocalEndPoint!).Address);
            }
            catch (Exception cause) when (cause is SocketException or TimeoutException or ClusterException)
            {
                if (Stopwatch.GetElapsedTime(began) >= wait)
                {
                    string reason = cause.Message.TrimEnd('.');
                    throw new ClusterException(
                        $"no head can be reached at {endpoint} ({reason}); start one with 'netres node'",
                        cause
                    );
                }
            }

            await Task.Delay(Retry, cancellation).ConfigureAwait(false);
        }
    }

    /// <summary>False if an operator has removed this node.</summary>
    /// <exception cref="ClusterException">The head does not answer, or is another build.</exception>
    public static async Task<bool> GreetAsync(
        ActorSystem system,
        IPEndPoint head,
        AkkaSettings settings,
        Hello hello,
        string build,
        CancellationToken cancellation
    )
    {
        ActorSelection registry = RegistryAt(system, head);
        Welcome? welcome = await AskAsync<Welcome>(registry, hello, cancellation).ConfigureAwait(false);
        if (welcome is null)
        {
            throw new HeadSilentException(
                $"{head} took the connection but did not answer as a head; {TlsAdvice(settings)}, "
                    + $"and it must be called by the address that it printed"
            );
        }

        if (welcome.Build != build)
        {
            throw new ClusterException(
                $"the head at {head} runs version {welcome.Build}, but this is {build}; "
                    + $"every machine needs the same one"
            );
        }

        return !welcome.IsDismissed;
    }

    /// <summary>
    /// Repeats a question each second, since any may be lost, and takes the first answer; null if none comes.
    /// </summary>
    public static async Task<TAnswer?> AskAsync<TAnswer>(
        ActorSelection registry,
        IWireMessage question,
        CancellationToken cancellation
    )
        where TAnswer : class, IWireMessage
    {
        using var asking = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var answers = new List<Task>();
        try
        {
            for (int second = 0; second < AnswerTimeout.TotalSeconds; second++)
            {
                answers.Add(registry.Ask<TAnswer>(question, asking.Token));
                Task nextSecond = Task.Delay(TimeSpan.FromSeconds(1), asking.Token);
                Task first = await Task.WhenAny([.. answers, nextSecond]).ConfigureAwait(false);
                cancellation.ThrowIfCancellationRequested();
                if (first is Task<TAnswer> answer)
                    return await answer.ConfigureAwait(false);
            }

            return null;
        }
        finally
        {
            await asking.CancelAsync().ConfigureAwait(false);
        }
    }

    private static FieldText TlsAdvice(AkkaSettings settings)
    {
        if (settings.UsesTls)
            return $"it must also use {new FieldName("tls")}, with a certificate from the same authority";
        return $"if it uses {new FieldName("tls")}, this process needs a certificate too";
    }
}
