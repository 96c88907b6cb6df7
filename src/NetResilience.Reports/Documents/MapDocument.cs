using System.Text.Json;
using System.Text.Json.Serialization;
using NetResilience.Networks;
using NetResilience.Reports.Maps;

namespace NetResilience.Reports.Documents;

/// <summary>The <c>map</c> of <c>report.json</c>, which the page's script reads.</summary>
internal sealed record MapDocument(
    bool Geographic,
    int Shown,
    NodesDocument Nodes,
    LinksDocument Links,
    StateDocument[] States,
    ScoreDocument[] Scores
)
{
    public static MapDocument Of(NetworkMap map) =>
        new(
            map.Network.IsGeographic(),
            map.ShownIndex,
            NodesDocument.Of(map.Network),
            LinksDocument.Of(map.Network),
            [.. map.States.Select(state => StateDocument.Of(state, map.Network))],
            [.. map.Scores.Select(ScoreDocument.Of)]
        );

    /// <summary>To six digits or more, which is all that a map needs and halves its size.</summary>
    public static NumberList Rounded(int count, Func<int, double> valueAt) =>
        NumberList.Of(count, index => Round(valueAt(index)));

    public RawJson Serialize() => new(JsonSerializer.Serialize(this, DocumentWritingContext.Default.MapDocument));

    private static double Round(double value) =>
        Math.Abs(value) switch
        {
            >= 1000 => Math.Round(value, 2),
            >= 1 => Math.Round(value, 5),
            >= 1e-4 => Math.Round(value, 9),
            _ => value,
        };
}

/// <summary>Each list is by node.</summary>
internal sealed record NodesDocument
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public required string?[]? Id { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public required string?[]? Name { get; init; }

    public required NumberList X { get; init; }
    public required NumberList Y { get; init; }

    public static NodesDocument Of(Network network) =>
        new()
        {
            Id = Members.UnlessAllNull(network.Nodes.Select(node => node.Id)),
            Name = Members.UnlessAllNull(network.Nodes.Select(node => node.Name)),
            X = NumberList.Of(network.Nodes.Length, node => network.Nodes[node].Position?.X ?? double.NaN),
            Y = NumberList.Of(network.Nodes.Length, node => network.Nodes[node].Position?.Y ?? double.NaN),
        };
}

/// <summary>Each list is by link.</summary>
internal sealed record LinksDocument
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public required string?[]? Id { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public required string?[]? Name { get; init; }

    public required NumberList From { get; init; }
    public required NumberList To { get; init; }
    public required NumberList Length { get; init; }

    /// <summary>By the index of each link that has a shape: the x and the y of each point in turn.</summary>
    public required Dictionary<string, NumberList> Shapes { get; init; }

    public static LinksDocument Of(Network network) =>
        new()
        {
            Id = Members.UnlessAllNull(network.Links.Select(link => link.Id)),
            Name = Members.UnlessAllNull(network.Links.Select(link => link.Name)),
            From = NumberList.Of(network.Links.Length, link => network.Links[link].From),
            To = NumberList.Of(network.Links.Length, link => network.Links[link].To),
            Length = MapDocument.Rounded(network.Links.Length, link => network.Links[link].Length),
            Shapes = ShapesOf(network),
        };

    private static Dictionary<string, NumberList> ShapesOf(Network network)
    {
        var shapes = new Dictionary<string, NumberList>();
        for (int link = 0; link < network.Links.Length; link++)
        {
            if (network.Links[link].Shape is { Length: > 1 } shape)
                shapes[$"{link}"] = NumberList.Of(2 * shape.Length, i => i % 2 == 0 ? shape[i / 2].X : shape[i / 2].Y);
        }

        return shapes;
    }
}

internal sealed record StateDocument
{
    public required string Name { get; init; }
    public required NumberList Flow { get; init; }
    public required NumberList Capacity { get; init; }
    public required NumberList TravelTime { get; init; }
    public required MarkDocument[] Marks { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public required ScoreDocument? NodeScore { get; init; }

    public static StateDocument Of(MapState state, Network network) =>
        new()
        {
            Name = state.Name,
            Flow = MapDocument.Rounded(network.Links.Length, link => state.Flows[link]),
            Capacity = MapDocument.Rounded(network.Links.Length, link => state.Capacities[link]),
            TravelTime = MapDocument.Rounded(network.Links.Length, link => state.TravelTime(network, link)),
            Marks = [.. state.Marks.Select(mark => new MarkDocument(mark.Link, Names.Of(mark.Kind), mark.Note))],
            NodeScore = state.NodeScore is null ? null : ScoreDocument.Of(state.NodeScore),
        };
}

internal sealed record MarkDocument(int Link, string Kind, string? Note);

internal sealed record ScoreDocument(string Name, NumberList Values)
{
    public static ScoreDocument Of(MapScore score) =>
        new(score.Name, MapDocument.Rounded(score.Values.Count, index => score.Values[index]));
}
