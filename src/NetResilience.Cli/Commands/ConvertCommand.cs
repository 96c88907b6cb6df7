using System.CommandLine;
using NetResilience.Cli.Output;
using NetResilience.Jobs;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Jobs.Tools;

namespace NetResilience.Cli.Commands;

internal sealed class ConvertCommand : FieldCommand
{
    private readonly JobRunner _runner;
    private readonly Terminal _terminal;

    public ConvertCommand(JobRunner runner, Terminal terminal)
        : base(
            "convert",
            "Writes a network as GMNS, TNTP or a GeoPackage, with the same equilibrium, or its trips as OMX.",
            "iowa --to tntp --out iowa-tntp"
        )
    {
        _runner = runner;
        _terminal = terminal;
        AddSubject(CommonFields.Network);
        AddFields(NetworkConversion.Fields);
    }

    protected override Task<int> RunAsync(ParseResult parsed, FieldValues values, CancellationToken interruption)
    {
        string outcome = NetworkConversion.Run(InputsOf(values, _runner, interruption), _runner.Listener);
        _terminal.Say(outcome);
        return Task.FromResult(ExitCodes.Result);
    }
}
