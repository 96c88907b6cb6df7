using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json.Nodes;

namespace NetResilience.Cli.Tests;

/// <summary>How a <c>netres</c> process ended.</summary>
internal sealed record Outcome(int ExitCode, string Output, string Errors)
{
    /// <summary>Standard output of a successful run with <c>--json</c>.</summary>
    public JsonObject Json()
    {
        Assert.True(ExitCode == 0, $"exit code {ExitCode}: {Errors}");
        return JsonNode.Parse(Output)!.AsObject();
    }

    /// <summary>The result less <c>run</c>: the part that equal runs share to the last digit.</summary>
    public string Digits()
    {
        JsonObject result = Json();
        Assert.True(result.Remove("run"));
        return result.ToJsonString();
    }

    /// <summary>
    /// Asserts the exit code, and a single message without a stack trace that has all the <paramref name="parts"/>.
    /// </summary>
    public void AssertRefused(int exitCode, params string[] parts)
    {
        Assert.True(ExitCode == exitCode, $"exit code {ExitCode}: {Errors}");
        Assert.Equal("", Output);
        Assert.DoesNotContain("   at ", Errors);
        string message = Assert.Single(Errors.Split('\n'), line =>
            line.StartsWith("error: ", StringComparison.Ordinal)
        );
        Assert.All(parts, part => Assert.Contains(part, message));
    }
}

/// <summary>A real <c>netres</c> process, which is killed if the test leaves it running.</summary>
internal sealed class Netres : IDisposable
{
    private readonly Process _process;
    private readonly ConcurrentQueue<string> _output = [],
        _errors = [];

    public Netres(
        string directory,
        IEnumerable<string> args,
        IReadOnlyDictionary<string, string>? environment = null,
        string? program = null
    )
    {
        var start = new ProcessStartInfo(program ?? Executable, args)
        {
            WorkingDirectory = directory,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string value) in environment ?? new Dictionary<string, string>())
            start.Environment[name] = value;
        _process = Process.Start(start)!;
        _process.OutputDataReceived += (_, line) => Keep(_output, line.Data);
        _process.ErrorDataReceived += (_, line) => Keep(_errors, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    /// <summary>
    /// The build beside the tests, unless <c>NETRES_UNDER_TEST</c> names a published or installed one.
    /// </summary>
    public static string Executable { get; } =
        Environment.GetEnvironmentVariable("NETRES_UNDER_TEST") ?? Beside("netres");

    /// <summary>
    /// True if this process was started with SIGINT ignored, as background jobs are, so that its children ignore it
    /// too.
    /// </summary>
    private static bool IgnoresInterrupts =>
        OperatingSystem.IsLinux()
        && (
            Convert.ToUInt64(
                File.ReadLines("/proc/self/status")
                    .First(line => line.StartsWith("SigIgn:", StringComparison.Ordinal))[7..]
                    .Trim(),
                16
            ) & 2
        ) != 0;

    public string Output => string.Concat(_output);

    public string Errors => string.Concat(_errors);

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public static string Beside(string program) =>
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? $"{program}.exe" : program);

    public static async Task<Outcome> RunAsync(TempFolder directory, params string[] args)
    {
        using var process = new Netres(directory.Root, args);
        return await process.EndAsync();
    }

    public async Task<Outcome> EndAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(Eventually.Patience);
        return new Outcome(_process.ExitCode, Output, Errors);
    }

    /// <summary>Ctrl-C, or where that would be ignored the signal that takes the same path.</summary>
    public void Interrupt() => Signal(IgnoresInterrupts ? "TERM" : "INT");

    /// <summary>Sends a signal such as <c>INT</c>, <c>STOP</c> or <c>KILL</c>.</summary>
    public void Signal(string name)
    {
        Skip.If(OperatingSystem.IsWindows(), "Needs POSIX signals.");
        using var kill = Process.Start("sh", ["-c", $"kill -{name} {_process.Id}"]);
        kill.WaitForExit();
        Assert.Equal(0, kill.ExitCode);
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }

    private static void Keep(ConcurrentQueue<string> lines, string? line)
    {
        if (line is not null)
            lines.Enqueue(line + "\n");
    }
}
