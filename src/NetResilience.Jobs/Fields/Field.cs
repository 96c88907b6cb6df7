using System.Globalization;
using NetResilience.Networks;
using NetResilience.Reports;

namespace NetResilience.Jobs.Fields;

/// <summary>
/// Makes fields that check their own values. Each <c>allowed</c> says which values those are, and completes "must be"
/// or, for a list, "takes". Each <c>placeholder</c> and <c>description</c> is for the help.
/// </summary>
public static class Field
{
    public static JobField<bool> Flag(string name, string description) =>
        new(name, FieldKind.Flag, description, text =>
            bool.TryParse(text, out bool isOn) ? (isOn, isOn) : throw MustBe(name, "true or false", text)
        );

    /// <summary>Its value is a path that can be opened from the current folder.</summary>
    public static JobField<string?> File(string name, string description) =>
        new(name, FieldKind.File, description, text => (text, text)) { Placeholder = "FILE" };

    public static JobField<string?> Network(string name, string description) =>
        new(name, FieldKind.Network, description, text => (text, text)) { Placeholder = "NET" };

    public static JobField<string?> Text(string name, string placeholder, string description) =>
        new(name, FieldKind.Value, description, text => (text, text)) { Placeholder = placeholder };

    public static JobField<double?> Number(
        string name,
        string placeholder,
        string description,
        string allowed,
        Func<double, bool> isAllowed
    )
    {
        return new(name, FieldKind.Value, description, Parse) { Placeholder = placeholder };

        (object?, JobValue) Parse(string text)
        {
            double number = ParseNumber(text);
            return double.IsFinite(number) && isAllowed(number) ? (number, number) : throw MustBe(name, allowed, text);
        }
    }

    public static JobField<double?> NonNegative(string name, string placeholder, string description) =>
        Number(name, placeholder, description, "a number from 0 to 1e15", value => value is >= 0 and <= 1e15);

    public static JobField<double?> Positive(string name, string placeholder, string description)
    {
        const string Allowed = "a number above 0, from 1e-12 to 1e15";
        return Number(name, placeholder, description, Allowed, value => value is >= 1e-12 and <= 1e15);
    }

    public static JobField<double?> Share(string name, string placeholder, string description) =>
        Number(name, placeholder, description, "from 0 to 1", share => share is >= 0 and <= 1);

    public static JobField<double?> ShareBelowOne(string name, string placeholder, string description) =>
        Number(name, placeholder, description, "at least 0 and below 1", share => share is >= 0 and < 1);

    public static JobField<int?> Count(
        string name,
        string description,
        int least = 1,
        int most = 1_000_000,
        string placeholder = "N"
    )
    {
        return new(name, FieldKind.Value, description, Parse) { Placeholder = placeholder };

        (object?, JobValue) Parse(string text)
        {
            if (ParseWhole(text) is { } count && count >= least && count <= most)
                return ((int)count, count);
            throw MustBe(name, $"a whole number from {least} to {most}", text);
        }
    }

    /// <summary>Any whole number, such as a seed.</summary>
    public static JobField<long?> WholeNumber(string name, string description) =>
        new(name, FieldKind.Value, description, text =>
            ParseWhole(text) is { } whole ? (whole, whole) : throw MustBe(name, "a whole number", text)
        )
        {
            Placeholder = "N",
        };

    /// <summary>One of an enum's values, spelt as in results.</summary>
    public static JobField<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        T[] values = Enum.GetValues<T>();
        return Choice(name, description, Array.ConvertAll(values, Names.Of), values);
    }

    /// <param name="words">One for each of the <paramref name="values"/>. Their case plays no part.</param>
    public static JobField<T?> Choice<T>(string name, string description, string[] words, T[] values)
        where T : struct
    {
        return new(name, FieldKind.Value, description, Parse)
        {
            Placeholder = string.Join('|', words),
            Choices = words,
        };

        (object?, JobValue) Parse(string text)
        {
            int index = IndexOf(words, text);
            return index >= 0
                ? (values[index], words[index])
                : throw MustBe(name, $"one of {string.Join(", ", words)}", text);
        }
    }

    /// <summary>Some of an enum's values, in the user's order and without repeats.</summary>
    public static JobField<T[]?> ChoiceList<T>(string name, string description)
        where T : struct, Enum
    {
        T[] values = Enum.GetValues<T>();
        string[] words = Array.ConvertAll(values, Names.Of);
        return new(name, FieldKind.Value, description, Parse)
        {
            Placeholder = string.Join(',', words),
            Choices = words,
            HasParts = true,
        };

        (object?, JobValue) Parse(string text)
        {
            string allowed = $"any of {string.Join(", ", words)}";
            int[] chosen = ParseList(name, allowed, text, item => IndexOf(words, item), index => index >= 0);
            return (Array.ConvertAll(chosen, index => values[index]), Array.ConvertAll(chosen, index => words[index]));
        }
    }

    /// <summary>Any count of numbers, each checked by itself, without repeats.</summary>
    public static JobField<double[]?> NumberList(
        string name,
        string placeholder,
        string description,
        string allowed,
        Func<double, bool> isAllowed
    )
    {
        return new(name, FieldKind.Value, description, Parse) { Placeholder = placeholder, HasParts = true };

        (object?, JobValue) Parse(string text)
        {
            double[] numbers = ParseList(name, allowed, text, ParseNumber, item =>
                !double.IsNaN(item) && isAllowed(item)
            );
            return (numbers, numbers);
        }
    }

    /// <summary>Numbers that are checked together, such as the two ends of a range.</summary>
    public static JobField<double[]?> Numbers(
        string name,
        string placeholder,
        string description,
        string allowed,
        Func<double[], bool> areAllowed
    )
    {
        return new(name, FieldKind.Value, description, Parse) { Placeholder = placeholder, HasParts = true };

        (object?, JobValue) Parse(string text)
        {
            double[] numbers = Array.ConvertAll(text.Split(','), ParseNumber);
            bool isSound = Array.TrueForAll(numbers, double.IsFinite) && areAllowed(numbers);
            return isSound ? (numbers, numbers) : throw MustBe(name, allowed, text);
        }
    }

    /// <summary>
    /// Pairs such as <c>a=x,b=y</c>, in any order. A value may hold commas, but no equals sign after one.
    /// </summary>
    internal static JobField<IReadOnlyDictionary<string, string>?> Assignments(
        string name,
        string placeholder,
        string description
    )
    {
        return new(name, FieldKind.Value, description, Parse)
        {
            Placeholder = placeholder,
            HasParts = true,
            IsRepeatable = true,
        };

        (object?, JobValue) Parse(string text)
        {
            var pairs = new SortedDictionary<string, string>(StringComparer.Ordinal);
            string? last = null;
            foreach (string item in text.Split(','))
            {
                if (last is not null && !item.Contains('='))
                {
                    pairs[last] += $",{item}";
                    continue;
                }

                if (
                    item.Split('=', 2, StringSplitOptions.TrimEntries)
                    is not [{ Length: > 0 } key, { Length: > 0 } value]
                )
                {
                    throw MustBe(name, placeholder, item);
                }

                if (!pairs.TryAdd(key, value))
                    throw new InputException($"{new FieldName(name)} names {key} twice");
                last = key;
            }

            return (pairs, pairs.Select(pair => $"{pair.Key}={pair.Value}").ToArray());
        }
    }

    /// <summary>A value of any other type. A job is known by its text.</summary>
    /// <typeparam name="T">A nullable type.</typeparam>
    /// <param name="parse">Returns null for text that is not <paramref name="allowed"/>.</param>
    public static JobField<T> Parsed<T>(
        string name,
        string placeholder,
        string description,
        string allowed,
        Func<string, T> parse
    ) =>
        new(name, FieldKind.Value, description, text => (parse(text) ?? throw MustBe(name, allowed, text), text))
        {
            Placeholder = placeholder,
        };

    /// <summary>NaN for text that is no number. Adding zero turns −0 into 0.</summary>
    internal static double ParseNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number + 0.0
            : double.NaN;

    // Programs write 2.0 for 2. More zeros might be thousands.
    private static long? ParseWhole(string text)
    {
        string digits = text.EndsWith(".0", StringComparison.Ordinal) ? text[..^2] : text;
        return long.TryParse(digits, NumberStyles.Integer, CultureInfo.InvariantCulture, out long whole) ? whole : null;
    }

    private static int IndexOf(string[] words, string text) =>
        Array.FindIndex(words, word => word.Equals(text, StringComparison.OrdinalIgnoreCase));

    private static T[] ParseList<T>(
        string name,
        string allowed,
        string text,
        Func<string, T> parse,
        Func<T, bool> isAllowed
    )
    {
        var values = new List<T>();
        foreach (string item in text.Split(',', StringSplitOptions.TrimEntries))
        {
            T value = parse(item);
            if (!isAllowed(value))
                throw new InputException($"{new FieldName(name)} takes {allowed}, not '{item}'");
            if (values.Contains(value))
                throw new InputException($"{new FieldName(name)} names {item} twice");
            values.Add(value);
        }

        return [.. values];
    }

    private static InputException MustBe(string name, string allowed, string text) =>
        new($"{new FieldName(name)} must be {allowed}, not '{text}'");
}
