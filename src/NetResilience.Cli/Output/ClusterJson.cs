using System.Text.Json.Serialization;
using NetResilience.Cluster;

namespace NetResilience.Cli.Output;

internal sealed record MemberRow(
    string Address,
    string Role,
    string Status,
    long Threads,
    long TasksDone,
    long TasksHeld,
    long Models,
    long ModelsReceived,
    long CacheBytes
)
{
    public static MemberRow Of(MemberInfo member) =>
        new(
            member.Address,
            member.IsHead ? "head" : "worker",
            member.Status,
            member.Load.Threads,
            member.Load.TasksDone,
            member.Load.TasksHeld,
            member.Load.ModelsHeld,
            member.Load.ModelsReceived,
            member.Load.CacheBytes
        );
}

internal sealed record ShardRow(string? Shard, string Address, long Entities)
{
    public static ShardRow Of(MemberInfo member) => new(member.Load.Shard, member.Address, member.Load.Entities);
}

internal sealed record JobRow(string Id, string Host, long TasksDone, long TasksOpen, string Name)
{
    public static JobRow Of(JobInfo job) => new(job.Id, job.Host, job.TasksDone, job.TasksOpen, job.Name);
}

/// <summary>One of the lists is given, and the others are left out.</summary>
internal sealed record ClusterListing
{
    public IEnumerable<MemberRow>? Members { get; init; }

    public IEnumerable<ShardRow>? Shards { get; init; }

    public IEnumerable<JobRow>? Jobs { get; init; }
}

internal sealed record IssuedCertificates(string Authority, IReadOnlyList<string> Certificates);

internal sealed record EventLine(long Number, string Time, string Kind, string Subject);

internal sealed record OrderLine(string Order, string Subject);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    WriteIndented = true,
    NewLine = "\n"
)]
[JsonSerializable(typeof(ClusterListing))]
[JsonSerializable(typeof(IssuedCertificates))]
internal sealed partial class ClusterJson : JsonSerializerContext;

/// <summary>For output of one object a line.</summary>
[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
[JsonSerializable(typeof(EventLine))]
[JsonSerializable(typeof(OrderLine))]
internal sealed partial class ClusterLineJson : JsonSerializerContext;
