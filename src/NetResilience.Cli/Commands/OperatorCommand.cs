using System.CommandLine;
using NetResilience.Cluster;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Running;

namespace NetResilience.Cli.Commands;

/// <summary>What a subcommand of <c>cluster</c> does once it has reached the head.</summary>
internal delegate Task OperatorAction(
    ClusterClient head,
    ParseResult parsed,
    FieldValues values,
    CancellationToken interruption
);

/// <summary>A subcommand of <c>cluster</c> that calls the head.</summary>
internal sealed class OperatorCommand : FieldCommand
{
    public static readonly JobField<bool> Json = Field.Flag("json", "Prints JSON.");

    private static readonly JobField<Endpoint?> Head = RunFields.Address(
        "cluster",
        $"The head. Default: {Endpoint.DefaultHead}."
    );

    private readonly OperatorAction _action;

    public OperatorCommand(
        string name,
        string description,
        string example,
        OperatorAction action,
        params JobField[] own
    )
        : base($"cluster {name}", description, example)
    {
        _action = action;
        AddFields([.. own, Head, Json, .. RunFields.Connection]);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, FieldValues values, CancellationToken interruption)
    {
        Endpoint head = values.Get(Head) ?? Endpoint.DefaultHead;
        await using ClusterClient client = await ClusterClient.ConnectAsync(
            head,
            RunFields.ReadConnection(values),
            interruption
        );
        await _action(client, parsed, values, interruption);
        return ExitCodes.Result;
    }
}
