using System.CommandLine;
using NetResilience.Cli.Jobs;
using NetResilience.Cli.Terminal;
using NetResilience.Formats;
using NetResilience.Formats.Tables;
using NetResilience.Networks;
using NetResilience.Networks.Generators;
using NetResilience.Reports.Output;

namespace NetResilience.Cli.Commands;

internal sealed class ConvertCommand : FileCommand
{
    private readonly Option<Format?> _to = OptionOf.Choice<Format>(
        "--to",
        "The format to write. Default: tntp for GMNS and link tables, otherwise gmns."
    );
    private readonly Option<string> _out = new("--out")
    {
        Description = "The folder to write to.",
        HelpName = "DIR",
        Required = true,
    };

    public ConvertCommand()
        : base(
            "convert",
            "Writes a network as GMNS or TNTP, with the same equilibrium.",
            "iowa --to tntp --out iowa-tntp"
        )
    {
        foreach (Option option in (Option[])[_to, _out, Overwrite])
            Add(option);
        Model.AddFilesTo(this);
    }

    private enum Format
    {
        Gmns,
        Tntp,
    }

    protected override void Run(ParseResult parsed, CancellationToken interruption)
    {
        RefuseIdleSeed(parsed);
        var log = new InputLog();
        (Network network, Demand? demand) = Model.Read(parsed, log, interruption);
        string source = parsed.GetRequiredValue(Model.Network),
            folder = parsed.GetRequiredValue(_out);
        bool isTable =
            NetworkFiles.Exists(source)
            && Path.GetFileName(log.Files[0].Path).ToLowerInvariant().Split('.').Any(part => part is "csv" or "tsv");
        string name = JobNames.StemOf(source).Trim('-', '_');
        WrittenNetwork written =
            (parsed.GetValue(_to) ?? (isTable ? Format.Tntp : Format.Gmns)) == Format.Gmns
                ? NetworkWriter.Gmns(network, demand)
                : NetworkWriter.Tntp(network, demand, name.Length > 0 ? name : "network");
        List<OutputFile> files = [.. written.Files.Select(file => OutputFile.OfText(file.Name, file.Write))];
        if (source == IowaStandIn.Name && !NetworkFiles.Exists(source))
        {
            files.Add(
                OutputFile.OfText("flood.csv", writer =>
                    ScenarioTable.Write([IowaStandIn.Flood(network)], network, writer)
                )
            );
        }

        Warn([.. log.Warnings, .. written.Notes]);
        Save(parsed, log, folder, files);
        Messages.Say(
            $"Wrote {string.Join(", ", files.Select(file => file.Name))} in {folder}. {network.Info.Notice}".TrimEnd()
        );
    }
}
