using NetResilience.Networks;

namespace NetResilience.Jobs.Fields;

/// <summary>What a field's value is, which decides how front ends take it and how a job is known by it.</summary>
public enum FieldKind
{
    /// <summary>A number, a word or a list.</summary>
    Value,

    /// <summary>On or off.</summary>
    Flag,

    /// <summary>An input file. A job is known by its content, not by its path.</summary>
    File,

    /// <summary>A network's file or folder, or the name of a built-in or public one.</summary>
    Network,
}

/// <summary>One input or option of a job. <see cref="Field"/> makes them.</summary>
public abstract record JobField
{
    private protected JobField(string name, FieldKind kind, string description)
    {
        Name = name;
        Kind = kind;
        Description = description;
    }

    /// <summary>Lower-case words with dashes between them.</summary>
    public string Name { get; }

    public FieldKind Kind { get; }

    /// <summary>For the help. It names other fields in backticks, as <see cref="FieldText.Marked"/> reads.</summary>
    public string Description { get; init; }

    /// <summary>What stands for the value in the help, such as <c>FILE</c>.</summary>
    public string? Placeholder { get; init; }

    public bool IsRequired { get; init; }

    /// <summary>True for a field that is known only so that it can be refused with a reason.</summary>
    public bool IsHidden { get; init; }

    /// <summary>True if a job has the field among its inputs, not its options.</summary>
    public bool IsInput => Kind is FieldKind.File or FieldKind.Network;

    /// <summary>The words that the value is made of; empty if it is not one of choices.</summary>
    internal IReadOnlyList<string> Choices { get; init; } = [];

    /// <summary>True if one value has several parts, with commas.</summary>
    internal bool HasParts { get; init; }

    /// <summary>True if a command line may give the field several times, for the parts of its one value.</summary>
    internal bool IsRepeatable { get; init; }

    /// <exception cref="InputException">The field cannot have that value.</exception>
    internal FieldValue Read(JobValue given)
    {
        var name = new FieldName(Name);
        if (given.Kind == JobValueKind.True && Kind != FieldKind.Flag)
            throw new InputException($"{name} needs a value, not true");
        if (given.Text.Contains('\0'))
            throw new InputException($"{name} has a zero character");
        (object? value, JobValue canonical) = Parse(given.Text);
        return new FieldValue(this, given, canonical, value);
    }

    private protected abstract (object? Value, JobValue Canonical) Parse(string text);
}

/// <summary>A field whose value is a <typeparamref name="T"/>, and is the default if it is not given.</summary>
public sealed record JobField<T> : JobField
{
    private readonly Func<string, (object? Value, JobValue Canonical)> _parse;

    /// <param name="parse">Gives a <typeparamref name="T"/>, and the one spelling that all equal values share.</param>
    internal JobField(string name, FieldKind kind, string description, Func<string, (object?, JobValue)> parse)
        : base(name, kind, description) => _parse = parse;

    private protected override (object? Value, JobValue Canonical) Parse(string text) => _parse(text);
}

/// <summary>A field's checked value.</summary>
/// <param name="Given">As the user wrote it.</param>
/// <param name="Canonical">The same for <c>1e-8</c> and <c>0.00000001</c>.</param>
internal sealed record FieldValue(JobField Field, JobValue Given, JobValue Canonical, object? Value);
