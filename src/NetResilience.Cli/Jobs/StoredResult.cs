using System.Text.Json;
using System.Text.Json.Nodes;
using NetResilience.Analyses;
using NetResilience.Reports;
using NetResilience.Reports.Output;

namespace NetResilience.Cli.Jobs;

/// <summary>A folder's <c>result.json</c>.</summary>
internal sealed record StoredResult(string Text, JsonObject Fields)
{
    public bool StoppedEarly => Fields["status"]!.ToString() == Names.Of(ResultStatus.Limit);

    /// <summary>Null if the file is missing or no longer a result.</summary>
    public static StoredResult? Read(string folder)
    {
        try
        {
            string text = File.ReadAllText(Path.Combine(folder, ResultFiles.ResultName));
            return
                JsonNode.Parse(text, documentOptions: new() { AllowDuplicateProperties = false }) is JsonObject result
                && result["status"] is not null
                ? new StoredResult(text, result)
                : null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or JsonException)
        {
            return null;
        }
    }
}
