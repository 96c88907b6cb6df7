using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using NetResilience.Formats.Tntp;

namespace NetResilience.Benchmarks;

/// <param name="Seconds">
/// By tap-b's own clock, for its first loading and its iterations. That leaves out its file reading and its gap
/// measurements.
/// </param>
/// <param name="WholeSeconds">From the start of the process to its end.</param>
internal sealed record TapBRun(double Seconds, double WholeSeconds, double Gap, double Beckmann)
{
    /// <summary>Fails unless tap-b solved the problem that we did.</summary>
    public TapBRun Agreeing(double beckmann, double gap) =>
        Math.Abs(Beckmann / beckmann - 1) <= 10 * Math.Max(gap, Gap)
            ? this
            : throw new InvalidOperationException(
                $"tap-b solved another problem: its objective is {Beckmann}, not {beckmann}."
            );
}

/// <summary>Runs a tap-b binary (github.com/spartalab/tap-b) on one thread.</summary>
internal sealed partial class TapB(string binary)
{
    /// <param name="withoutLink">The index of a link to leave out.</param>
    /// <param name="seconds">It ends with the iteration that passes this time.</param>
    public TapBRun Solve(TntpFiles files, double gap, int? withoutLink = null, double seconds = 1e6) =>
        Measure.InScratchFolder(folder =>
        {
            string network = Read(files.NetworkPath);
            File.WriteAllText(
                Path.Combine(folder, "net.txt"),
                withoutLink is { } link ? Without(network, link) : network
            );
            File.WriteAllText(Path.Combine(folder, "trips.txt"), Read(files.TripsPath!));
            File.WriteAllText(
                Path.Combine(folder, "parameters.txt"),
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"<NETWORK FILE> net.txt\n<TRIPS FILE> trips.txt\n<FILE PATH> ./\n<CONVERGENCE GAP> {gap}\n"
                        + $"<MAX RUN TIME> {seconds}\n<NUMBER OF THREADS> 1\n"
                )
            );
            (string output, double whole, _) = Measure.Process(binary, folder, "parameters.txt");
            GroupCollection last = Iteration().Matches(output)[^1].Groups;
            return new TapBRun(
                Number(Loading().Match(output).Groups[1]) + Number(last["time"]),
                whole,
                Number(last["gap"]),
                Number(last["objective"])
            );
        });

    private static double Number(Group group) => double.Parse(group.ValueSpan, CultureInfo.InvariantCulture);

    private static string Without(string network, int link)
    {
        MatchCollection rows = LinkRow().Matches(network);
        return LinkCount()
            .Replace(network.Remove(rows[link].Index, rows[link].Length), $"<NUMBER OF LINKS> {rows.Count - 1}");
    }

    private static string Read(string path)
    {
        using var reader = new StreamReader(
            path.EndsWith(".gz", StringComparison.Ordinal)
                ? new GZipStream(File.OpenRead(path), CompressionMode.Decompress)
                : File.OpenRead(path)
        );
        return reader.ReadToEnd();
    }

    [GeneratedRegex(@"Initialization done in ([\d.]+) s")]
    private static partial Regex Loading();

    [GeneratedRegex(@"gap (?<gap>[\d.]+), obj (?<objective>[\d.e+]+), time (?<time>[\d.]+)")]
    private static partial Regex Iteration();

    [GeneratedRegex(@"^[ \t]*\d.*\n?", RegexOptions.Multiline)]
    private static partial Regex LinkRow();

    [GeneratedRegex(@"<NUMBER OF LINKS>\s*\d+")]
    private static partial Regex LinkCount();
}
