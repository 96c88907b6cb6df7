using System.CommandLine;
using NetResilience.Cli.Output;
using NetResilience.Jobs;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Running;

namespace NetResilience.Cli.Commands;

internal sealed class ResumeCommand : FieldCommand
{
    private static readonly JobField<string?> Folder = Field.Text("folder", "DIR", "The job's output folder.");

    private readonly JobRunner _runner;
    private readonly Terminal _terminal;

    public ResumeCommand(JobRunner runner, Terminal terminal)
        : base("resume", "Goes on with a job that was stopped, here or on any cluster.", "out --cluster 127.0.0.1:7700")
    {
        _runner = runner;
        _terminal = terminal;
        AddSubject(Folder);
        AddFields([RunFields.TimeLimit, RunFields.Json, .. RunFields.Workers]);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, FieldValues values, CancellationToken interruption)
    {
        JobResult result = await _runner.ResumeAsync(values.Get(Folder)!, RunFields.Read(values), interruption);
        _terminal.Print(result, asJson: values.Get(RunFields.Json));
        return ExitCodes.Result;
    }
}
