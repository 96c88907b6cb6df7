using System.CommandLine;
using NetResilience.Cli.Terminal;
using NetResilience.Cluster;

namespace NetResilience.Cli.Commands;

internal sealed class NodeCommand : Command
{
    private readonly Option<Endpoint?> _listen = OptionOf.Address(
        "--listen",
        $"Where to listen; port 0 takes a free one. Default: {Endpoint.DefaultHead} for the head, a free port for a worker."
    );
    private readonly Option<Endpoint?> _join = OptionOf.Address(
        "--join",
        "The head to join. Without it, this node is the head."
    );
    private readonly Option<Endpoint?> _advertise = OptionOf.Address(
        "--advertise",
        "Where others reach this node, if a proxy or NAT stands between."
    );
    private readonly Option<int?> _threads = OptionOf.Count(
        "--threads",
        "Threads to solve on; a head may have 0. Default: one a core.",
        least: 0,
        most: RunOptions.MostThreads
    );
    private readonly ConnectionOptionSet _connection = new();

    public NodeCommand()
        : base("node", "Runs a node of a cluster until it is stopped.\nExample: netres node --join 127.0.0.1:7700")
    {
        Array.ForEach([_listen, _join, _advertise, _threads, .. _connection.All], Add);
        SetAction(RunAsync);
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken interruption)
    {
        bool isHead = !parsed.Has(_join);
        if (isHead)
            parsed.Refuse(_connection.Wait, "without --join");
        int threads = parsed.GetValue(_threads) ?? Environment.ProcessorCount;
        await ClusterNode.RunAsync(
            new NodeOptions
            {
                Listen = parsed.GetValue(_listen),
                Join = parsed.GetValue(_join),
                Advertise = parsed.GetValue(_advertise),
                Threads = threads,
                Connection = _connection.Read(parsed),
                OnReady = address =>
                    Messages.Say(
                        $"ready {address} ({(isHead ? "head" : "worker")}, {threads} thread{(threads == 1 ? "" : "s")})"
                    ),
                OnNotice = Messages.Note,
            },
            interruption
        );
        return ExitCodes.Result;
    }
}
