using System.IO.Compression;
using MiniExcelLibs;
using MiniExcelLibs.OpenXml;
using NetResilience.Formats.Storage;

namespace NetResilience.Formats.Sources;

/// <summary>A sheet of an Excel workbook. A formula gives the value that was last saved with it.</summary>
internal sealed class Sheet(StoredFile file, string name, bool isAlone) : Grid
{
    private const string Format = "workbook";

    private ILookup<int, (string Column, string Text)>? _unreadable;

    public override string Path => isAlone ? file.Path : $"{file.Path}, sheet {name}";

    public override string Name => name;

    public static RowSource[] AllIn(StoredFile file)
    {
        using Stream stream = file.OpenSeekable();
        List<string> names = BinaryFaults.Reading(file.Path, Format, () => MiniExcel.GetSheetNames(stream));
        return [.. names.Select(name => new Sheet(file, name, isAlone: names.Count == 1))];
    }

    protected override IEnumerable<SourceRow> Read(bool isTrial) => BinaryFaults.Enumerating(Path, Format, Rows());

    private ILookup<int, (string Column, string Text)> FindUnreadable()
    {
        using var workbook = new ZipArchive(file.OpenSeekable());
        return UnreadableCells.Of(workbook, name);
    }

    private IEnumerable<SourceRow> Rows()
    {
        _unreadable ??= FindUnreadable();
        using Stream stream = file.OpenSeekable();
        var configuration = new OpenXmlConfiguration
        {
            EnableSharedStringCache = false,
            EnableConvertByteArray = false,
        };
        IEnumerable<object> rows = MiniExcel.Query(
            stream,
            useHeaderRow: false,
            name,
            ExcelType.XLSX,
            configuration: configuration
        );
        int line = 0;
        foreach (IDictionary<string, object?> row in rows.Cast<IDictionary<string, object?>>())
        {
            line++;
            foreach ((string column, string text) in _unreadable[line])
                row[column] = text;
            string[] cells = Trimmed([.. row.Values.Select(TextOf)]);
            if (cells.Length > 0)
                yield return new SourceRow(line, cells);
        }
    }
}
