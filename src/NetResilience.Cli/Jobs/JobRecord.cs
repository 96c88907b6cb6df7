using System.Text.Json;
using System.Text.Json.Nodes;
using NetResilience.Formats;
using NetResilience.Networks;
using NetResilience.Reports;

namespace NetResilience.Cli.Jobs;

/// <summary>What a job is, as kept in its folder's <c>job.json</c>: enough to know it again and to rerun it.</summary>
/// <param name="Id">A hash of the command, the options and the inputs' content, but of no path.</param>
/// <param name="Directory">The working directory, which relative paths in the arguments start from.</param>
internal sealed record JobRecord(
    string Id,
    string Command,
    string Network,
    IReadOnlyList<string> Options,
    string Directory,
    IReadOnlyList<InputFile> Inputs
)
{
    public const string FileName = "job.json";
    public const int FormatVersion = 1;

    /// <summary>The names of the files that the job wrote, and may therefore replace.</summary>
    public IReadOnlyList<string> Outputs { get; init; } = [];

    /// <summary>The record in a folder, or null if it has none.</summary>
    /// <exception cref="InputException">The file is damaged, or from a later release.</exception>
    public static JobRecord? Read(string folder)
    {
        string path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
            return null;
        try
        {
            using var document = JsonDocument.Parse(File.ReadAllBytes(path));
            JsonElement root = document.RootElement;
            if (root.GetProperty("format_version").GetInt32() is > FormatVersion and int version)
            {
                throw new InputException(
                    path,
                    null,
                    $"format version {version} is from a later release; this one reads up to {FormatVersion}"
                );
            }

            static string Text(JsonElement element) =>
                element.GetString() ?? throw new FormatException("A text is null.");
            List<T> List<T>(string name, Func<JsonElement, T> read) =>
                [.. root.GetProperty(name).EnumerateArray().Select(read)];
            return new JobRecord(
                Text(root.GetProperty("id")),
                Text(root.GetProperty("command")),
                Text(root.GetProperty("network")),
                List("options", Text),
                Text(root.GetProperty("directory")),
                List("inputs", input => new InputFile(
                    Text(input.GetProperty("path")),
                    Text(input.GetProperty("sha256"))
                ))
            )
            {
                Outputs = List("outputs", Text),
            };
        }
        catch (Exception fault)
            when (fault
                    is JsonException
                        or KeyNotFoundException
                        or InvalidOperationException
                        or FormatException
                        or IOException
                        or UnauthorizedAccessException
            )
        {
            throw new InputException(
                path,
                (int?)(fault as JsonException)?.LineNumber + 1,
                $"not a readable job record: {fault.Message}"
            );
        }
    }

    public JsonArray InputsJson() =>
        Json.List(Inputs, input => new JsonObject { ["path"] = input.Path, ["sha256"] = input.Sha256 });

    public string ToJson() =>
        Json.Text(
            new JsonObject
            {
                ["format_version"] = FormatVersion,
                ["id"] = Id,
                ["command"] = Command,
                ["network"] = Network,
                ["options"] = Json.List(Options, option => option),
                ["directory"] = Directory,
                ["inputs"] = InputsJson(),
                ["outputs"] = Json.List(Outputs, name => name),
            }
        );

    /// <exception cref="InputException">The inputs of <paramref name="rerun"/> are not this job's.</exception>
    public void RefuseChanges(JobRecord rerun)
    {
        if (rerun.Id == Id)
            return;
        InputFile? changed = rerun.Inputs.FirstOrDefault(input =>
            Inputs.All(original => original.Sha256 != input.Sha256)
        ) ?? Inputs.FirstOrDefault(original => rerun.Inputs.All(input => original.Sha256 != input.Sha256));
        throw new InputException(
            changed?.Path ?? Network,
            null,
            "this input has changed since the job began (its SHA-256 differs); restore it, or start a new job"
        );
    }
}
