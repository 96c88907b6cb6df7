using System.Text.Json;
using System.Text.Json.Serialization;
using NetResilience.Analyses;
using NetResilience.Analyses.Ranking;
using NetResilience.Networks;

namespace NetResilience.Reports.Sections;

/// <summary>The fields of <c>rank</c> in <c>result.json</c>.</summary>
internal sealed record RankFields(string[] Metrics, double BaseTotalTravelTime, RankedLinkFields[] Links)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public TopFields? Top { get; init; }

    public static RankFields Of(Network network, RankOptions options, RankResult result)
    {
        string[] metrics = [.. options.Metrics.Select(Names.Of)];
        bool listsBraess = options.Metrics.Contains(RankMetric.Nri);
        RankedLinkFields Row(RankedLink link) =>
            new(network.Id(link.Link), metrics, link, listsBraess, ListsBasis: options.Top is not null);
        return new RankFields(metrics, result.Undamaged.Summary.TotalTravelTime, [.. result.Links.Select(Row)])
        {
            Top = options.Top is { } count
                ? new TopFields(count, options.Gap, result.Status == ResultStatus.Optimal, result.Unproven ?? 0)
                : null,
        };
    }
}

internal sealed record TopFields(int Count, double Gap, bool IsProven, int UnprovenLinks);

/// <summary>A link's row. It needs a converter because it has a member for each metric that was asked for.</summary>
[JsonConverter(typeof(Converter))]
internal sealed record RankedLinkFields(
    string LinkId,
    string[] Metrics,
    RankedLink Link,
    bool ListsBraess,
    bool ListsBasis
)
{
    internal sealed class Converter : JsonConverter<RankedLinkFields>
    {
        public override RankedLinkFields Read(
            ref Utf8JsonReader reader,
            Type typeToConvert,
            JsonSerializerOptions options
        ) => throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, RankedLinkFields value, JsonSerializerOptions options)
        {
            void Member<T>(string name, T member)
            {
                writer.WritePropertyName(name);
                JsonSerializer.Serialize(writer, member, options.GetTypeInfo(typeof(T)));
            }

            writer.WriteStartObject();
            Member("link_id", value.LinkId);
            foreach ((string metric, double? score) in value.Metrics.Zip(value.Link.Scores).Distinct())
                Member(metric, score);
            Member("unserved_demand", value.Link.CutOffDemand);
            Member("cuts_trips_off", value.Link.CutOffDemand > 0);
            if (value.ListsBraess)
                Member("braess", value.Link.IsBraess);
            if (value.ListsBasis)
            {
                Member("basis", Names.Of(value.Link.Basis));
                Member("nri_error", value.Link.NriError);
                Member("nri_estimate", value.Link.NriEstimate);
            }

            writer.WriteEndObject();
        }
    }
}
