using System.CommandLine;
using NetResilience.Cli.Output;
using NetResilience.Jobs;
using NetResilience.Jobs.Fields;

namespace NetResilience.Cli.Commands;

internal sealed class ReportCommand : FieldCommand
{
    private static readonly JobField<string?> Folder = Field.Text(
        "folder",
        "DIR",
        "The output folder of a finished analysis."
    );

    private readonly Terminal _terminal;

    public ReportCommand(Terminal terminal)
        : base(
            "report",
            "Draws a folder's report.html and charts again, without its inputs and without solving.",
            "results"
        )
    {
        _terminal = terminal;
        AddSubject(Folder);
    }

    protected override Task<int> RunAsync(ParseResult parsed, FieldValues values, CancellationToken interruption)
    {
        string page = JobRunner.Redraw(values.Get(Folder)!);
        _terminal.Say($"The report is in {page}");
        return Task.FromResult(ExitCodes.Result);
    }
}
