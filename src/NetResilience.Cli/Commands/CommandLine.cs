using System.CommandLine;
using System.CommandLine.Parsing;
using NetResilience.Networks;

namespace NetResilience.Cli.Commands;

internal static class CommandLine
{
    /// <summary>An id may begin with '@', so arguments are never taken for response files.</summary>
    public static ParserConfiguration Literally { get; } = new() { ResponseFileTokenReplacer = null };

    /// <summary>Runs a command line. Faults in it are thrown as <see cref="InputException"/>.</summary>
    public static Task<int> InvokeAsync(
        RootCommand commands,
        IReadOnlyList<string> args,
        CancellationToken interruption
    )
    {
        ParseResult parsed = commands.Parse(args, Literally);
        if (parsed.Errors.Count > 0 && args.Count > 0)
        {
            string command = string.Join(
                ' ',
                [
                    "netres",
                    .. parsed.Tokens.Where(token => token.Type == TokenType.Command).Select(token => token.Value),
                ]
            );
            string cause = parsed.UnmatchedTokens is [string token, ..]
                ? $"{command} does not take '{token}'"
                : parsed.Errors[0].Message.TrimEnd('.');
            throw new InputException($"{cause}; see {command} --help");
        }

        return parsed.InvokeAsync(
            new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null },
            interruption
        );
    }
}
