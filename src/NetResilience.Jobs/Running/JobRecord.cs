using System.Text.Json;
using System.Text.Json.Serialization;
using NetResilience.Formats;
using NetResilience.Jobs.Fields;
using NetResilience.Networks;
using NetResilience.Reports.Output;

namespace NetResilience.Jobs.Running;

/// <summary>A folder's <c>job.json</c>: enough to know its job again, and to rerun it.</summary>
internal sealed record JobRecord
{
    public const string FileName = "job.json";

    private const int LatestVersion = 1;
    private const int LongestStem = 40;

    public int FormatVersion { get; } = LatestVersion;

    /// <summary>See <see cref="JobIdentity"/>.</summary>
    public required string Id { get; init; }

    public required string Command { get; init; }

    /// <summary>The value of the analysis's subject: a network, or a study's name.</summary>
    public required string Network { get; init; }

    /// <summary>The other fields as the user wrote them, in the form of arguments.</summary>
    public required IReadOnlyList<string> Options { get; init; }

    /// <summary>The folder that the job's relative paths start from.</summary>
    public required string Directory { get; init; }

    public required IReadOnlyList<InputFile> Inputs { get; init; }

    /// <summary>The names of the files that the job wrote, and may therefore replace.</summary>
    [JsonRequired]
    public IReadOnlyList<string> Outputs { get; set; } = [];

    /// <summary>Null in a record of release 0.1.0.</summary>
    public JobDocument? Job { get; init; }

    /// <summary>The id that release 0.1.0 gave this job, which hashed each value as the user wrote it.</summary>
    [JsonIgnore]
    public string? IdAsWritten { get; init; }

    [JsonIgnore]
    public string CommandLine => string.Join(' ', [Command, Network, .. Options]);

    /// <summary>A field as <see cref="Options"/> has it.</summary>
    public static string Argument(string name, JobValue value) =>
        value.Kind == JobValueKind.True ? $"--{name}" : $"--{name}={value.Text}";

    /// <summary>
    /// The last name of a full path, without its extensions and safe on every system. It may be empty.
    /// </summary>
    public static string StemOf(string fullPath)
    {
        string name = Path.GetFileName(Path.TrimEndingDirectorySeparator(fullPath)).Split('.')[0];
        return string.Concat(
            name.Where(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_').Take(LongestStem)
        );
    }

    /// <summary>The record in a folder, or null if it has none.</summary>
    /// <exception cref="InputException">The file is damaged, or from a later release.</exception>
    public static JobRecord? Read(string folder)
    {
        string path = Path.Combine(folder, FileName);
        return File.Exists(path) ? ReadFile(path) : null;
    }

    /// <exception cref="InputException">The file is damaged, or from a later release.</exception>
    public static JobRecord ReadFile(string path)
    {
        try
        {
            byte[] json = File.ReadAllBytes(path);
            int version = FormatVersions.Read(json) ?? throw new JsonException("It has no format_version.");
            if (version > LatestVersion)
                throw new InputException(path, null, FormatVersions.TooLate(version, LatestVersion));
            JobRecord record = JsonSerializer.Deserialize(json, JobRecordReading.Default.JobRecord)!;
            if (record.Job?.FormatVersion is > JobSpec.FormatVersion and int later)
                throw new InputException(path, null, FormatVersions.TooLate(later, JobSpec.FormatVersion));
            if (record.Options.Concat(record.Outputs).Concat<object?>(record.Inputs).Contains(null))
                throw new JsonException("A list has a null.");
            return record;
        }
        catch (Exception fault) when (fault is JsonException or IOException or UnauthorizedAccessException)
        {
            int? line = (int?)(fault as JsonException)?.LineNumber + 1;
            throw new InputException(path, line, $"not a readable job record: {fault.Message}");
        }
    }

    /// <summary>True if the <paramref name="stored"/> record is of this job.</summary>
    public bool Is(JobRecord stored) => stored.Id == Id || (stored.Job is null && stored.Id == IdAsWritten);

    /// <summary>Such as <c>assign-braess-1f3a9c0e</c>.</summary>
    public string FolderName(string id, int digits) =>
        $"{Command}-{StemOf(Path.GetFullPath(Network, Directory))}-{id[..digits]}";

    /// <summary>Its relative paths start where the job began or, on a machine without that folder, here.</summary>
    public JobSpec ToSpec(AnalysisRegistry registry)
    {
        string? directory = System.IO.Directory.Exists(Directory) ? Directory : null;
        return Job?.ToSpec(directory) ?? SpecOfArguments(registry.Find(Command), directory);
    }

    public OutputFile ToFile() => new(FileName, stream =>
        {
            stream.Write(JsonSerializer.SerializeToUtf8Bytes(this, JobRecordWriting.Default.JobRecord));
            stream.WriteByte((byte)'\n');
        });

    /// <exception cref="InputException">The inputs of <paramref name="rerun"/> are not this job's.</exception>
    public void RefuseChanges(JobRecord rerun)
    {
        if (rerun.Is(this))
            return;
        InputFile? changed = FirstNotIn(rerun.Inputs, Inputs) ?? FirstNotIn(Inputs, rerun.Inputs);
        const string Cause =
            "this input has changed since the job began (its SHA-256 differs); restore it, or start a new job";
        throw new InputException(changed?.Path ?? Network, null, Cause);
    }

    private static InputFile? FirstNotIn(IEnumerable<InputFile> files, IEnumerable<InputFile> others) =>
        files.FirstOrDefault(file => others.All(other => other.Sha256 != file.Sha256));

    // The migration from release 0.1.0, which stored a job only as its arguments.
    private JobSpec SpecOfArguments(AnalysisDefinition? analysis, string? directory)
    {
        var job = new JobSpec(Command) { Directory = directory };
        if (analysis is null)
            return job;
        job.Set(analysis.Subject.Name, analysis.Subject, Network);
        foreach (string argument in Options)
        {
            string[] parts = argument.TrimStart('-').Split('=', 2);
            JobField? field = analysis.Fields.FirstOrDefault(known => known.Name == parts[0]);
            job.Set(parts[0], field, parts is [_, string text] ? text : JobValue.True);
        }

        return job;
    }
}

/// <summary>Every run writes a record, so this context has only direct writing code, which is quick to start.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Serialization,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    NewLine = "\n"
)]
[JsonSerializable(typeof(JobRecord))]
internal sealed partial class JobRecordWriting : JsonSerializerContext;

[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(JobRecord))]
internal sealed partial class JobRecordReading : JsonSerializerContext;
