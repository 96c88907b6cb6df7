using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using NetResilience.Cli.Output;
using NetResilience.Cluster;
using NetResilience.Jobs.Fields;
using NetResilience.Networks;

namespace NetResilience.Cli.Commands;

/// <summary>The operator's commands.</summary>
internal sealed class ClusterCommand : Command
{
    private static readonly JobField<bool> Once = Field.Flag("once", "Prints the recent events and ends.");
    private static readonly JobField<bool> All = Field.Flag("all", "Stops every node, the head included.");

    private readonly Terminal _terminal;

    public ClusterCommand(Terminal terminal)
        : base(
            "cluster",
            "Watches and steers a running cluster.\nExample: netres cluster show --cluster 127.0.0.1:7700"
        )
    {
        _terminal = terminal;
        AddListing("show", "Lists the nodes.", status => new() { Members = status.Members.Select(MemberRow.Of) });
        AddTail();
        AddListing("shards", "Lists the shards of worker entities.", ListShards);
        AddListing("jobs", "Lists the running jobs.", status => new() { Jobs = status.Jobs.Select(JobRow.Of) });
        AddCancel();
        AddRemoval("leave", "Has a worker leave and stop.", atOnce: false);
        AddRemoval("down", "Removes a worker at once, even if it does not answer.", atOnce: true);
        Add(new CertsCommand(terminal));
    }

    private static ClusterListing ListShards(ClusterStatus status) =>
        new() { Shards = status.Members.Where(member => member.Load.Shard is not null).Select(ShardRow.Of) };

    private void AddListing(string name, string description, Func<ClusterStatus, ClusterListing> listingOf)
    {
        Add(new OperatorCommand(name, description, "--json", ListAsync));

        async Task ListAsync(ClusterClient head, ParseResult _, FieldValues values, CancellationToken interruption)
        {
            ClusterListing listing = listingOf(await head.GetStatusAsync(interruption));
            string json = JsonSerializer.Serialize(listing, ClusterJson.Default.ClusterListing);
            if (values.Get(OperatorCommand.Json))
                _terminal.Output.Write(json + "\n");
            else
                PrintListing(json);
        }
    }

    // The table has the columns of the JSON.
    private void PrintListing(string json)
    {
        (string name, JsonNode? list) = JsonNode.Parse(json)!.AsObject().Single();
        JsonObject[] rows = [.. list!.AsArray().Cast<JsonObject>()];
        if (rows.Length == 0)
            _terminal.Say($"no {name}");
        else
            _terminal.PrintTable(rows);
    }

    private void AddTail()
    {
        const string Purpose = "Prints the cluster's events as they happen; with --json, an object a line.";
        Add(new OperatorCommand("tail", Purpose, "--once", TailAsync, Once));

        async Task TailAsync(ClusterClient head, ParseResult _, FieldValues values, CancellationToken interruption)
        {
            await foreach (ClusterEventInfo entry in head.GetEventsAsync(follow: !values.Get(Once), interruption))
            {
                string time = entry.Time.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);
                var line = new EventLine(entry.Number, time, entry.Kind, entry.Subject);
                if (values.Get(OperatorCommand.Json))
                    _terminal.Say(JsonSerializer.Serialize(line, ClusterLineJson.Default.EventLine));
                else
                    _terminal.Say($"{time}  {entry.Kind}  {entry.Subject}");
            }
        }
    }

    private void AddCancel()
    {
        var job = new Argument<string>("JOB") { Description = "An id from 'netres cluster jobs'." };
        Add(new OperatorCommand("cancel", "Stops a job. It can be resumed.", "5f3a9c01", CancelAsync) { job });

        async Task CancelAsync(
            ClusterClient head,
            ParseResult parsed,
            FieldValues values,
            CancellationToken interruption
        )
        {
            string id = parsed.GetRequiredValue(job);
            await head.CancelJobAsync(id, interruption);
            Confirm(new OrderLine("cancel", id), values);
        }
    }

    private void AddRemoval(string name, string description, bool atOnce)
    {
        var node = new Argument<string?>("ADDRESS")
        {
            Description = "An address from 'netres cluster show'.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        Add(new OperatorCommand(name, description, "127.0.0.1:7701", RemoveAsync, All) { node });

        async Task RemoveAsync(
            ClusterClient head,
            ParseResult parsed,
            FieldValues values,
            CancellationToken interruption
        )
        {
            string? text = parsed.GetValue(node);
            if (text is null && values.Get(All))
                await head.ShutDownAsync(interruption);
            else if (text is not null && !values.Get(All) && Endpoint.TryParse(text) is { } address)
                await head.RemoveNodeAsync(address, atOnce, interruption);
            else
                throw new InputException($"netres cluster {name} needs either a node's HOST:PORT or --all");
            Confirm(new OrderLine(name, text ?? "all"), values);
        }
    }

    private void Confirm(OrderLine order, FieldValues values)
    {
        if (values.Get(OperatorCommand.Json))
            _terminal.Say(JsonSerializer.Serialize(order, ClusterLineJson.Default.OrderLine));
        else
            _terminal.Say($"the head took the order: {order.Order} {order.Subject}");
    }
}
