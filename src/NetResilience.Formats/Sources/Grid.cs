namespace NetResilience.Formats.Sources;

/// <summary>A table that people lay out, whose header may lie below a title.</summary>
internal abstract class Grid : RowSource
{
    protected const int RowsSearched = 50;

    public override IEnumerable<SourceRow> HeaderCandidates() => Read(isTrial: true).Take(RowsSearched);

    public override IEnumerable<SourceRow> RowsBelow(SourceRow header) =>
        Read(isTrial: false).SkipWhile(row => row.Line <= header.Line);

    /// <summary>The line that tells Excel the delimiter gets no warning.</summary>
    public override void WarnOfTitle(SourceRow header, InputLog log)
    {
        IEnumerable<int> lines = Read(isTrial: false)
            .TakeWhile(row => row.Line < header.Line)
            .Where(row => !row.Cells[0].StartsWith("sep=", StringComparison.OrdinalIgnoreCase))
            .Select(row => row.Line);
        log.WarnOfLines(Path, [.. lines], "this line is above the header and is not read");
    }

    /// <summary>The rows that are not blank.</summary>
    /// <param name="isTrial">The delimiter may be the wrong one, so an open quote is no fault.</param>
    protected abstract IEnumerable<SourceRow> Read(bool isTrial);
}
