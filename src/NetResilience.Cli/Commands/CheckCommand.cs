using System.CommandLine;
using System.Text.Json.Nodes;
using NetResilience.Cli.Terminal;
using NetResilience.Formats;
using NetResilience.Networks;
using NetResilience.Reports;
using NetResilience.Reports.Output;
using static NetResilience.Reports.Names;

namespace NetResilience.Cli.Commands;

internal sealed class CheckCommand : FileCommand
{
    private readonly Option<bool> _json = new("--json") { Description = "Prints JSON instead of the summary." };

    public CheckCommand()
        : base("check", "Says what a network holds and what is suspicious about it.", "iowa")
    {
        Model.AddFilesTo(this);
        Add(_json);
    }

    protected override void Run(ParseResult parsed, CancellationToken interruption)
    {
        RefuseIdleSeed(parsed);
        var log = new InputLog();
        (Network network, Demand? demand) = Model.Read(parsed, log, interruption);
        IReadOnlyList<Finding> found = NetworkCheck.Find(network, demand);
        Finding[] findings =
        [
            .. found,
            .. log
                .Warnings.Where(warning =>
                    !found.Any(finding => warning.EndsWith(finding.Message, StringComparison.Ordinal))
                )
                .Select(warning => new Finding("input", 1, warning, [])),
        ];

        bool[] isZone = new bool[network.Nodes.Length];
        foreach (TripPair pair in demand?.Pairs ?? [])
            isZone[pair.Origin] = isZone[pair.Destination] = true;
        int zones = isZone.Count(used => used),
            centroids = network.Nodes.Count(node => !node.AllowsThroughTraffic);
        double? lanes = network.Links.All(link => link.Lanes is not null)
            ? network.Links.Sum(link => link.Lanes)
            : null;
        string coordinates =
            network.Nodes.All(node => node.Position is null) ? "none"
            : network.IsGeographic() ? "longitude and latitude"
            : network.Info.Crs ?? "plane";
        if (parsed.GetValue(_json))
        {
            Console.Out.Write(
                Json.Text(
                    new JsonObject
                    {
                        ["format_version"] = ResultFiles.FormatVersion,
                        ["notice"] = network.Info.Notice,
                        ["nodes"] = network.Nodes.Length,
                        ["links"] = network.Links.Length,
                        ["lanes"] = lanes,
                        ["centroids"] = centroids,
                        ["coordinates"] = coordinates,
                        ["zones"] = zones,
                        ["pairs"] = demand?.Pairs.Length,
                        ["total_demand"] = demand?.TotalVolume,
                        ["intrazonal_demand"] = demand?.IntrazonalVolume,
                        ["findings"] = Json.List(findings, finding => new JsonObject
                        {
                            ["kind"] = finding.Kind,
                            ["count"] = finding.Count,
                            ["message"] = finding.Message,
                            ["examples"] = Json.List(finding.Examples, id => id),
                        }),
                    }
                )
            );
            return;
        }

        string?[] lines =
        [
            $"{Figure(network.Nodes.Length)} nodes{(centroids > 0 ? $" ({Figure(centroids)} without through traffic)" : "")} and {Figure(network.Links.Length)} links{(lanes is null ? "" : $" with {Figure(lanes.Value)} lanes")}. Coordinates: {coordinates}.",
            demand is null
                ? "No demand: name a file with --trips."
                : $"{Figure(demand.TotalVolume)} trips in {Figure(demand.Pairs.Length)} pair{(demand.Pairs.Length == 1 ? "" : "s")} of {Figure(zones)} zones{(demand.IntrazonalVolume > 0 ? $", and {Figure(demand.IntrazonalVolume)} within a zone" : "")}.",
            network.Info.Notice,
            findings.Length == 0 ? "Nothing is suspicious." : "Suspicious:",
            .. findings.Select(finding => $"- {finding.Message}"),
        ];
        foreach (string line in lines.OfType<string>())
            Messages.Say(line);
    }
}
