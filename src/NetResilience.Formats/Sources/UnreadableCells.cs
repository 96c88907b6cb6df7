using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace NetResilience.Formats.Sources;

/// <summary>
/// Finds the cells of a sheet that the library would misread: a formula without a saved value, as blank, and a
/// duration, as days. Each gets a text that is no number, which is a fault only if the cell is used.
/// </summary>
internal static class UnreadableCells
{
    private const string ElapsedTimeFormat = "46";

    /// <summary>By row number, each with its column's letters.</summary>
    public static ILookup<int, (string Column, string Text)> Of(ZipArchive workbook, string sheet)
    {
        bool[] isDuration = DurationStyles(workbook);
        var found = new List<(string Reference, string Text)>();
        using Stream? content = PartOf(workbook, sheet)?.Open();
        using XmlReader? reader = content is null ? null : XmlReader.Create(content);
        while (reader?.Read() == true)
        {
            if (
                reader is not { NodeType: XmlNodeType.Element, LocalName: "c", IsEmptyElement: false }
                || reader["r"] is not { } reference
            )
            {
                continue;
            }

            using XmlReader cell = reader.ReadSubtree();
            if (TextOf(XElement.Load(cell), isDuration) is { } text)
                found.Add((reference, text));
        }

        static int Digits(string reference) => reference.AsSpan().IndexOfAnyInRange('0', '9');
        return found.ToLookup(
            cell => int.Parse(cell.Reference.AsSpan(Digits(cell.Reference)), CultureInfo.InvariantCulture),
            cell => (cell.Reference[..Digits(cell.Reference)], cell.Text)
        );
    }

    private static string? TextOf(XElement cell, bool[] isDuration)
    {
        bool hasValue = Named(cell, "v").Any(value => value.Value.Length > 0);
        bool isNumber = (string?)cell.Attribute("t") is null or "n";
        if (isNumber && !hasValue && Named(cell, "f").Any())
            return "a formula with no saved value";
        return isNumber && hasValue && isDuration.ElementAtOrDefault((int?)cell.Attribute("s") ?? 0)
            ? "a duration such as 0:01:00"
            : null;
    }

    private static bool[] DurationStyles(ZipArchive workbook)
    {
        XElement styles = Load(workbook, "xl/styles.xml");
        static bool IsElapsed(string code) =>
            code.Contains("]:", StringComparison.Ordinal) || code is "[h]" or "[m]" or "[s]";
        HashSet<string?> formats =
        [
            ElapsedTimeFormat,
            .. Named(styles, "numFmt")
                .Where(format => IsElapsed(Attribute(format, "formatCode") ?? ""))
                .Select(format => Attribute(format, "numFmtId")),
        ];
        return
        [
            .. Named(styles, "cellXfs")
                .Elements()
                .Select(style => formats.Contains(Attribute(style, "numFmtId") ?? "")),
        ];
    }

    private static ZipArchiveEntry? PartOf(ZipArchive workbook, string sheet)
    {
        string? id = Named(Load(workbook, "xl/workbook.xml"), "sheet")
            .Where(listed => Attribute(listed, "name") == sheet)
            .Select(listed => Attribute(listed, "id"))
            .FirstOrDefault();
        string? target = Named(Load(workbook, "xl/_rels/workbook.xml.rels"), "Relationship")
            .Where(relation => Attribute(relation, "Id") == id)
            .Select(relation => Attribute(relation, "Target"))
            .FirstOrDefault();
        return target is null ? null : workbook.GetEntry(target.StartsWith('/') ? target[1..] : $"xl/{target}");
    }

    private static XElement Load(ZipArchive workbook, string part)
    {
        using Stream? content = workbook.GetEntry(part)?.Open();
        if (content is null)
            return new XElement("absent");
        using var reader = XmlReader.Create(content);
        return XElement.Load(reader);
    }

    private static IEnumerable<XElement> Named(XElement parent, string name) =>
        parent.Descendants().Where(element => element.Name.LocalName == name);

    private static string? Attribute(XElement element, string name) =>
        element.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;
}
