using System.Text.Json;
using System.Text.Json.Nodes;

namespace NetResilience.Cli.Terminal;

internal static class TextTable
{
    /// <summary>Prints objects with the same fields as aligned columns.</summary>
    public static void Print(IReadOnlyList<JsonObject> rows)
    {
        static string Text(JsonNode? value) =>
            value?.GetValueKind() == JsonValueKind.String ? value.GetValue<string>() : value?.ToJsonString() ?? "-";
        string[][] lines =
        [
            [.. rows[0].Select(field => field.Key)],
            .. rows.Select(row => row.Select(field => Text(field.Value)).ToArray()),
        ];
        int[] widths = [.. lines[0].Select((_, column) => lines.Max(line => line[column].Length))];
        foreach (string[] line in lines)
            Messages.Say(string.Join("  ", line.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
    }
}
