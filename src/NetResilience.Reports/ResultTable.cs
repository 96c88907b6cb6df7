using System.Globalization;

namespace NetResilience.Reports;

/// <summary>Text, a number, or nothing.</summary>
public readonly record struct Cell(string? Text, double? Number)
{
    public static implicit operator Cell(string? text) => new(text, null);

    /// <summary>A number that is not finite becomes an empty cell.</summary>
    public static implicit operator Cell(double? number) =>
        new(null, number is { } value && double.IsFinite(value) ? value : null);

    /// <summary>Numbers keep every digit.</summary>
    public override string ToString() => Text ?? Number?.ToString("R", CultureInfo.InvariantCulture) ?? "";
}

/// <summary>A table that is saved as <paramref name="Name"/>.csv.</summary>
public sealed record ResultTable(string Name, IReadOnlyList<string> Columns, IEnumerable<Cell[]> Rows)
{
    /// <summary>True if the table is itself the answer. The page then shows it above the map and the charts.</summary>
    public bool IsAnswer { get; init; }
}
