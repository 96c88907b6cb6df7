using NetResilience.Formats.Storage;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Sources;

/// <summary>An opened file of any format that holds tables, or some of its tables.</summary>
internal sealed class TableFile
{
    private readonly Lazy<IReadOnlyList<RowSource>> _sources;

    private TableFile(StoredFile stored, FileFormat format, TextFile? text, Func<IReadOnlyList<RowSource>> sources)
    {
        Stored = stored;
        Format = format;
        Text = text;
        _sources = new(sources);
    }

    public StoredFile Stored { get; }

    public string Path => Stored.Path;

    public FileFormat Format { get; }

    /// <summary>Null for a binary file.</summary>
    public TextFile? Text { get; }

    /// <summary>
    /// Its sheets or layers; or for delimited text, the one table under each delimiter that it may have.
    /// </summary>
    /// <exception cref="InputException">The file is damaged, or holds no tables.</exception>
    public IReadOnlyList<RowSource> Sources => _sources.Value;

    /// <exception cref="InputException">The file is missing or too large, or its format is not read.</exception>
    public static TableFile Open(string path, InputLog log) => Open(new StoredFile(path, log), log);

    public static TableFile Open(StoredFile stored, InputLog log)
    {
        FileFormat format = FileFormats.Of(stored);
        if (format != FileFormat.Text)
            return new TableFile(stored, format, text: null, () => SourcesOf(stored, format, log));
        var text = new TextFile(stored, log);
        return new TableFile(stored, format, text, () =>
            GeoJsonLayer.IsJson(text) ? [new GeoJsonLayer(text)] : CsvRows.Readings(text)
        );
    }

    /// <summary>The file with only the tables that fit; null if none does.</summary>
    public TableFile? Only(Func<RowSource, bool> fits)
    {
        RowSource[] fitting = [.. Sources.Where(fits)];
        return fitting.Length == 0 ? null : new TableFile(Stored, Format, Text, () => fitting);
    }

    /// <summary>The file with only the table of this name, in any letter case; null if there is none.</summary>
    public TableFile? Named(string? name) =>
        name is null || Text is not null
            ? null
            : Only(source => name.Equals(source.Name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The table and the early row that score highest as a header; null if none scores.</summary>
    /// <param name="choice">The option that names a table, if there is one.</param>
    /// <exception cref="InputException">Two sheets or layers both fit.</exception>
    public (RowSource Source, SourceRow Header)? FindHeader(Func<string[], int> score, FieldName? choice = null)
    {
        (RowSource Source, SourceRow Header, int Points)[] found =
        [
            .. Sources
                .Select(source => BestHeader(source, score))
                .Where(best => best.Points > 0)
                .OrderByDescending(best => best.Points),
        ];
        if (found.Length == 0)
            return null;

        int MatchesOf(int points) => points / 2;
        string[] rivals =
        [
            .. found
                .Where(other => MatchesOf(other.Points) == MatchesOf(found[0].Points))
                .Select(other => other.Source.Name)
                .OfType<string>(),
        ];
        if (rivals.Length > 1)
            throw SeveralFit(rivals, choice);
        return (found[0].Source, found[0].Header);
    }

    /// <summary>Where one of several tables was picked for its columns, the user is told which.</summary>
    public void WarnOfOtherTables(RowSource picked, InputLog log)
    {
        string[] others =
        [
            .. Sources
                .Where(source => source.Name != picked.Name && source.HeaderCandidates().Any())
                .Select(source => source.Name)
                .OfType<string>(),
        ];
        if (others.Length > 0)
            log.Warn(Path, null, $"only the table {picked.Name} is read here, and not {Wording.Some(others)}");
    }

    public InputException SeveralFit(IEnumerable<string> names, FieldName? choice)
    {
        FieldText advice = FieldText.Plain("save the one to use as a file of its own");
        if (choice is { } field)
            advice = $"choose one with {field}";
        return new InputException(
            Path,
            null,
            $"several of its tables could be meant ({Wording.Some([.. names])}); {advice}"
        );
    }

    // The first of equals.
    private static (RowSource Source, SourceRow Header, int Points) BestHeader(
        RowSource source,
        Func<string[], int> score
    )
    {
        (RowSource, SourceRow, int Points) best = (source, default, 0);
        foreach (SourceRow row in source.HeaderCandidates())
        {
            // A title may hold a column's name among other words, so a row of names alone wins a tie.
            int matches = score(row.Cells);
            int points = 2 * matches + (matches == row.Cells.Length ? 1 : 0);
            if (matches > 0 && points > best.Points)
                best = (source, row, points);
        }

        return best;
    }

    private static RowSource[] SourcesOf(StoredFile stored, FileFormat format, InputLog log) =>
        format switch
        {
            FileFormat.Zip => SheetsOfZip(stored),

            FileFormat.Sqlite => SqliteLayer.AllIn(stored),
            FileFormat.Shapefile => [ShapefileLayer.OfShapes(stored, log)],
            FileFormat.Dbase => [ShapefileLayer.OfTable(stored, log)],
            _ => throw stored.Error($"this is {format.Name()}, where a table is needed"),
        };

    private static RowSource[] SheetsOfZip(StoredFile stored)
    {
        if (!ZipFiles.Names(stored).Any(name => name.StartsWith("xl/", StringComparison.OrdinalIgnoreCase)))
        {
            throw stored.Error(
                "this zip archive is no workbook and no AequilibraE project; unpack it, and name the file to use"
            );
        }

        ZipFiles.OpenChecked(stored).Dispose();
        return Sheet.AllIn(stored);
    }
}
