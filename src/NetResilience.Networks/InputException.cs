namespace NetResilience.Networks;

/// <summary>A fault in a user's file or options. The message is complete and needs no stack trace.</summary>
public sealed class InputException : Exception
{
    public InputException(string message)
        : this(FieldText.Plain(message)) { }

    public InputException(FieldText text)
        : base(text.ToString())
    {
        Text = text;
        Field = text.Fields.FirstOrDefault();
    }

    /// <param name="line">Counted from 1; null where the fault is the whole file's.</param>
    public InputException(string path, int? line, string cause)
        : this(path, line, FieldText.Plain(cause)) { }

    /// <param name="line">Counted from 1; null where the fault is the whole file's.</param>
    public InputException(string path, int? line, FieldText cause)
        : this(Locate(path, line, cause)) => Path = path;

    /// <summary>The message, for a front end to spell its fields.</summary>
    public FieldText Text { get; }

    /// <summary>
    /// The input or option that is at fault, if one is. By default, the first that the message names.
    /// </summary>
    public string? Field { get; init; }

    /// <summary>The file or folder that is at fault, if one is.</summary>
    public string? Path { get; init; }

    /// <summary>The wording that errors and warnings about files share.</summary>
    public static string Describe(string path, int? line, string cause) =>
        Locate(path, line, FieldText.Plain(cause)).ToString();

    /// <summary>As <see cref="Describe"/>, for a cause that may name fields. Line 0 is a layer's header.</summary>
    public static FieldText Locate(string path, int? line, FieldText cause)
    {
        if (line is null or 0)
            return $"{path}: {cause}";
        return $"{path}, line {line}: {cause}";
    }
}
