using System.CommandLine;
using NetResilience.Assignment;
using NetResilience.Formats.Tntp;

namespace NetResilience.Benchmarks;

/// <summary>
/// A benchmark of the kernel on public networks, beside tap-b. The two take turns, so that the machine's noise falls on
/// both.
/// </summary>
internal abstract class KernelCommand : Command
{
    private readonly Argument<DirectoryInfo> _data = new("TNTP")
    {
        Description = "A folder with a folder for each public network.",
    };
    private readonly Option<FileInfo?> _tapB = new("--tap-b") { Description = "A tap-b binary to compare with." };
    private readonly Option<string> _networks = new("--networks");
    private readonly Option<double> _gap = new("--gap");
    private readonly Option<int> _runs = new("--runs");

    protected KernelCommand(string name, string description, string networks, double gap, int runs)
        : base(name, description)
    {
        (_networks.DefaultValueFactory, _gap.DefaultValueFactory, _runs.DefaultValueFactory) = (
            _ => networks,
            _ => gap,
            _ => runs
        );
        Add(_data);
        Array.ForEach<Option>([_tapB, _networks, _gap, _runs], Add);
        SetAction(parsed =>
        {
            (Gap, Runs, Peer) = (
                parsed.GetValue(_gap),
                parsed.GetValue(_runs),
                parsed.GetValue(_tapB) is { } binary ? new TapB(binary.FullName) : null
            );
            Console.WriteLine($"{Measure.Machine}; gap {Gap}; {Runs} runs\n");
            Run(
                parsed,
                parsed
                    .GetRequiredValue(_networks)
                    .Split(',')
                    .Select(network =>
                        (network, TntpFiles.Locate(Path.Combine(parsed.GetRequiredValue(_data).FullName, network)))
                    )
            );
        });
    }

    protected double Gap { get; private set; }

    protected int Runs { get; private set; }

    protected TapB? Peer { get; private set; }

    protected static SolveSummary Converged(SolveSummary summary) =>
        summary.StopReason == StopReason.Converged
            ? summary
            : throw new InvalidOperationException($"A solve did not converge: {summary}");

    protected abstract void Run(ParseResult parsed, IEnumerable<(string Name, TntpFiles Files)> networks);
}
