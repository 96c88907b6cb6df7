using System.Text.Json;
using System.Text.Json.Nodes;
using NetResilience.Analyses;
using NetResilience.Reports;
using NetResilience.Reports.Output;

namespace NetResilience.Jobs.Running;

/// <summary>
/// A folder's <c>result.json</c>. Its fields differ from one analysis to the next, so they stay a tree.
/// </summary>
internal sealed record StoredResult(ResultStatus Status, string Text, JsonObject Fields)
{
    /// <summary>Null if the file is missing or no longer a result.</summary>
    public static StoredResult? Read(string folder)
    {
        try
        {
            string text = File.ReadAllText(Path.Combine(folder, ResultFiles.ResultName));
            var options = new JsonDocumentOptions { AllowDuplicateProperties = false };
            if (JsonNode.Parse(text, documentOptions: options) is not JsonObject fields)
                return null;
            foreach (ResultStatus status in Enum.GetValues<ResultStatus>())
            {
                if (fields["status"]?.ToString() == Names.Of(status))
                    return new StoredResult(status, text, fields);
            }

            return null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or JsonException)
        {
            return null;
        }
    }
}
