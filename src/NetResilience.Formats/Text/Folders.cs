using NetResilience.Networks;

namespace NetResilience.Formats.Text;

/// <summary>Finds input files beside one another.</summary>
internal static class Folders
{
    public static string Of(string file)
    {
        string? parent = Path.GetDirectoryName(file);
        return string.IsNullOrEmpty(parent) ? "." : parent;
    }

    public static string[] List(string folder)
    {
        try
        {
            return [.. Directory.GetFiles(folder).Order(StringComparer.Ordinal)];
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException(folder, null, $"cannot be listed: {cause.Message}");
        }
    }

    /// <summary>Null if there is none.</summary>
    /// <exception cref="InputException">There are several.</exception>
    public static string? Single(string folder, string[] files, string what, FieldText advice)
    {
        if (files.Length <= 1)
            return files.FirstOrDefault();
        string names = string.Join(", ", files.Select(Path.GetFileName));
        throw new InputException(folder, null, $"there are several {what} files ({names}); {advice}");
    }
}
