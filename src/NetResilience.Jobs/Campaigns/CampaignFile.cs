using NetResilience.Formats;
using NetResilience.Formats.Text;
using NetResilience.Networks;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace NetResilience.Jobs.Campaigns;

/// <summary>The keys and values of a campaign file, with their lines. It knows no analysis and no option.</summary>
internal sealed class CampaignFile
{
    /// <summary>
    /// Rises only if a key changes its meaning. A file that names no version is of version 1 for ever.
    /// </summary>
    private const int FormatVersion = 1;

    private const string VersionKey = "format-version";
    private const string TitleKey = "title";
    private const string OutKey = "out";
    private const string JobsKey = "jobs";

    private static readonly Dictionary<string, string> Singulars = new()
    {
        ["analyses"] = Setting.Analysis,
        ["networks"] = Setting.Network,
        ["seeds"] = Setting.Seed,
    };

    private readonly FaultList _faults;

    /// <exception cref="InputException">
    /// The file cannot be read, is not TOML, or is from a later release. Other faults are collected.
    /// </exception>
    public CampaignFile(string path, InputLog log, FaultList faults)
    {
        _faults = faults;
        DocumentSyntax document = Parse(path, log);
        CheckVersion(path, document);
        List<Axis> top = ReadAxes(document.KeyValues.Where(pair => KeyOf(pair.Key) is not (VersionKey or JobsKey)));
        Title = TakeText(top, TitleKey);
        Out = TakeText(top, OutKey);
        Blocks = Inherit(top, [.. ReadBlocks(document)]);
    }

    /// <summary>The keys that are no option of an analysis.</summary>
    public static IEnumerable<string> OwnKeys =>
        ["format_version", TitleKey, OutKey, JobsKey, .. Singulars.Keys, Setting.Analysis, Setting.Network];

    public string? Title { get; }

    /// <summary>The output folder, from the file's own.</summary>
    public string? Out { get; }

    public IReadOnlyList<Block> Blocks { get; }

    private static DocumentSyntax Parse(string path, InputLog log)
    {
        using TextReader reader = new TextFile(path, log).Open();
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(reader.ReadToEnd().ReplaceLineEndings("\n"));
        }
        catch (TomlException fault)
        {
            throw new InputException(path, fault.Line, $"not valid TOML: {fault.Message}");
        }

        // The parser's complaints after the first mostly follow from it.
        DiagnosticMessage? first = document
            .Diagnostics.Where(fault => fault.Kind == DiagnosticMessageKind.Error)
            .MinBy(fault => fault.Span.Start.Offset);
        if (first is not null)
            throw new InputException(path, first.Span.Start.Line + 1, $"not valid TOML: {first.Message.TrimEnd('.')}");
        return document;
    }

    private static void CheckVersion(string path, DocumentSyntax document)
    {
        if (document.KeyValues.FirstOrDefault(pair => KeyOf(pair.Key) == VersionKey) is not { } pair)
            return;
        long version = (pair.Value as IntegerValueSyntax)?.Value ?? 0;
        if (version > FormatVersion)
            throw new InputException(path, LineOf(pair), FormatVersions.TooLate(version, FormatVersion));
        if (version < 1)
            throw new InputException(path, LineOf(pair), $"format_version must be {FormatVersion}");
    }

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    private static string KeyOf(KeySyntax? key)
    {
        static string? Part(BareKeyOrStringValueSyntax? part) =>
            part is BareKeySyntax bare ? bare.Key?.Text : (part as StringValueSyntax)?.Value;

        string written = string.Join('.', [Part(key!.Key), .. key.DotKeys.Select(item => Part(item.Key))]);
        string name = DocumentLines.FieldOf(written);
        return Singulars.GetValueOrDefault(name, name);
    }

    // Null for anything but a number or a text that is not empty.
    private static JobValue? ItemOf(ValueSyntax? value) =>
        value switch
        {
            StringValueSyntax { Value: { } text } when !string.IsNullOrWhiteSpace(text) && !text.Contains('\0') => text,
            IntegerValueSyntax whole => whole.Value,
            FloatValueSyntax number => number.Value,
            _ => default(JobValue),
        };

    private static JobValue? ValueOf(ValueSyntax value)
    {
        if (value is BooleanValueSyntax flag)
            return flag.Value;
        if (value is not ArraySyntax list)
            return ItemOf(value);
        JobValue[] items = [.. list.Items.Select(item => ItemOf(item.Value)).OfType<JobValue>()];
        return items.Length > 0 && items.Length == list.Items.ChildrenCount ? JobValue.List(items) : null;
    }

    // A table takes the keys of the top that it does not set itself.
    private Block[] Inherit(List<Axis> top, Block[] tables)
    {
        if (tables.Length == 0)
            return [new Block(null, top)];
        foreach (Axis idle in top.Where(axis => tables.All(table => table.Find(axis.Key) is not null)))
            _faults.Add(idle.Line, $"this {idle.Key} has no effect: every [[jobs]] sets its own");
        return Array.ConvertAll(tables, table =>
            table with
            {
                Axes = [.. top.Where(axis => table.Find(axis.Key) is null), .. table.Axes],
            }
        );
    }

    private IEnumerable<Block> ReadBlocks(DocumentSyntax document)
    {
        foreach (KeyValueSyntax pair in document.KeyValues.Where(pair => KeyOf(pair.Key) == JobsKey))
        {
            if (
                pair.Value is not ArraySyntax { Items.ChildrenCount: > 0 } list
                || !list.Items.All(item => item.Value is InlineTableSyntax)
            )
            {
                _faults.Add(LineOf(pair), "jobs must be tables; begin each with a line [[jobs]]");
                continue;
            }

            foreach (ArrayItemSyntax item in list.Items)
            {
                var table = (InlineTableSyntax)item.Value!;
                yield return ReadBlock(LineOf(item), table.Items.Select(member => member.KeyValue!));
            }
        }

        foreach (TableSyntaxBase table in document.Tables)
        {
            if (table is TableArraySyntax && KeyOf(table.Name) == JobsKey)
            {
                yield return ReadBlock(LineOf(table.Name!), table.Items);
                continue;
            }

            _faults.Add(
                LineOf(table.Name!),
                $"{Wording.Quote(KeyOf(table.Name))} cannot head a table here: the only heading is [[jobs]], "
                    + "with two pairs of brackets, and options stand right below it"
            );
        }
    }

    private Block ReadBlock(int line, IEnumerable<KeyValueSyntax> pairs)
    {
        List<Axis> axes = ReadAxes(pairs);
        Axis[] misplaced = [.. axes.Where(axis => axis.Key is VersionKey or TitleKey or OutKey or JobsKey)];
        foreach (Axis axis in misplaced)
            _faults.Add(axis.Line, $"{axis.Key} belongs above the first [[jobs]]");
        return new Block(line, [.. axes.Except(misplaced)]);
    }

    private List<Axis> ReadAxes(IEnumerable<KeyValueSyntax> pairs)
    {
        var axes = new List<Axis>();
        foreach (KeyValueSyntax pair in pairs)
        {
            string key = KeyOf(pair.Key);
            int line = LineOf(pair);
            ValueSyntax[] values = pair.Value is ArraySyntax list
                ? [.. list.Items.Select(item => item.Value!)]
                : [pair.Value!];
            if (values.Length == 0)
                _faults.Add(line, $"the list of {key} is empty");
            if (axes.Find(axis => axis.Key == key) is { } earlier)
                _faults.Add(line, $"{key} is already set on line {earlier.Line}");
            else
                axes.Add(new Axis(key, line, ReadSettings(key, values)));
        }

        return axes;
    }

    private List<Setting> ReadSettings(string key, ValueSyntax[] values)
    {
        var settings = new List<Setting>();
        foreach (ValueSyntax syntax in values)
        {
            if (ValueOf(syntax) is { } value)
            {
                settings.Add(new Setting(key, value, LineOf(syntax)));
                continue;
            }

            _faults.Add(
                LineOf(syntax),
                $"a value of {key} must be a number, a text that is not empty, true or false, "
                    + "or a list of numbers and texts"
            );
        }

        return settings;
    }

    private string? TakeText(List<Axis> axes, string key)
    {
        if (axes.Find(axis => axis.Key == key) is not { } found)
            return null;
        axes.Remove(found);
        if (found.Values is not ([] or [{ Text: not null }]))
            _faults.Add(found.Line, $"{key} must be one text");
        return found.Values is [var only] ? only.Text : null;
    }
}
