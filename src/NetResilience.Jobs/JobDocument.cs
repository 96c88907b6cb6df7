using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using NetResilience.Formats;
using NetResilience.Formats.Storage;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Jobs;

/// <summary>A <see cref="JobSpec"/> as JSON holds it.</summary>
internal sealed record JobDocument(
    string? Analysis,
    Dictionary<string, string?>? Inputs,
    Dictionary<string, JobValue>? Options,
    [property: JsonPropertyOrder(-1)] int FormatVersion = JobSpec.FormatVersion
)
{
    public const string VersionMember = "format_version";
    public const string AnalysisMember = "analysis";
    public const string InputsMember = "inputs";
    public const string OptionsMember = "options";

    private static readonly string[] Members = [VersionMember, AnalysisMember, InputsMember, OptionsMember];

    public static JobDocument Of(JobSpec job) =>
        new(
            job.Analysis,
            job.Inputs.ToDictionary(input => input.Key, string? (input) => input.Value),
            new(job.Options)
        );

    /// <summary>
    /// Tells a job document from a campaign file, by its name alone, since a pipe can be read only once.
    /// </summary>
    public static bool IsOne(string path) => FileFormats.Extension(path) == ".json";

    /// <exception cref="InputException">The file is no job document, or is from a later release.</exception>
    public static JobSpec Read(string path)
    {
        using TextReader reader = new TextFile(path, new InputLog()).Open();
        byte[] json = Encoding.UTF8.GetBytes(reader.ReadToEnd());
        var lines = DocumentLines.Scan(path, json);
        if (lines.Has("id") && lines.Has("command"))
        {
            const string Cause =
                "this is the record of an output folder; "
                + "resume that folder, or save the record's member \"job\" as a document";
            throw lines.Fault(null, Cause);
        }

        CheckMembers(lines, json);
        JobDocument document = Deserialize(lines, json);
        if (document.Analysis is null)
            throw lines.Fault(null, "no analysis is named; add a member such as \"analysis\": \"assign\"");
        return document.ToSpec(Path.GetDirectoryName(Path.GetFullPath(path)), lines);
    }

    public JobSpec ToSpec(string? directory, DocumentLines? lines = null)
    {
        var job = new JobSpec(Analysis ?? "") { Directory = directory, Lines = lines };
        foreach ((string name, string? path) in Inputs ?? [])
        {
            if (path is null)
                job.InputsLeftOut.Add(DocumentLines.FieldOf(name));
            else
                job.Inputs[DocumentLines.FieldOf(name)] = path;
        }

        foreach ((string name, JobValue value) in Options ?? [])
            job.Options[DocumentLines.FieldOf(name)] = value;
        return job;
    }

    public string ToJson() => JsonSerializer.Serialize(this, JobDocumentJson.Default.JobDocument) + "\n";

    // The version comes first: a later release may have members that this one would call unknown.
    private static void CheckMembers(DocumentLines lines, byte[] json)
    {
        int version = ReadVersion(lines, json);
        if (version > JobSpec.FormatVersion)
            throw lines.Fault(VersionMember, FormatVersions.TooLate(version, JobSpec.FormatVersion));
        if (version < 1)
            throw lines.Fault(VersionMember, $"{VersionMember} must be {JobSpec.FormatVersion}");

        if (lines.Members.Except(Members).FirstOrDefault() is { } unknown)
        {
            string advice = Spelling.Suggestion(unknown, Members) ?? $"; the members are {string.Join(", ", Members)}";
            throw lines.Fault(unknown, $"unknown member {Wording.Quote(unknown)}{advice}");
        }
    }

    // A document that names no version is of version 1 for ever.
    private static int ReadVersion(DocumentLines lines, byte[] json)
    {
        try
        {
            return FormatVersions.Read(json) ?? 1;
        }
        catch (JsonException)
        {
            throw lines.Fault(VersionMember, $"{VersionMember} must be {JobSpec.FormatVersion}");
        }
    }

    private static JobDocument Deserialize(DocumentLines lines, byte[] json)
    {
        try
        {
            return JsonSerializer.Deserialize(json, JobDocumentJson.Default.JobDocument)!;
        }
        catch (JsonException fault)
        {
            string cause = fault.Path switch
            {
                $"$.{AnalysisMember}" => "analysis must be a name in quotes",
                $"$.{InputsMember}" => "inputs must be an object, such as {\"network\": \"braess\"}",
                $"$.{OptionsMember}" => "options must be an object, such as {\"gap\": 1e-8}",
                string member when member.StartsWith($"$.{InputsMember}", StringComparison.Ordinal) =>
                    "an input must be one path or name, in quotes",
                _ => "an option's value must be a number, a text, true or false, or a list of numbers and texts",
            };
            throw new InputException(lines.Path, (int?)fault.LineNumber + 1, cause);
        }
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    NewLine = "\n",
    AllowTrailingCommas = true,
    ReadCommentHandling = JsonCommentHandling.Skip
)]
[JsonSerializable(typeof(JobDocument))]
internal sealed partial class JobDocumentJson : JsonSerializerContext;
