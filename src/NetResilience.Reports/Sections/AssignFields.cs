using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using NetResilience.Analyses.Assign;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Reports.Sections;

/// <summary>The fields of <c>assign</c> in <c>result.json</c>.</summary>
internal sealed record AssignFields
{
    public required string Objective { get; init; }
    public required string[] Closed { get; init; }
    public required double TotalTravelTime { get; init; }
    public required double Beckmann { get; init; }
    public required double RelativeGap { get; init; }
    public required double TotalDemand { get; init; }
    public required double IntrazonalDemand { get; init; }
    public required double UnservedDemand { get; init; }
    public required double CutOffDemand { get; init; }
    public required double UnservedCost { get; init; }
    public required double TotalToll { get; init; }
    public required double TotalDistance { get; init; }
    public required int Iterations { get; init; }
    public required string StopReason { get; init; }

    public static AssignFields Of(TrafficModel model, AssignOptions options, AssignResult result)
    {
        SolveSummary summary = result.Summary;
        return new AssignFields
        {
            Objective = options.Objective == Assignment.Objective.SystemOptimum ? "so" : "ue",
            Closed = model.Network.Ids(options.ClosedLinks.Order()),
            TotalTravelTime = summary.TotalTravelTime,
            Beckmann = summary.Beckmann,
            RelativeGap = summary.RelativeGap,
            TotalDemand = model.Demand.TotalVolume,
            IntrazonalDemand = model.Demand.IntrazonalVolume,
            UnservedDemand = summary.UnservedDemand,
            CutOffDemand = summary.CutOffDemand,
            UnservedCost = (options.UnservedCost ?? 0) * summary.UnservedDemand,
            TotalToll = Total(model.Network, result, link => link.Toll),
            TotalDistance = Total(model.Network, result, link => link.Length),
            Iterations = summary.Iterations,
            StopReason = Names.Of(summary.StopReason),
        };
    }

    public JsonObject Serialize() =>
        JsonSerializer.SerializeToNode(this, AssignFieldsContext.Default.AssignFields)!.AsObject();

    private static double Total(Network network, AssignResult result, Func<Link, double> perVehicle)
    {
        double total = 0;
        for (int link = 0; link < network.Links.Length; link++)
            total += perVehicle(network.Links[link]) * result.Flows[link];
        return total;
    }
}

/// <summary>Apart from <see cref="FieldsContext"/> and without metadata, so that a small run starts quickly.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Serialization,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower
)]
[JsonSerializable(typeof(AssignFields))]
internal sealed partial class AssignFieldsContext : JsonSerializerContext;
