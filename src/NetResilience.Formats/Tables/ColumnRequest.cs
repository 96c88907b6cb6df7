using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>What a reader wants of a table.</summary>
/// <param name="Columns">Those that it reads; any other is warned of.</param>
internal sealed record ColumnRequest(string[] Columns)
{
    /// <summary>The column that a bare <c>id</c> stands for.</summary>
    public string? IdColumn { get; init; }

    /// <summary>Columns that may come once for each direction, as <c>capacity_ab</c> and <c>capacity_ba</c>.</summary>
    public string[] Directional { get; init; } = [];

    /// <summary>Headers, in letters and digits alone, that are known only to describe.</summary>
    public string[] Descriptive { get; init; } = [];

    /// <summary>True if no other column can matter, as in a table of settings.</summary>
    public bool IgnoresOthers { get; init; }

    /// <summary>The fewest of the columns that a header must name.</summary>
    public int Least { get; init; } = 1;

    /// <summary>Null for a table whose columns the user cannot choose.</summary>
    public ColumnChoices? Choices { get; init; }

    /// <summary>The option that picks one of a file's tables, if there is one.</summary>
    public FieldName? TableChoice { get; init; }
}
