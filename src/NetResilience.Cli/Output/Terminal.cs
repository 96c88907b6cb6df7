namespace NetResilience.Cli.Output;

/// <summary>All text for people. Control characters from users' files never reach it. Thread-safe.</summary>
internal sealed class Terminal(TextWriter output, TextWriter errors)
{
    private readonly Lock _writing = new();
    private int _statusWidth;

    /// <summary>For JSON and help, which are written as they are.</summary>
    public TextWriter Output => output;

    public TextWriter Errors => errors;

    /// <summary>True if errors go to a screen, where a line can be replaced, and not to a log.</summary>
    public bool ShowsStatus { get; init; }

    /// <summary>A line of the answer, on standard output.</summary>
    public void Say(string text) => Write(output, text);

    public void Note(string text) => Write(errors, text);

    public void Warn(string text) => Note($"warning: {text}");

    public void Error(string text) => Note($"error: {text}");

    /// <summary>A line that the next message replaces.</summary>
    public void ShowStatus(string text)
    {
        lock (_writing)
        {
            if (_statusWidth > 0 || text.Length > 0)
                errors.Write($"\r{Printable(text).PadRight(_statusWidth)}\r");
            _statusWidth = text.Length;
        }
    }

    private static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? '\uFFFD' : letter));

    private void Write(TextWriter writer, string text)
    {
        lock (_writing)
        {
            ShowStatus("");
            writer.WriteLine(Printable(text));
        }
    }
}
