namespace NetResilience.Cli.Terminal;

/// <summary>All text for people. Control characters from users' files never reach the terminal. Thread-safe.</summary>
internal static class Messages
{
    private static readonly Lock Writing = new();
    private static readonly HashSet<string> Noted = [];
    private static int _statusWidth;

    /// <summary>A line of the answer, on standard output.</summary>
    public static void Say(string text) => Write(Console.Out, text);

    public static void Note(string text) => Write(Console.Error, text);

    /// <summary>For what every job of a campaign would say again.</summary>
    public static void NoteOnce(string text)
    {
        lock (Writing)
        {
            if (Noted.Add(text))
                Note(text);
        }
    }

    public static void Warn(string text) => Note($"warning: {text}");

    public static void Error(string text) => Note($"error: {text}");

    /// <summary>A line on a terminal that the next message replaces.</summary>
    public static void ShowStatus(string text)
    {
        lock (Writing)
        {
            if (_statusWidth > 0 || text.Length > 0)
                Console.Error.Write($"\r{Printable(text).PadRight(_statusWidth)}\r");
            _statusWidth = text.Length;
        }
    }

    private static void Write(TextWriter writer, string text)
    {
        lock (Writing)
        {
            ShowStatus("");
            writer.WriteLine(Printable(text));
        }
    }

    private static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? '\uFFFD' : letter));
}
