using System.CommandLine;
using System.CommandLine.Parsing;
using NetResilience.Networks;

namespace NetResilience.Cli.Commands;

/// <summary>Questions about the options that the user typed.</summary>
internal static class GivenOptions
{
    public static bool Has(this ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>An option that cannot apply is refused, not ignored.</summary>
    /// <param name="reason">Completes "cannot apply …".</param>
    public static void Refuse(this ParseResult parsed, Option option, string reason)
    {
        if (parsed.Has(option))
            throw new InputException($"{option.Name} cannot apply {reason}");
    }

    public static void Refuse(this ParseResult parsed, IEnumerable<Option> options, string reason)
    {
        foreach (Option option in options)
            parsed.Refuse(option, reason);
    }

    /// <summary>The options that the user typed, in the order of their names.</summary>
    public static IEnumerable<OptionResult> Given(this ParseResult parsed) =>
        parsed
            .CommandResult.Children.OfType<OptionResult>()
            .Where(result => !result.Implicit)
            .OrderBy(result => result.Option.Name, StringComparer.Ordinal);

    /// <summary>An option as arguments that would give it again.</summary>
    public static IEnumerable<string> Arguments(this OptionResult given) =>
        given.Tokens.Count == 0
            ? [given.Option.Name]
            : given.Tokens.Select(token => $"{given.Option.Name}={token.Value}");
}
