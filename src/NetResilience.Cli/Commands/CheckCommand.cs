using System.CommandLine;
using NetResilience.Cli.Output;
using NetResilience.Jobs;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Jobs.Tools;
using static NetResilience.Reports.Names;

namespace NetResilience.Cli.Commands;

internal sealed class CheckCommand : FieldCommand
{
    private static readonly JobField<bool> Json = Field.Flag("json", "Prints JSON instead of the summary.");

    private readonly JobRunner _runner;
    private readonly Terminal _terminal;

    public CheckCommand(JobRunner runner, Terminal terminal)
        : base("check", "Says what a network holds and what is suspicious about it.", "iowa")
    {
        _runner = runner;
        _terminal = terminal;
        AddSubject(CommonFields.Network);
        AddFields([.. CommonFields.OfNetworkAndDemand, Json]);
    }

    protected override Task<int> RunAsync(ParseResult parsed, FieldValues values, CancellationToken interruption)
    {
        var summary = NetworkSummary.Read(InputsOf(values, _runner, interruption), _runner.Listener);
        if (values.Get(Json))
            _terminal.Output.Write(summary.ToJson());
        else
            Print(summary);
        return Task.FromResult(ExitCodes.Result);
    }

    private static string DescribeNetwork(NetworkSummary summary)
    {
        string centroids = summary.Centroids > 0 ? $" ({Figure(summary.Centroids)} without through traffic)" : "";
        string lanes = summary.Lanes is { } count ? $" with {Figure(count)} lanes" : "";
        return $"{Figure(summary.Nodes)} nodes{centroids} and {Figure(summary.Links)} links{lanes}. "
            + $"Coordinates: {summary.Coordinates}.";
    }

    private static string DescribeDemand(NetworkSummary summary)
    {
        if (summary is not { TotalDemand: { } trips, Pairs: { } count, IntrazonalDemand: { } within })
            return "No demand: name a file with --trips.";
        string pairs = count == 1 ? "pair" : "pairs";
        string intrazonal = within > 0 ? $", and {Figure(within)} within a zone" : "";
        return $"{Figure(trips)} trips in {Figure(count)} {pairs} of {Figure(summary.Zones)} zones{intrazonal}.";
    }

    private void Print(NetworkSummary summary)
    {
        _terminal.Say(DescribeNetwork(summary));
        _terminal.Say(DescribeDemand(summary));
        if (summary.Notice is { } notice)
            _terminal.Say(notice);
        if (summary.Dialect is { } dialect)
            _terminal.Say($"Read as: {dialect}.");
        foreach (string assumption in summary.Assumptions)
            _terminal.Say($"  {assumption}");
        _terminal.Say(summary.Findings.Count == 0 ? "Nothing is suspicious." : "Suspicious:");
        foreach (NetworkSummary.SpeltFinding finding in summary.Findings)
            _terminal.Say($"- {finding.Message}");
    }
}
