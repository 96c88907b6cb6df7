using System.Diagnostics;

namespace NetResilience.Benchmarks;

/// <summary>A node in a process of its own, killed on disposal.</summary>
internal sealed class NodeProcess : IDisposable
{
    private readonly Process _process;

    /// <summary>Returns once the program has printed <c>ready ADDRESS</c>.</summary>
    public NodeProcess(string program, params string[] args)
    {
        _process = Process.Start(
            new ProcessStartInfo(program, args) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        _process.BeginErrorReadLine();
        Address = _process.StandardOutput.ReadLine()?.Split(' ')[1]
            ?? throw new InvalidOperationException("A node did not start.");
    }

    public string Address { get; }

    public static NodeProcess Netres(int threads, NodeProcess? head = null) =>
        new(
            Measure.Netres,
            [
                "node",
                "--listen",
                "127.0.0.1:0",
                "--threads",
                $"{threads}",
                .. head is null ? [] : (string[])["--join", head.Address],
            ]
        );

    public void Kill() => _process.Kill();

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }
}
