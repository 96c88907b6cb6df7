using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using NetResilience.Formats.Tntp;

namespace NetResilience.Benchmarks;

/// <summary>Runs a tap-b binary (github.com/spartalab/tap-b) on one thread.</summary>
internal sealed partial class TapB(string binary)
{
    /// <summary>
    /// The solve time by tap-b's own clock, for its first loading and its iterations. That leaves out
    /// its file reading and its gap measurements.
    /// </summary>
    public (double Seconds, double Beckmann) Solve(TntpFiles files, double gap) => Measure.InScratchFolder(folder =>
    {
        Unpack(files.NetworkPath, Path.Combine(folder, "net.txt"));
        Unpack(files.TripsPath!, Path.Combine(folder, "trips.txt"));
        File.WriteAllText(
            Path.Combine(folder, "parameters.txt"),
            FormattableString.Invariant($"<NETWORK FILE> net.txt\n<TRIPS FILE> trips.txt\n<FILE PATH> ./\n<CONVERGENCE GAP> {gap}\n<NUMBER OF THREADS> 1\n"));
        string output = Measure.Process(binary, folder, "parameters.txt").Output;
        Match last = Iteration().Matches(output)[^1];
        static double Number(Group group) => double.Parse(group.ValueSpan, CultureInfo.InvariantCulture);
        return (Number(Loading().Match(output).Groups[1]) + Number(last.Groups["time"]), Number(last.Groups["objective"]));
    });

    private static void Unpack(string from, string to)
    {
        using Stream source = from.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(File.OpenRead(from), CompressionMode.Decompress) : File.OpenRead(from);
        using FileStream target = File.Create(to);
        source.CopyTo(target);
    }

    [GeneratedRegex(@"Initialization done in ([\d.]+) s")]
    private static partial Regex Loading();

    [GeneratedRegex(@"obj (?<objective>[\d.e+]+), time (?<time>[\d.]+)")]
    private static partial Regex Iteration();
}
