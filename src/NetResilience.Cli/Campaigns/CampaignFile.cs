using System.Globalization;
using NetResilience.Formats;
using NetResilience.Formats.Text;
using NetResilience.Networks;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace NetResilience.Cli.Campaigns;

/// <summary>The keys and values of a campaign file, with their lines. It knows no analysis and no option.</summary>
internal sealed class CampaignFile
{
    /// <summary>Rises only if a key changes its meaning. A file that names no version is of version 1 for ever.</summary>
    public const int FormatVersion = 1;

    private const string VersionKey = "format-version",
        TitleKey = "title",
        OutKey = "out",
        JobsKey = "jobs";

    private static readonly Dictionary<string, string> Singulars = new()
    {
        ["analyses"] = Setting.Analysis,
        ["networks"] = Setting.Network,
        ["seeds"] = Setting.Seed,
    };

    private readonly Faults _faults;

    /// <exception cref="InputException">The file cannot be read, is not TOML, or is from a later release. Other faults are collected.</exception>
    public CampaignFile(string path, InputLog log, Faults faults)
    {
        _faults = faults;
        DocumentSyntax document = Parse(path, log);
        if (
            document.KeyValues.FirstOrDefault(pair => KeyOf(pair.Key) == VersionKey) is { } version
            && version.Value is not IntegerValueSyntax { Value: >= 1 and <= FormatVersion }
        )
        {
            throw new InputException(
                path,
                LineOf(version),
                version.Value is IntegerValueSyntax { Value: > FormatVersion and long later }
                    ? $"format version {later} is from a later release; this one reads up to {FormatVersion}"
                    : $"format_version must be {FormatVersion}"
            );
        }

        List<Axis> top = ReadAxes(document.KeyValues.Where(pair => KeyOf(pair.Key) is not (VersionKey or JobsKey)));
        (Title, Out) = (TakeText(top, TitleKey), TakeText(top, OutKey));
        Block[] own = [.. ReadBlocks(document)];
        foreach (Axis idle in top.Where(axis => own.Length > 0 && own.All(block => block.Find(axis.Key) is not null)))
            faults.Add(idle.Line, $"this {idle.Key} has no effect: every [[jobs]] sets its own");
        Blocks =
            own.Length == 0
                ? [new Block(null, top)]
                :
                [
                    .. own.Select(block =>
                        block with
                        {
                            Axes = [.. top.Where(axis => block.Find(axis.Key) is null), .. block.Axes],
                        }
                    ),
                ];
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
        try
        {
            // After a fault of syntax the parser's further complaints are mostly its echoes.
            DocumentSyntax document = SyntaxParser.Parse(reader.ReadToEnd().ReplaceLineEndings("\n"));
            return
                document
                    .Diagnostics.Where(fault => fault.Kind == DiagnosticMessageKind.Error)
                    .MinBy(fault => fault.Span.Start.Offset)
                    is { } first
                ? throw new InputException(
                    path,
                    first.Span.Start.Line + 1,
                    $"not valid TOML: {first.Message.TrimEnd('.')}"
                )
                : document;
        }
        catch (TomlException fault)
        {
            throw new InputException(path, fault.Line, $"not valid TOML: {fault.Message}");
        }
    }

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    private static string KeyOf(KeySyntax? key)
    {
        static string? Part(BareKeyOrStringValueSyntax? part) =>
            part is BareKeySyntax bare ? bare.Key?.Text : (part as StringValueSyntax)?.Value;
        string name = string.Join('.', [Part(key!.Key), .. key.DotKeys.Select(item => Part(item.Key))])
            .Replace('_', '-')
            .TrimStart('-');
        return Singulars.GetValueOrDefault(name, name);
    }

    // A number is spelt one way, so that 1e-8 and 0.00000001 are the same job.
    private static string? TextOf(ValueSyntax? value) =>
        value switch
        {
            StringValueSyntax text => text.Value,
            IntegerValueSyntax whole => whole.Value.ToString(CultureInfo.InvariantCulture),
            FloatValueSyntax number => number
                .Value.ToString("R", CultureInfo.InvariantCulture)
                .Replace("E-0", "e-")
                .Replace('E', 'e'),
            _ => null,
        };

    private IEnumerable<Block> ReadBlocks(DocumentSyntax document)
    {
        foreach (KeyValueSyntax pair in document.KeyValues.Where(pair => KeyOf(pair.Key) == JobsKey))
        {
            if (
                pair.Value is ArraySyntax { Items.ChildrenCount: > 0 } list
                && list.Items.All(item => item.Value is InlineTableSyntax)
            )
            {
                foreach (ArrayItemSyntax item in list.Items)
                {
                    yield return ReadBlock(
                        LineOf(item),
                        ((InlineTableSyntax)item.Value!).Items.Select(member => member.KeyValue!)
                    );
                }
            }
            else
            {
                _faults.Add(LineOf(pair), "jobs must be tables; begin each with a line [[jobs]]");
            }
        }

        foreach (TableSyntaxBase table in document.Tables)
        {
            if (table is TableArraySyntax && KeyOf(table.Name) == JobsKey)
            {
                yield return ReadBlock(LineOf(table.Name!), table.Items);
            }
            else
            {
                _faults.Add(
                    LineOf(table.Name!),
                    $"{Wording.Quote(KeyOf(table.Name))} cannot head a table here: the only heading is [[jobs]], with two pairs of brackets, and options stand right below it"
                );
            }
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
            (string key, int line) = (KeyOf(pair.Key), LineOf(pair));
            ValueSyntax[] values = pair.Value is ArraySyntax list
                ? [.. list.Items.Select(item => item.Value!)]
                : [pair.Value!];
            if (values.Length == 0)
                _faults.Add(line, $"the list of {key} is empty");
            if (axes.Find(axis => axis.Key == key) is { } earlier)
                _faults.Add(line, $"{key} is already set on line {earlier.Line}");
            else
                axes.Add(new Axis(key, line, [.. values.Select(value => ReadValue(key, value)).OfType<Setting>()]));
        }

        return axes;
    }

    private Setting? ReadValue(string key, ValueSyntax value)
    {
        if (value is BooleanValueSyntax flag)
            return new Setting(key, null, LineOf(value), IsOff: !flag.Value);
        string?[] parts = value is ArraySyntax list
            ? [.. list.Items.Select(item => TextOf(item.Value))]
            : [TextOf(value)];
        if (parts.Length > 0 && parts.All(part => !string.IsNullOrWhiteSpace(part) && !part.Contains('\0')))
            return new Setting(key, string.Join(',', parts), LineOf(value));
        _faults.Add(
            LineOf(value),
            $"a value of {key} must be a number, a text that is not empty, true or false, or a list of numbers and texts"
        );
        return null;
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
