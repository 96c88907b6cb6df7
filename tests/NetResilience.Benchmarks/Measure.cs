using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace NetResilience.Benchmarks;

/// <summary>What the benchmarks share.</summary>
internal static class Measure
{
    /// <summary>
    /// The build beside the benchmarks, unless <c>NETRES_UNDER_TEST</c> names a published or installed one.
    /// </summary>
    public static string Netres { get; } =
        Environment.GetEnvironmentVariable("NETRES_UNDER_TEST")
        ?? Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "netres.exe" : "netres");

    public static string Machine =>
        $"{Environment.ProcessorCount} cores, {RuntimeInformation.ProcessArchitecture}, "
        + $"{(Vector256.IsHardwareAccelerated ? 256 : 128)}-bit vectors, {RuntimeInformation.FrameworkDescription}";

    public static double Seconds(Action action)
    {
        long began = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(began).TotalSeconds;
    }

    public static double Median(this IEnumerable<double> values) =>
        values.Order().ToArray() is var sorted ? (sorted[sorted.Length / 2] + sorted[(sorted.Length - 1) / 2]) / 2 : 0;

    /// <summary>Runs a program to its end. Its peak resident memory is sampled every 5 ms.</summary>
    public static (string Output, double Seconds, double PeakMegabytes) Process(
        string program,
        string directory,
        params string[] args
    ) => Process(new ProcessStartInfo(program, args) { WorkingDirectory = directory });

    public static (string Output, double Seconds, double PeakMegabytes) Process(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        long began = Stopwatch.GetTimestamp();
        using Process process = System.Diagnostics.Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(),
            errors = process.StandardError.ReadToEndAsync();
        long peak = 0;
        while (!process.WaitForExit(5))
            peak = Math.Max(peak, PeakBytes(process));
        double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
        return process.ExitCode == 0
            ? (output.Result, seconds, peak / 1e6)
            : throw new InvalidOperationException($"{start.FileName} ended with {process.ExitCode}: {errors.Result}");
    }

    /// <summary>Runs <paramref name="work"/> in a folder that is deleted afterwards.</summary>
    public static T InScratchFolder<T>(Func<string, T> work)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("netres-benchmark-");
        try
        {
            return work(folder.FullName);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static long PeakBytes(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0; // It has just ended.
        }
    }
}
