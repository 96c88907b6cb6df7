using System.CommandLine;
using System.Globalization;
using NetResilience.Cluster;
using NetResilience.Reports;

namespace NetResilience.Cli.Commands;

/// <summary>Makes options that check their own values, and are null when not given.</summary>
internal static class OptionOf
{
    /// <param name="allowed">Completes "must be …" in the message for a value that fails <paramref name="isAllowed"/>.</param>
    public static Option<double?> Number(
        string name,
        string helpName,
        string description,
        string allowed,
        Func<double, bool> isAllowed
    ) =>
        Parsed<double>(name, helpName, description, allowed, text =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            && isAllowed(value)
                ? value
                : null
        );

    public static Option<double?> NonNegative(string name, string helpName, string description) =>
        Number(name, helpName, description, "a number from 0 to 1e15", value => value is >= 0 and <= 1e15);

    public static Option<double?> Positive(string name, string helpName, string description) =>
        Number(name, helpName, description, "a number above 0, from 1e-12 to 1e15", value =>
            value is >= 1e-12 and <= 1e15
        );

    public static Option<double?> Share(string name, string helpName, string description) =>
        Number(name, helpName, description, "from 0 to 1", share => share is >= 0 and <= 1);

    public static Option<double?> ShareBelowOne(string name, string helpName, string description) =>
        Number(name, helpName, description, "at least 0 and below 1", share => share is >= 0 and < 1);

    public static Option<double?> CvarLevel() =>
        ShareBelowOne("--cvar-level", "LEVEL", "CVaR is the mean of the cases above this quantile. Default: 0.95.");

    public static Option<double?> Elasticity(string description) =>
        Number("--elasticity", "B", description, "0 (fixed demand), or negative, from -1000 to -0.000001", beta =>
            beta is 0 or (>= -1000 and <= -1e-6)
        );

    public static Option<int?> Count(
        string name,
        string description,
        int least = 1,
        int most = 1_000_000,
        string helpName = "N"
    ) =>
        Parsed<int>(name, helpName, description, $"a whole number from {least} to {most}", text =>
            int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value)
            && value >= least
            && value <= most
                ? value
                : null
        );

    public static Option<Endpoint?> Address(string name, string description) =>
        Parsed(name, "HOST:PORT", description, "HOST:PORT", Endpoint.TryParse);

    /// <summary>One of an enum's values, spelt as in results.</summary>
    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum =>
        Choice(name, description, [.. Enum.GetValues<T>().Select(value => (Names.Of(value), value))]);

    public static Option<T?> Choice<T>(string name, string description, params (string Name, T Value)[] choices)
        where T : struct
    {
        string[] names = Array.ConvertAll(choices, choice => choice.Name);
        return Parsed<T>(name, string.Join('|', names), description, $"one of {string.Join(", ", names)}", text =>
            Array.FindIndex(names, known => known.Equals(text, StringComparison.OrdinalIgnoreCase))
                is >= 0
                    and int index
                ? choices[index].Value
                : null
        );
    }

    /// <param name="parse">Returns null for text that is not <paramref name="allowed"/>.</param>
    public static Option<T?> Parsed<T>(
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
                T? value = parse(result.Tokens[0].Value);
                if (value is null)
                    result.AddError($"{name} must be {allowed}, not '{result.Tokens[0].Value}'");
                return value;
            },
        };
}
