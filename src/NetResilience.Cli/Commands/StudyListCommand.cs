using System.CommandLine;
using NetResilience.Cli.Output;
using NetResilience.Jobs.Fields;
using NetResilience.Studies;

namespace NetResilience.Cli.Commands;

internal sealed class StudyListCommand(AnalysisCommand parent, Terminal terminal)
    : FieldCommand("study list", "Lists the studies.", "")
{
    protected override Task<int> RunAsync(ParseResult parsed, FieldValues values, CancellationToken interruption)
    {
        FieldValues ofParent = parent.Read(parsed);
        ofParent.RefuseAny(ofParent.Given.Select(value => value.Field), "to study list");
        foreach (Study study in Study.All)
            terminal.Say($"{study.Name, -26}{study.Paper}: {study.Question}");
        return Task.FromResult(ExitCodes.Result);
    }
}
