using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace NetResilience.Formats.Tests;

/// <summary>A clean table, without quotes, as people and their programs save it.</summary>
internal static partial class SavedForms
{
    private static readonly Dictionary<string, Func<string[][], byte[]>> Forms = new()
    {
        ["byte-order mark"] = rows => Encode(Join(rows), Encoding.UTF8),
        ["UTF-16"] = rows => Encode(Join(rows), Encoding.Unicode),
        ["UTF-16, big end first"] = rows => Encode(Join(rows), Encoding.BigEndianUnicode),
        ["UTF-16 without a mark"] = rows => Encoding.Unicode.GetBytes(Join(rows)),
        ["UTF-32"] = rows => Encode(Join(rows), Encoding.UTF32),
        ["legacy code page"] = rows => Encoding.Latin1.GetBytes(Join(rows)),
        ["CRLF"] = rows => Plain(Join(rows, end: "\r\n")),
        ["CR"] = rows => Plain(Join(rows, end: "\r")),
        ["no last line end"] = rows => Plain(Join(rows).TrimEnd('\n')),
        ["semicolons and decimal commas"] = rows => Plain(Join(Commas(rows), ";")),
        ["quoted decimal commas"] = rows => Plain(Join(Each(Commas(rows), cell => $"\"{cell}\""))),
        ["Excel's Unicode text"] = rows => Encode(Join(rows, "\t", "\r\n"), Encoding.Unicode),
        ["Excel's sep line"] = rows => Plain("sep=;\n" + Join(rows, ";")),
        ["capitals"] = rows =>
            Plain(
                Join([
                    [.. rows[0].Select(name => name.ToUpperInvariant())],
                    .. rows[1..],
                ])
            ),
        ["names as words"] = rows =>
            Plain(
                Join([
                    [.. rows[0].Select(name => name.Replace('_', ' '))],
                    .. rows[1..],
                ])
            ),
        ["spaces"] = rows => Plain(Join(Each(rows, cell => $" {cell}\u00A0 "))),
        ["blank rows"] = rows => Plain("\n" + Join(rows, end: "\n\n ,,\n")),
        ["a title"] = rows => Plain($"Export of 3 May, \"final\"; {rows[0][^1]}\nSource: DOT\n\n{Join(rows)}"),
        ["a closing delimiter"] = rows => Plain(Join(rows, end: ",\n")),
        ["rows reversed"] = rows => Plain(Join([rows[0], .. rows[1..].Reverse()])),
        ["columns reversed"] = rows =>
            Plain(
                Join([
                    .. rows.Select(row =>
                        rows[0][0].Length == 0 ? [row[0], .. row[1..].Reverse()] : row.Reverse().ToArray()
                    ),
                ])
            ),
        ["whole numbers with a point"] = rows =>
            Plain(Join(Each(rows, cell => cell.Length > 0 && cell.All(char.IsAsciiDigit) ? cell + ".0" : cell))),
        ["gzip"] = rows => Pack(Plain(Join(rows))),
        ["all at once"] = rows =>
            Encode(
                "Titel\r\n\r\n"
                    + Join(Each(Commas([rows[0], .. rows[1..].Reverse()]), cell => $" {cell}"), ";", "\r\n")
                    + ";;\r\n",
                Encoding.Unicode
            ),
    };

    public static IEnumerable<(string Form, byte[] Bytes)> Of(string table) =>
        Forms.Select(form =>
            (
                form.Key,
                form.Value([
                    .. table.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(',')),
                ])
            )
        );

    public static byte[] Pack(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Fastest))
            packer.Write(bytes);
        return packed.ToArray();
    }

    private static byte[] Plain(string text) => Encoding.UTF8.GetBytes(text);

    private static byte[] Encode(string text, Encoding encoding) =>
        [.. encoding.GetPreamble(), .. encoding.GetBytes(text)];

    private static string Join(string[][] rows, string delimiter = ",", string end = "\n") =>
        string.Concat(rows.Select(row => string.Join(delimiter, row) + end));

    private static string[][] Each(string[][] rows, Func<string, string> change) =>
        [.. rows.Select(row => row.Select(change).ToArray())];

    private static string[][] Commas(string[][] rows) =>
        Each(rows, cell => Fraction().IsMatch(cell) ? cell.Replace('.', ',') : cell);

    [GeneratedRegex(@"^-?\d+\.\d+$")]
    private static partial Regex Fraction();
}
