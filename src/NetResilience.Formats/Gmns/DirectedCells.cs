using NetResilience.Formats.Tables;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>
/// A row's cells for one direction: <c>capacity_ba</c> where that is filled, and otherwise <c>capacity</c>.
/// </summary>
/// <param name="Suffix">
/// <see cref="Link.Forward"/> or <see cref="Link.Backward"/>; null if the table has no such columns.
/// </param>
internal readonly record struct DirectedCells(Table Table, TableRow Row, string? Suffix)
{
    public bool HasValue(string column) => Row.HasValue(Resolve(column));

    public string Text(string column) => Row.Text(Resolve(column));

    public double? Optional(string column) => Row.Optional(Resolve(column));

    public double? IfSound(string column) => Row.IfSound(Resolve(column));

    /// <summary>Counts the row for a warning, if the table has the column.</summary>
    public void Note(string column, string reading)
    {
        if (Table.Has(Resolve(column)))
            Row.Note(Resolve(column), reading);
    }

    /// <summary>As <see cref="Note"/>, but a column that is blank throughout is as good as missing.</summary>
    public void NoteBlank(string column, string reading) => Row.NoteBlank(Resolve(column), reading);

    public string Resolve(string column)
    {
        if (Suffix is null || !Table.Has(column + Suffix))
            return column;
        return Row.HasValue(column + Suffix) || !Table.Has(column) ? column + Suffix : column;
    }
}
