using NetResilience.Formats.Storage;
using NetResilience.Formats.Text;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>Finds the tables of a GMNS folder.</summary>
internal static class GmnsFiles
{
    public static bool IsNamed(string path, string name) =>
        Path.GetFileName(path).ToLowerInvariant().Split('.') is [string stem, "csv" or "tsv" or "xlsx", .. [] or ["gz"]]
        && stem == name;

    /// <summary>The table of this name or its plural; null if there is none, or no folder.</summary>
    public static string? Find(string? folder, string name)
    {
        if (folder is null)
            return null;
        return FindExactly(folder, name) ?? FindExactly(folder, name + "s");
    }

    // Results and lists of candidates are called links.csv too, so that name counts only beside other GMNS tables.
    public static string? LinkTableIn(string folder)
    {
        if (Find(folder, "link") is not { } links)
            return null;
        bool isPlural = !IsNamed(links, "link");
        if (TntpFiles.AreIn(folder))
        {
            if (isPlural || FileFormats.Extension(links) == ".xlsx")
                return null;
            throw new InputException(
                folder,
                null,
                $"the folder has both a TNTP network and {Path.GetFileName(links)}; name the file to use"
            );
        }

        return isPlural && Find(folder, "node") is null && Find(folder, "demand") is null ? null : links;
    }

    private static string? FindExactly(string folder, string name)
    {
        string[] files = Array.FindAll(Folders.List(folder), file => IsNamed(file, name));

        // A workbook beside the same table as text is taken for its source or its copy.
        string[] texts = Array.FindAll(files, file => FileFormats.Extension(file) != ".xlsx");
        return Folders.Single(folder, texts.Length > 0 ? texts : files, name, FieldText.Plain("move all but one away"));
    }
}
