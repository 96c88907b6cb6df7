using System.ComponentModel;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace NetResilience.Networks;

/// <summary>The name of one of a job's inputs or options, such as <c>unserved-cost</c>, inside a message.</summary>
public readonly record struct FieldName(string Name)
{
    public override string ToString() => $"`{Name}`";
}

/// <summary>
/// A message that may name fields, which each front end spells in its own way: as a flag, or as a file's key.
/// It is written as an interpolated string in which each <see cref="FieldName"/> stays apart from the text, so a
/// user's own text is never taken for a field.
/// </summary>
[InterpolatedStringHandler]
public readonly struct FieldText
{
    private readonly List<Part>? _parts;

    [EditorBrowsable(EditorBrowsableState.Never)]
    public FieldText(int literalLength, int formattedCount) =>
        _parts = new(2 * formattedCount + Math.Sign(literalLength));

    /// <summary>The fields that the message names, in its order.</summary>
    public IEnumerable<string> Fields => (_parts ?? []).Where(part => part.IsField).Select(part => part.Text);

    /// <summary>Text that names no field.</summary>
    public static FieldText Plain(string text) => $"{text}";

    /// <summary>Text in which each name between backticks is a field. It must hold none of a user's text.</summary>
    public static FieldText Marked(string text)
    {
        string[] pieces = text.Split('`');
        var marked = new FieldText(text.Length, pieces.Length / 2);
        for (int index = 0; index < pieces.Length; index++)
            marked._parts!.Add(new Part(pieces[index], IsField: index % 2 == 1));
        return marked;
    }

    /// <summary>The message less <paramref name="prefix"/>, if its first piece of text begins with that.</summary>
    public FieldText WithoutPrefix(string prefix)
    {
        string? first = _parts is [{ IsField: false } part, ..] ? part.Text : null;
        if (first is null || !first.StartsWith(prefix, StringComparison.Ordinal))
            return this;
        FieldText shortened = $"{this}";
        shortened._parts![0] = new Part(first[prefix.Length..], IsField: false);
        return shortened;
    }

    /// <param name="spelling">Turns a field's name into what the user types.</param>
    public string Spell(Func<string, string> spelling) =>
        string.Concat((_parts ?? []).Select(part => part.IsField ? spelling(part.Text) : part.Text));

    /// <summary>The message with each field's name in backticks.</summary>
    public override string ToString() => Spell(name => new FieldName(name).ToString());

    [EditorBrowsable(EditorBrowsableState.Never)]
    public void AppendLiteral(string text) => _parts!.Add(new Part(text, IsField: false));

    [EditorBrowsable(EditorBrowsableState.Never)]
    public void AppendFormatted(ReadOnlySpan<char> text) => AppendLiteral(text.ToString());

    [EditorBrowsable(EditorBrowsableState.Never)]
    public void AppendFormatted<T>(T value, int alignment = 0, string? format = null)
    {
        switch (value)
        {
            case FieldName field:
                _parts!.Add(new Part(field.Name, IsField: true));
                break;
            case FieldText inner:
                _parts!.AddRange(inner._parts ?? []);
                break;
            default:
                string text = (value as IFormattable)?.ToString(format, CultureInfo.InvariantCulture)
                    ?? value?.ToString()
                    ?? "";
                AppendLiteral(alignment < 0 ? text.PadRight(-alignment) : text.PadLeft(alignment));
                break;
        }
    }

    private sealed record Part(string Text, bool IsField);
}
