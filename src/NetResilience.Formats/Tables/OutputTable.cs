using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>A table to write, as CSV or into a GeoPackage.</summary>
/// <param name="Rows">Each cell is a text, a double, or null.</param>
internal sealed record OutputTable(string Name, OutputColumn[] Columns, IEnumerable<OutputRow> Rows)
{
    /// <summary><c>POINT</c> or <c>LINESTRING</c>; null for a table without geometry.</summary>
    public string? GeometryType { get; init; }
}

internal sealed record OutputColumn(string Name, bool IsNumber)
{
    public static OutputColumn[] Texts(params string[] names) =>
        Array.ConvertAll(names, name => new OutputColumn(name, false));

    public static OutputColumn[] Numbers(params string[] names) =>
        Array.ConvertAll(names, name => new OutputColumn(name, true));
}

/// <param name="Points">Null or empty for a row without geometry.</param>
internal readonly record struct OutputRow(object?[] Cells, IReadOnlyList<Position>? Points = null);
