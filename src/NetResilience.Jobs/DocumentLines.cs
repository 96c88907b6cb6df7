using System.Text.Json;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Jobs;

/// <summary>The line of each member and each field of a job document.</summary>
internal sealed class DocumentLines
{
    private readonly Dictionary<string, int> _members = [];
    private readonly Dictionary<string, int> _fields = [];

    private DocumentLines(string path) => Path = path;

    public string Path { get; }

    public IEnumerable<string> Members => _members.Keys;

    /// <summary>As in a campaign file, a key may have underscores for dashes, and dashes in front.</summary>
    public static string FieldOf(string key) => key.Replace('_', '-').TrimStart('-');

    /// <exception cref="InputException">The text is not one JSON object, or sets something twice.</exception>
    public static DocumentLines Scan(string path, ReadOnlySpan<byte> json)
    {
        var lines = new DocumentLines(path);
        try
        {
            lines.Scan(json);
            return lines;
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            string cause = fault.Message.Split(" LineNumber:")[0].TrimEnd('.');
            throw new InputException(path, (int?)(fault as JsonException)?.LineNumber + 1, $"not valid JSON: {cause}");
        }
    }

    public bool Has(string member) => _members.ContainsKey(member);

    /// <param name="member">Null for a fault of the whole file.</param>
    public InputException Fault(string? member, string cause) =>
        new(Path, member is null ? null : LineIn(_members, member), cause);

    /// <summary>Puts a fault on its field's line, or else on that of the analysis. Fields stay as keys.</summary>
    public InputException Locate(InputException fault)
    {
        int? line = LineIn(_fields, fault.Field ?? "") ?? LineIn(_members, JobDocument.AnalysisMember);
        return new InputException(Path, line, fault.Message) { Field = fault.Field };
    }

    private static int? LineIn(Dictionary<string, int> lines, string name) =>
        lines.TryGetValue(name, out int line) ? line : null;

    private void Scan(ReadOnlySpan<byte> json)
    {
        var options = new JsonReaderOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
        if (json.Trim(" \t\r\n"u8).IsEmpty)
            throw new InputException(Path, null, "not valid JSON: the file is empty");

        var reader = new Utf8JsonReader(json, options);
        reader.Read();
        if (reader.TokenType != JsonTokenType.StartObject)
            throw new InputException(Path, null, "a job document is one JSON object, in curly brackets");

        int line = 1;
        int counted = 0;
        string member = "";
        while (reader.Read())
        {
            if (reader.TokenType != JsonTokenType.PropertyName)
                continue;
            line += json[counted..(int)reader.TokenStartIndex].Count((byte)'\n');
            counted = (int)reader.TokenStartIndex;
            string name = reader.GetString()!;
            if (reader.CurrentDepth == 1)
            {
                member = name;
                Add(_members, name, line);
            }
            else if (reader.CurrentDepth == 2 && member is JobDocument.InputsMember or JobDocument.OptionsMember)
            {
                Add(_fields, FieldOf(name), line);
            }
        }
    }

    private void Add(Dictionary<string, int> lines, string name, int line)
    {
        if (!lines.TryAdd(name, line))
            throw new InputException(Path, line, $"{Wording.Quote(name)} is already set on line {lines[name]}");
    }
}
