using System.Globalization;
using System.Text.Json.Serialization;

namespace NetResilience.Jobs;

/// <summary>An option's value before it is checked: a text, a number, a list of those, true or false.</summary>
[JsonConverter(typeof(JobValueConverter))]
public sealed record JobValue
{
    private JobValue(JobValueKind kind, string text)
    {
        Kind = kind;
        Text = text;
    }

    /// <summary>As a command line would give it: a list has commas.</summary>
    public string Text { get; }

    internal static JobValue True { get; } = new(JobValueKind.True, "true");

    /// <summary>Leaves any option out.</summary>
    internal static JobValue False { get; } = new(JobValueKind.False, "false");

    internal JobValueKind Kind { get; }

    public static implicit operator JobValue(string text) => new(JobValueKind.Text, text);

    public static implicit operator JobValue(bool isOn) => isOn ? True : False;

    public static implicit operator JobValue(long number) =>
        new(JobValueKind.Number, number.ToString(CultureInfo.InvariantCulture));

    public static implicit operator JobValue(double number) =>
        new(double.IsFinite(number) ? JobValueKind.Number : JobValueKind.Text, Spell(number));

    public static implicit operator JobValue(double[] numbers) =>
        new(
            Array.TrueForAll(numbers, double.IsFinite) ? JobValueKind.Numbers : JobValueKind.Texts,
            string.Join(',', Array.ConvertAll(numbers, Spell))
        );

    public static implicit operator JobValue(string[] texts) => new(JobValueKind.Texts, string.Join(',', texts));

    public override string ToString() => Text;

    /// <summary>It keeps its digits, since <c>1.10</c> may be a link's id.</summary>
    internal static JobValue NumberAsWritten(string text) => new(JobValueKind.Number, text);

    /// <summary>One value of several parts. No digit is lost, since each part keeps its text.</summary>
    internal static JobValue List(IReadOnlyList<JobValue> items)
    {
        bool areNumbers = items.Count > 0 && items.All(item => item.Kind == JobValueKind.Number);
        string text = string.Join(',', items.Select(item => item.Text));
        return new JobValue(areNumbers ? JobValueKind.Numbers : JobValueKind.Texts, text);
    }

    // A job's id hashes this spelling, so it must not change.
    private static string Spell(double number) =>
        number.ToString("R", CultureInfo.InvariantCulture).Replace("E-0", "e-").Replace('E', 'e');
}

internal enum JobValueKind
{
    Text,
    Number,
    True,
    False,
    Numbers,
    Texts,
}
