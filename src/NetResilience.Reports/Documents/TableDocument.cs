using System.Text.Json;
using System.Text.Json.Serialization;

namespace NetResilience.Reports.Documents;

/// <summary>The first rows of a table, as <c>report.json</c> keeps them.</summary>
internal sealed record TableDocument
{
    private const int RowsKept = 200;

    public string? Name { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public bool? IsAnswer { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string?[]? Columns { get; init; }

    public RowDocument?[]? Rows { get; init; }

    /// <summary>Of the whole table.</summary>
    public required int RowCount { get; init; }

    public static TableDocument Of(ResultTable table) =>
        new()
        {
            Name = table.Name,
            IsAnswer = table.IsAnswer ? true : null,
            Columns = Members.UnlessAllNull(table.Columns),
            Rows = [.. table.Rows.Take(RowsKept).Select(RowDocument.Of)],
            RowCount = table.Rows.Count(),
        };
}

/// <summary>An array of texts, numbers and nulls.</summary>
[JsonConverter(typeof(Converter))]
internal sealed record RowDocument(Cell[] Cells)
{
    /// <summary>A number that is not finite becomes an empty cell.</summary>
    public static RowDocument Of(Cell[] row)
    {
        var cells = new Cell[row.Length];
        for (int index = 0; index < row.Length; index++)
            cells[index] = row[index].Text is { } text ? (Cell)text : (Cell)row[index].Number;
        return new RowDocument(cells);
    }

    internal sealed class Converter : JsonConverter<RowDocument>
    {
        public override RowDocument Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            if (reader.TokenType != JsonTokenType.StartArray)
                throw new JsonException();
            var cells = new List<Cell>();
            for (reader.Read(); reader.TokenType != JsonTokenType.EndArray; reader.Read())
            {
                bool isNumber = reader.TokenType == JsonTokenType.Number;
                cells.Add(isNumber ? new Cell(null, reader.GetDouble()) : new Cell(reader.GetString(), null));
            }

            return new RowDocument([.. cells]);
        }

        public override void Write(Utf8JsonWriter writer, RowDocument value, JsonSerializerOptions options)
        {
            writer.WriteStartArray();
            foreach (Cell cell in value.Cells)
            {
                if (cell.Text is { } text)
                    writer.WriteStringValue(text);
                else
                    writer.WriteFiniteOrNull(cell.Number ?? double.NaN);
            }

            writer.WriteEndArray();
        }
    }
}
