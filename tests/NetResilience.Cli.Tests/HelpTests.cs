using System.CommandLine;
using System.CommandLine.Parsing;
using NetResilience.Cli.Output;

namespace NetResilience.Cli.Tests;

public class HelpTests
{
    public static TheoryData<string> Lines =>
        [.. Commands().Subcommands.SelectMany(command => Paths(command.Name, command))];

    [Theory]
    [MemberData(nameof(Lines))]
    public void Help_shows_an_example_that_parses_as_that_command(string line)
    {
        string[] path = line.Split(' ');
        using var help = new StringWriter();
        Assert.Equal(
            0,
            Commands(path[0]).Parse([.. path, "--help"]).Invoke(new InvocationConfiguration { Output = help })
        );

        // The command's own description comes first, and those of its subcommands after it.
        string example = help.ToString()
            .Split("Usage:")[0]
            .Split('\n', StringSplitOptions.TrimEntries)
            .Single(text => text.StartsWith("Example: ", StringComparison.Ordinal));
        string[] words = [.. CommandLineParser.SplitCommandLine(example["Example: ".Length..])];
        Assert.Equal(["netres", .. path], words[..(path.Length + 1)]);
        Assert.Empty(Commands(words[1]).Parse(words[1..]).Errors);
    }

    [Fact]
    public void A_line_that_names_a_command_builds_that_one_alone() =>
        Assert.All(Commands().Subcommands, command =>
            Assert.Equal(command.Name, Assert.Single(Commands(command.Name).Subcommands).Name)
        );

    private static RootCommand Commands(string? first = null) =>
        new CommandLine(Program.Analyses, new Terminal(TextWriter.Null, TextWriter.Null)).Commands(first);

    private static IEnumerable<string> Paths(string path, Command command) =>
        [path, .. command.Subcommands.SelectMany(inner => Paths($"{path} {inner.Name}", inner))];
}
