using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using NetResilience.Cli.Terminal;
using NetResilience.Cluster;
using NetResilience.Networks;
using NetResilience.Reports;

namespace NetResilience.Cli.Commands;

/// <summary>The operator's commands.</summary>
internal sealed class ClusterCommand : Command
{
    private readonly Option<Endpoint?> _head = OptionOf.Address(
        "--cluster",
        $"The head. Default: {Endpoint.DefaultHead}."
    );
    private readonly Option<bool> _json = new("--json") { Description = "Prints JSON." };
    private readonly ConnectionOptionSet _connection = new();

    public ClusterCommand()
        : base(
            "cluster",
            "Watches and steers a running cluster.\nExample: netres cluster show --cluster 127.0.0.1:7700"
        )
    {
        AddListing("show", "Lists the nodes.", "members", status => status.Members.Select(MemberRow));
        AddTail();
        AddListing("shards", "Lists the shards of worker entities.", "shards", status =>
            status.Members.Where(member => member.Load.Shard is not null).Select(ShardRow)
        );
        AddListing("jobs", "Lists the running jobs.", "jobs", status => status.Jobs.Select(JobRow));
        AddCancel();
        AddRemoval("leave", "Has a worker leave and stop.", atOnce: false);
        AddRemoval("down", "Removes a worker at once, even if it does not answer.", atOnce: true);
        Add(new CertsCommand());
    }

    private static JsonObject MemberRow(MemberInfo member) =>
        new()
        {
            ["address"] = member.Address,
            ["role"] = member.IsHead ? "head" : "worker",
            ["status"] = member.Status,
            ["threads"] = member.Load.Threads,
            ["tasks_done"] = member.Load.TasksDone,
            ["tasks_held"] = member.Load.TasksHeld,
            ["models"] = member.Load.ModelsHeld,
            ["models_received"] = member.Load.ModelsReceived,
            ["cache_bytes"] = member.Load.CacheBytes,
        };

    private static JsonObject ShardRow(MemberInfo member) =>
        new()
        {
            ["shard"] = member.Load.Shard,
            ["address"] = member.Address,
            ["entities"] = member.Load.Entities,
        };

    private static JsonObject JobRow(JobInfo job) =>
        new()
        {
            ["id"] = job.Id,
            ["host"] = job.Host,
            ["tasks_done"] = job.TasksDone,
            ["tasks_open"] = job.TasksOpen,
            ["name"] = job.Name,
        };

    private void AddListing(
        string name,
        string description,
        string field,
        Func<ClusterStatus, IEnumerable<JsonObject>> rowsOf
    ) => AddAction(new Command(name, description), "--json", async (client, parsed, interruption) =>
        {
            JsonObject[] rows = [.. rowsOf(await client.GetStatusAsync(interruption))];
            if (parsed.GetValue(_json))
                Console.Out.Write(Json.Text(new JsonObject { [field] = new JsonArray(rows) }));
            else if (rows.Length == 0)
                Messages.Say($"no {field}");
            else
                TextTable.Print(rows);
        });

    private void AddTail()
    {
        var once = new Option<bool>("--once") { Description = "Prints the recent events and ends." };
        AddAction(
            new Command("tail", "Prints the cluster's events as they happen; with --json, an object a line.") { once },
            "--once",
            async (client, parsed, interruption) =>
            {
                await foreach (
                    ClusterEventInfo entry in client.GetEventsAsync(follow: !parsed.GetValue(once), interruption)
                )
                {
                    string time = entry.Time.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);
                    Messages.Say(
                        parsed.GetValue(_json)
                            ? new JsonObject
                            {
                                ["number"] = entry.Number,
                                ["time"] = time,
                                ["kind"] = entry.Kind,
                                ["subject"] = entry.Subject,
                            }.ToJsonString()
                            : $"{time}  {entry.Kind}  {entry.Subject}"
                    );
                }
            }
        );
    }

    private void AddCancel()
    {
        var job = new Argument<string>("JOB") { Description = "An id from 'netres cluster jobs'." };
        AddAction(
            new Command("cancel", "Stops a job. It can be resumed.") { job },
            "5f3a9c01",
            async (client, parsed, interruption) =>
            {
                await client.CancelJobAsync(parsed.GetRequiredValue(job), interruption);
                Confirm(parsed, "cancel", parsed.GetRequiredValue(job));
            }
        );
    }

    private void AddRemoval(string name, string description, bool atOnce)
    {
        var node = new Argument<string?>("ADDRESS")
        {
            Description = "An address from 'netres cluster show'.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var all = new Option<bool>("--all") { Description = "Stops every node, the head included." };
        AddAction(
            new Command(name, description) { node, all },
            "127.0.0.1:7701",
            async (client, parsed, interruption) =>
            {
                await (
                    (parsed.GetValue(node), parsed.GetValue(all)) switch
                    {
                        (null, true) => client.ShutDownAsync(interruption),
                        (string text, false) when Endpoint.TryParse(text) is { } address => client.RemoveNodeAsync(
                            address,
                            atOnce,
                            interruption
                        ),
                        _ => throw new InputException(
                            $"netres cluster {name} needs either a node's HOST:PORT or --all"
                        ),
                    }
                );
                Confirm(parsed, name, parsed.GetValue(node) ?? "all");
            }
        );
    }

    private void Confirm(ParseResult parsed, string order, string subject) =>
        Messages.Say(
            parsed.GetValue(_json)
                ? new JsonObject { ["order"] = order, ["subject"] = subject }.ToJsonString()
                : $"the head took the order: {order} {subject}"
        );

    private void AddAction(
        Command command,
        string example,
        Func<ClusterClient, ParseResult, CancellationToken, Task> act
    )
    {
        command.Description += $"\nExample: netres cluster {command.Name} {example}";
        Array.ForEach([_head, _json, .. _connection.All], command.Add);
        command.SetAction(
            async (parsed, interruption) =>
            {
                await using ClusterClient client = await ClusterClient.ConnectAsync(
                    parsed.GetValue(_head) ?? Endpoint.DefaultHead,
                    _connection.Read(parsed),
                    interruption
                );
                await act(client, parsed, interruption);
                return ExitCodes.Result;
            }
        );
        Add(command);
    }
}
