using System.Text.Json;
using System.Text.Json.Nodes;

namespace NetResilience.Cli.Output;

internal static class TextTable
{
    /// <summary>Prints objects with the same fields as aligned columns.</summary>
    public static void PrintTable(this Terminal terminal, IReadOnlyList<JsonObject> rows)
    {
        List<string[]> lines =
        [
            [.. rows[0].Select(field => field.Key)],
        ];
        foreach (JsonObject row in rows)
            lines.Add([.. row.Select(field => Text(field.Value))]);
        int[] widths = [.. lines[0].Select((_, column) => lines.Max(line => line[column].Length))];
        foreach (string[] line in lines)
            terminal.Say(string.Join("  ", line.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
    }

    private static string Text(JsonNode? value) =>
        value?.GetValueKind() == JsonValueKind.String ? value.GetValue<string>() : value?.ToJsonString() ?? "-";
}
