using System.CommandLine;
using System.Globalization;

namespace NetResilience.Cli.Commands;

/// <summary>Makes options whose value is a list with commas and no repeats. Read them with <see cref="ListOf"/>.</summary>
internal static class ListOption
{
    /// <summary>Null if the option is not given, where the parser would make an empty list.</summary>
    public static T[]? ListOf<T>(this ParseResult parsed, Option<T[]> option) =>
        parsed.Has(option) ? parsed.GetValue(option) : null;

    /// <param name="allowed">Completes "takes …" in the message for an item that fails <paramref name="isAllowed"/>.</param>
    public static Option<double[]> OfNumbers(
        string name,
        string helpName,
        string description,
        string allowed,
        Func<double, bool> isAllowed
    ) =>
        Of<double>(name, helpName, description, allowed, text =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && isAllowed(value)
                ? value + 0.0
                : null
        );

    /// <param name="parse">Returns null for an item that is not <paramref name="allowed"/>.</param>
    public static Option<T[]> Of<T>(
        string name,
        string helpName,
        string description,
        string allowed,
        Func<string, T?> parse
    )
        where T : struct =>
        new(name)
        {
            Description = description,
            HelpName = helpName,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                var values = new List<T>();
                foreach (string item in result.Tokens[0].Value.Split(',', StringSplitOptions.TrimEntries))
                {
                    if (parse(item) is not { } value)
                        result.AddError($"{name} takes {allowed}, not '{item}'");
                    else if (values.Contains(value))
                        result.AddError($"{name} names {item} twice");
                    else
                        values.Add(value);
                }

                return [.. values];
            },
        };
}
