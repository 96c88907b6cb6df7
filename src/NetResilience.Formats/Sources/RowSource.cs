using System.Globalization;
using NetTopologySuite.Geometries;

namespace NetResilience.Formats.Sources;

/// <summary>The trimmed cells of a row, without the blank ones at its end.</summary>
/// <param name="Line">Where it starts in text; in a sheet or a layer, its number from 1.</param>
internal readonly record struct SourceRow(int Line, string[] Cells)
{
    /// <summary>A <see cref="GeometryFault"/>.</summary>
    public const string Curved =
        "it is of a curved type, which GDAL converts: ogr2ogr -nlt CONVERT_TO_LINEAR new.gpkg FILE";

    public Geometry? Geometry { get; init; }

    /// <summary>Why the row's geometry could not be read, if it has one that could not.</summary>
    public string? GeometryFault { get; init; }
}

/// <summary>One table of a file, as rows of text. Each pass reads the file again and keeps none of it.</summary>
internal abstract class RowSource
{
    /// <summary>For messages: the file, and the table if the file has several.</summary>
    public abstract string Path { get; }

    /// <summary>The name of the sheet or layer; null where a file is one table.</summary>
    public virtual string? Name => null;

    /// <summary>Null where numbers are stored as numbers, which get a decimal point and no grouping here.</summary>
    public virtual char? Delimiter => null;

    /// <summary>The rows that may be the header.</summary>
    public abstract IEnumerable<SourceRow> HeaderCandidates();

    public abstract IEnumerable<SourceRow> RowsBelow(SourceRow header);

    /// <summary>True if the table is known, without loading it, to have more rows.</summary>
    public virtual bool HasMoreRowsThan(int limit) => false;

    /// <summary>Warns of any rows above the header.</summary>
    public virtual void WarnOfTitle(SourceRow header, InputLog log) { }

    /// <summary>A stored value as a cell's text.</summary>
    protected static string TextOf(object? value) =>
        value switch
        {
            null or DBNull => "",
            string text => text,
            double number => TextOf(number),
            decimal number => TextOf((double)number),
            DateTime time => time.ToString(time == time.Date ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    /// <summary>With every digit. A whole number has no exponent, since it may be an id.</summary>
    protected static string TextOf(double number) =>
        double.IsInteger(number) && Math.Abs(number) < 1e18
            ? ((long)number).ToString(CultureInfo.InvariantCulture)
            : number.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>Trims in place, and returns the cells up to the last that is not blank.</summary>
    protected static string[] Trimmed(string[] cells)
    {
        ReadOnlySpan<char> invisible = "\uFEFF\u200B\u200E\u200F\u001A";
        int count = 0;
        for (int index = 0; index < cells.Length; index++)
        {
            ReadOnlySpan<char> trimmed = cells[index].AsSpan().Trim().Trim(invisible);
            if (trimmed.Length < cells[index].Length)
                cells[index] = trimmed.ToString();
            if (trimmed.Length > 0)
                count = index + 1;
        }

        return count == cells.Length ? cells : cells[..count];
    }
}
