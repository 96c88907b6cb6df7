using NetResilience.Networks;

namespace NetResilience.Formats.Text;

/// <summary>Finds input files beside one another.</summary>
internal static class Folders
{
    public static string Of(string file) => Path.GetDirectoryName(file) is { Length: > 0 } parent ? parent : ".";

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
    public static string? Single(string folder, string[] files, string what, FieldText advice) =>
        files.Length <= 1
            ? files.FirstOrDefault()
            : throw new InputException(
                folder,
                null,
                $"there are several {what} files ({string.Join(", ", files.Select(Path.GetFileName))}); {advice}"
            );
}
