using System.Text.Json;
using System.Text.Json.Serialization;
using NetResilience.Formats;
using NetResilience.Formats.Coordinates;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;
using NetResilience.Reports.Output;

namespace NetResilience.Jobs.Tools;

/// <summary>What <c>check</c> says of a network. The figures of the demand are null if there is none.</summary>
internal sealed record NetworkSummary
{
    public int FormatVersion { get; } = ResultFiles.FormatVersion;

    public required string? Notice { get; init; }

    /// <summary>Null for a built-in network.</summary>
    public required string? Dialect { get; init; }

    public required int Nodes { get; init; }

    public required int Links { get; init; }

    /// <summary>Null unless every link gives its lanes.</summary>
    public required double? Lanes { get; init; }

    /// <summary>The nodes without through traffic.</summary>
    public required int Centroids { get; init; }

    public required string Coordinates { get; init; }

    public required int Zones { get; init; }

    public required int? Pairs { get; init; }

    public required double? TotalDemand { get; init; }

    public required double? IntrazonalDemand { get; init; }

    public required IReadOnlyList<SpeltFinding> Findings { get; init; }

    public required IReadOnlyList<string> Assumptions { get; init; }

    public static NetworkSummary Read(JobInputs inputs, JobListener listener)
    {
        (Network network, Demand? demand) = inputs.ReadNetwork();
        inputs.RefuseIdleSeed();
        return new NetworkSummary
        {
            Notice = network.Info.Notice,
            Dialect = inputs.Dialect,
            Assumptions = listener.SpellAll(inputs.Assumptions),
            Nodes = network.Nodes.Length,
            Links = network.Links.Length,
            Lanes = network.Links.All(link => link.Lanes is not null) ? network.Links.Sum(link => link.Lanes) : null,
            Centroids = network.Nodes.Count(node => !node.AllowsThroughTraffic),
            Coordinates = CoordinatesOf(network),
            Zones = CountZones(network, demand),
            Pairs = demand?.Pairs.Length,
            TotalDemand = demand?.TotalVolume,
            IntrazonalDemand = demand?.IntrazonalVolume,
            Findings = FindAll(network, demand, inputs.Warnings, listener),
        };
    }

    public string ToJson() => JsonSerializer.Serialize(this, NetworkSummaryJson.Default.NetworkSummary) + "\n";

    private static string CoordinatesOf(Network network)
    {
        if (network.Nodes.All(node => node.Position is null))
            return "none";
        if (network.IsGeographic())
            return "longitude and latitude";
        return network.Info.Crs is { } crs ? CoordinateSystem.Of(crs).Title : "plane";
    }

    private static int CountZones(Network network, Demand? demand)
    {
        bool[] isZone = new bool[network.Nodes.Length];
        foreach (TripPair pair in demand?.Pairs ?? [])
        {
            isZone[pair.Origin] = true;
            isZone[pair.Destination] = true;
        }

        return isZone.Count(used => used);
    }

    // The readers' warnings follow the findings, unless they say the same.
    private static List<SpeltFinding> FindAll(
        Network network,
        Demand? demand,
        IEnumerable<FieldText> warnings,
        JobListener listener
    )
    {
        var findings = new List<SpeltFinding>();
        foreach (Finding finding in NetworkCheck.Find(network, demand))
            findings.Add(new(finding.Kind, finding.Count, finding.Text.Spell(listener.Spell), finding.Examples));

        string[] said = [.. findings.Select(finding => finding.Message)];
        foreach (string warning in warnings.Select(warning => warning.Spell(listener.Spell)))
        {
            if (!said.Any(message => warning.EndsWith(message, StringComparison.Ordinal)))
                findings.Add(new("input", 1, warning, []));
        }

        return findings;
    }

    /// <summary>A <see cref="Finding"/> whose fields a front end has spelt.</summary>
    internal sealed record SpeltFinding(string Kind, int Count, string Message, IReadOnlyList<string> Examples);
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    NewLine = "\n"
)]
[JsonSerializable(typeof(NetworkSummary))]
internal sealed partial class NetworkSummaryJson : JsonSerializerContext;
