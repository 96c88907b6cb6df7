using System.CommandLine;
using NetResilience.Cli.Output;
using NetResilience.Formats.Tables;
using NetResilience.Jobs;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Jobs.Tools;
using NetResilience.Networks;
using NetResilience.Reports.Output;

namespace NetResilience.Cli.Commands;

internal sealed class ScenariosCommand : FieldCommand
{
    private static readonly JobField<string?> Out = Field.Text(
        "out",
        "FILE",
        "A .csv file, or a folder for scenarios.csv. Default: standard output."
    );

    private readonly JobRunner _runner;
    private readonly Terminal _terminal;

    public ScenariosCommand(JobRunner runner, Terminal terminal)
        : base(
            "scenarios",
            "Writes a scenario table from random draws or from hazard polygons.",
            "iowa --sample 1000 --radius 10,40 --out storms.csv"
        )
    {
        _runner = runner;
        _terminal = terminal;
        AddSubject(CommonFields.Network);
        AddFields([.. ScenarioGeneration.Fields, Out, FileSaver.Overwrite, .. CommonFields.OfNetwork]);
        Options.Single(option => option.Name == "--centre").Aliases.Add("--center");
    }

    protected override Task<int> RunAsync(ParseResult parsed, FieldValues values, CancellationToken interruption)
    {
        JobInputs inputs = InputsOf(values, _runner, interruption);
        (Network network, IEnumerable<Scenario> scenarios) = ScenarioGeneration.Read(inputs);
        _runner.Listener.WarnOf(inputs.Warnings);
        var tally = new ScenarioTally();
        void WriteTable(TextWriter writer) =>
            ScenarioTable.Write(tally.Count(scenarios, interruption), network, writer);

        if (values.Get(Out) is { } target)
        {
            string path = Save(inputs, target, WriteTable);
            _terminal.Say($"Wrote {path}: {tally}. {network.Info.Notice}".TrimEnd());
        }
        else
        {
            values.Refuse(FileSaver.Overwrite, "without `out`");
            Print(WriteTable);
            _terminal.Note($"{tally}. {network.Info.Notice}".TrimEnd());
        }

        return Task.FromResult(ExitCodes.Result);
    }

    private static string Save(JobInputs inputs, string target, Action<TextWriter> writeTable)
    {
        bool isFile = target.EndsWith(".csv", StringComparison.OrdinalIgnoreCase);
        string path = isFile ? target : Path.Combine(target, "scenarios.csv");
        string folder = Path.GetDirectoryName(path) is { Length: > 0 } parent ? parent : ".";
        FileSaver.Save(inputs, folder, OutputFile.OfText(Path.GetFileName(path), writeTable));
        return path;
    }

    // A pipe gets the ids as they are, in UTF-8 and buffered. A screen gets them without control characters.
    private void Print(Action<TextWriter> writeTable)
    {
        if (Console.IsOutputRedirected)
        {
            using var pipe = new StreamWriter(Console.OpenStandardOutput());
            writeTable(pipe);
            return;
        }

        using var text = new StringWriter();
        writeTable(text);
        foreach (string line in text.ToString().TrimEnd('\n').Split('\n'))
            _terminal.Say(line);
    }
}
