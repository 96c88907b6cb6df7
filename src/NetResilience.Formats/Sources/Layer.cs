using NetResilience.Formats.Coordinates;

namespace NetResilience.Formats.Sources;

internal enum GeometryKind
{
    None,
    Point,
    Line,
    Other,
}

/// <summary>A table of a GIS file or a database, whose columns have names of their own, on "line" 0.</summary>
internal abstract class Layer : RowSource
{
    public abstract string[] Columns { get; }

    public abstract GeometryKind Kind { get; }

    /// <summary>As <see cref="CoordinateSystem.NameOf"/> spells it; null if the file declares none.</summary>
    public virtual string? Crs => null;

    /// <summary>The index of the column that numbers the features, if there is one.</summary>
    public virtual int? KeyColumn => null;

    public abstract IEnumerable<SourceRow> Features();

    public sealed override IEnumerable<SourceRow> HeaderCandidates() => [new SourceRow(0, Columns)];

    public sealed override IEnumerable<SourceRow> RowsBelow(SourceRow header) => Features();

    /// <param name="type">Such as <c>MULTILINESTRING</c> or <c>PointZ</c>.</param>
    protected static GeometryKind KindOf(string type)
    {
        bool Has(string word) => type.Contains(word, StringComparison.OrdinalIgnoreCase);
        if (Has("point"))
            return GeometryKind.Point;
        return Has("line") || Has("curve") ? GeometryKind.Line : GeometryKind.Other;
    }
}
