using System.Text.RegularExpressions;

namespace NetResilience.Cli.Tests;

/// <summary>Holds the source to the layers of docs/architecture.md.</summary>
public partial class LayeringTests
{
    private static readonly string Source = Path.Combine(SharedData.RepositoryRoot, "src");

    [Fact]
    public void Projects_refer_only_to_the_layers_below_them()
    {
        var allowed = new Dictionary<string, string[]>
        {
            ["Networks"] = [],
            ["Assignment"] = ["Networks"],
            ["Formats"] = ["Networks"],
            ["Analyses"] = ["Networks", "Assignment"],
            ["Cluster"] = ["Networks", "Assignment", "Analyses"],
            ["Reports"] = ["Networks", "Assignment", "Analyses", "Formats"],
            ["Jobs"] = ["Cluster", "Reports"],
            ["Studies"] = ["Jobs"],
            ["Cli"] = ["Jobs", "Studies"],
        };
        Assert.All(Directory.GetFiles(Source, "*.csproj", SearchOption.AllDirectories), path =>
        {
            (string name, string text) = (Path.GetFileName(path).Split('.')[1], File.ReadAllText(path));
            Assert.Empty(ProjectReference().Matches(text).Select(match => match.Groups[1].Value).Except(allowed[name]));
            Assert.Equal(
                (name == "Cluster", name == "Analyses"),
                (
                    text.Contains("Reference Include=\"Akka", StringComparison.Ordinal),
                    text.Contains("Reference Include=\"Google.OrTools", StringComparison.Ordinal)
                )
            );
        });
    }

    [Fact]
    public void Sibling_namespaces_refer_to_each_other_one_way_only()
    {
        (string From, string To, string File)[] references =
        [
            .. Directory
                .GetFiles(Source, "*.cs", SearchOption.AllDirectories)
                .SelectMany(path => References(path, File.ReadAllText(path))),
        ];
        Assert.Contains(references, reference => reference is ("Jobs.Campaigns", "Jobs.Running", _));
        Assert.Empty(InCircles(references));
    }

    [Fact]
    public void No_code_changes_the_working_folder_and_jobs_print_nothing() =>
        Assert.All(Directory.GetFiles(Source, "*.cs", SearchOption.AllDirectories), path =>
        {
            string text = File.ReadAllText(path);
            Assert.DoesNotMatch(@"CurrentDirectory\s*=[^=]|SetCurrentDirectory|SetEnvironmentVariable", text);
            if (
                path.Contains("NetResilience.Jobs", StringComparison.Ordinal)
                || path.Contains("NetResilience.Studies", StringComparison.Ordinal)
            )
            {
                Assert.DoesNotContain("Console.", text);
            }
        });

    [Fact]
    public void A_circle_through_a_subfolder_is_found() =>
        Assert.Equal(
            ["a: P.A uses P.B", "b: P.B uses P.A"],
            InCircles([
                .. References(
                    "a",
                    "using NetResilience.P.B;\nusing NetResilience.P.C;\nnamespace NetResilience.P.A.Inner;"
                ),
                .. References("b", "using static NetResilience.P.A.Tools;\nnamespace NetResilience.P.B;"),
            ])
        );

    // A folder counts together with its subfolders, since it has both their entry point and the types that they share.
    private static IEnumerable<(string From, string To, string File)> References(string path, string text)
    {
        string[] own = Namespace().Match(text).Groups[1].Value.Split('.');
        foreach (string[] used in Using().Matches(text).Select(match => match.Groups[1].Value.Split('.')))
        {
            int shared = own.AsSpan().CommonPrefixLength(used);
            if (shared < own.Length && shared < used.Length)
            {
                yield return (
                    string.Join('.', own[..(shared + 1)]),
                    string.Join('.', used[..(shared + 1)]),
                    Path.GetFileName(path)
                );
            }
        }
    }

    private static IEnumerable<string> InCircles((string From, string To, string File)[] references)
    {
        ILookup<string, string> uses = references.ToLookup(reference => reference.From, reference => reference.To);
        bool Reaches(string from, string goal, HashSet<string> seen) =>
            from == goal || (seen.Add(from) && uses[from].Any(next => Reaches(next, goal, seen)));
        return references
            .Where(reference => Reaches(reference.To, reference.From, []))
            .Select(reference => $"{reference.File}: {reference.From} uses {reference.To}");
    }

    [GeneratedRegex(@"<ProjectReference Include=""[^""]*NetResilience\.(\w+)\.csproj")]
    private static partial Regex ProjectReference();

    [GeneratedRegex(@"^namespace NetResilience\.([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(@"^using (?:static )?NetResilience\.([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Using();
}
