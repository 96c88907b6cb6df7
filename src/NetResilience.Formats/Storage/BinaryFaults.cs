using NetResilience.Networks;

namespace NetResilience.Formats.Storage;

/// <summary>Turns whatever a library throws on a damaged binary file into an error that names the file.</summary>
internal static class BinaryFaults
{
    /// <param name="format">Such as "shapefile".</param>
    public static T Reading<T>(string path, string format, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception cause) when (cause is not (InputException or OutOfMemoryException))
        {
            string detail = cause.GetBaseException().Message.TrimEnd('.');
            throw new InputException(
                path,
                null,
                $"not a readable {format}; it may be cut short, damaged, or stored in an unusual way ({detail})"
            );
        }
    }

    /// <summary>As <see cref="Reading"/>, for each step of a sequence.</summary>
    public static IEnumerable<T> Enumerating<T>(string path, string format, IEnumerable<T> items)
    {
        using IEnumerator<T> steps = items.GetEnumerator();
        Func<bool> moveNext = steps.MoveNext;
        while (Reading(path, format, moveNext))
            yield return steps.Current;
    }
}
