using System.CommandLine;
using NetResilience.Cli.Jobs;
using NetResilience.Cli.Terminal;
using NetResilience.Reports.Output;

namespace NetResilience.Cli.Commands;

internal sealed class ReportCommand : Command
{
    private readonly Argument<string> _folder = new("DIR")
    {
        Description = "The output folder of a finished analysis.",
    };

    public ReportCommand()
        : base(
            "report",
            "Draws a folder's report.html and charts again, without its inputs and without solving.\nExample: netres report results"
        )
    {
        Add(_folder);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        string folder = parsed.GetRequiredValue(_folder);
        IReadOnlyList<OutputFile> files = ResultFiles.Redraw(folder);
        foreach (OutputFile file in files)
            Disk.WriteWhole(folder, file);
        Messages.Say($"The report is in {Path.Combine(folder, files[^1].Name)}");
    }
}
