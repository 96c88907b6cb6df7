using System.CommandLine;
using NetResilience.Cli.Output;
using NetResilience.Jobs;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Running;

namespace NetResilience.Cli.Commands;

/// <summary>
/// The command of any analysis: it turns arguments into a <see cref="JobSpec"/>, and prints the answer.
/// </summary>
internal sealed class AnalysisCommand : FieldCommand
{
    private readonly AnalysisDefinition _analysis;
    private readonly JobRunner _runner;
    private readonly Terminal _terminal;

    public AnalysisCommand(AnalysisDefinition analysis, JobRunner runner, Terminal terminal)
        : base(analysis.Name, analysis.Description, analysis.Example)
    {
        _analysis = analysis;
        _runner = runner;
        _terminal = terminal;
        AddSubject(analysis.Subject);
        AddFields(analysis.Fields);
        AddFields(RunFields.All);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, FieldValues values, CancellationToken interruption)
    {
        var job = new JobSpec(_analysis.Name);
        foreach (FieldValue value in values.Given)
        {
            if (!RunFields.Includes(value.Field.Name))
                job.Set(value.Field.Name, value.Field, value.Given);
        }

        JobResult result = await _runner.RunAsync(job, RunFields.Read(values), interruption);
        _terminal.Print(result, asJson: values.Get(RunFields.Json));
        return ExitCodes.Result;
    }
}
