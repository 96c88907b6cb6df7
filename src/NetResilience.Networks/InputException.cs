namespace NetResilience.Networks;

/// <summary>A fault in a user's file or options. The message is complete and needs no stack trace.</summary>
public sealed class InputException : Exception
{
    public InputException(string message)
        : base(message) { }

    /// <param name="line">Counted from 1; null where the fault is the whole file's.</param>
    public InputException(string path, int? line, string cause)
        : base(Describe(path, line, cause)) { }

    /// <summary>The wording that errors and warnings about files share.</summary>
    public static string Describe(string path, int? line, string cause) =>
        line is null ? $"{path}: {cause}" : $"{path}, line {line}: {cause}";
}
