using System.CommandLine;
using NetResilience.Cli.Output;
using NetResilience.Cluster;
using NetResilience.Jobs;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Running;

namespace NetResilience.Cli.Commands;

internal sealed class NodeCommand : FieldCommand
{
    private static readonly JobField<Endpoint?> Listen = RunFields.Address(
        "listen",
        $"Where to listen; port 0 takes a free one. Default: {Endpoint.DefaultHead} for the head, "
            + "a free port for a worker."
    );
    private static readonly JobField<Endpoint?> Join = RunFields.Address(
        "join",
        "The head to join. Without it, this node is the head."
    );
    private static readonly JobField<Endpoint?> Advertise = RunFields.Address(
        "advertise",
        "Where others reach this node, if a proxy or NAT stands between."
    );
    private static readonly JobField<int?> Threads = Field.Count(
        "threads",
        "Threads to solve on; a head may have 0. Default: one a core.",
        least: 0,
        most: RunFields.MostThreads
    );

    private readonly AnalysisRegistry _analyses;
    private readonly Terminal _terminal;

    public NodeCommand(AnalysisRegistry analyses, Terminal terminal)
        : base("node", "Runs a node of a cluster until it is stopped.", "--join 127.0.0.1:7700")
    {
        _analyses = analyses;
        _terminal = terminal;
        AddFields([Listen, Join, Advertise, Threads, .. RunFields.Connection]);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, FieldValues values, CancellationToken interruption)
    {
        bool isHead = !values.Has(Join);
        if (isHead)
            values.Refuse(RunFields.Wait, "without `join`");
        int threads = values.Get(Threads) ?? Environment.ProcessorCount;
        string role = isHead ? "head" : "worker";
        string capacity = threads == 1 ? "1 thread" : $"{threads} threads";

        var options = new NodeOptions
        {
            Listen = values.Get(Listen),
            Join = values.Get(Join),
            Advertise = values.Get(Advertise),
            Threads = threads,
            Connection = RunFields.ReadConnection(values),
            Catalog = _analyses.Catalog,
            OnReady = address => _terminal.Say($"ready {address} ({role}, {capacity})"),
            OnNotice = _terminal.Note,
        };
        await ClusterNode.RunAsync(options, interruption);
        return ExitCodes.Result;
    }
}
