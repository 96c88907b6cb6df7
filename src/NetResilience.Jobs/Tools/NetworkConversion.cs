using NetResilience.Formats;
using NetResilience.Formats.Tables;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Jobs.Running;
using NetResilience.Networks;
using NetResilience.Networks.Generators;
using NetResilience.Reports.Output;

namespace NetResilience.Jobs.Tools;

/// <summary>Writes a network in another format.</summary>
internal static class NetworkConversion
{
    private static readonly JobField<Format?> To = Field.Choice(
        "to",
        "The format to write. Default: tntp for GMNS and link tables in CSV, otherwise gmns.",
        ["gmns", "tntp", "gpkg", "geopackage", "omx"],
        [Format.Gmns, Format.Tntp, Format.Gpkg, Format.Gpkg, Format.Omx]
    );
    private static readonly JobField<string?> Out = Field.Text("out", "DIR", "The folder to write to.") with
    {
        IsRequired = true,
    };

    private enum Format
    {
        Gmns,
        Tntp,
        Gpkg,
        Omx,
    }

    public static JobField[] Fields => [To, Out, FileSaver.Overwrite, .. CommonFields.OfNetworkAndDemand];

    /// <summary>Returns a sentence on what was written.</summary>
    public static string Run(JobInputs inputs, JobListener listener)
    {
        (Network network, Demand? demand) = inputs.ReadNetwork();
        inputs.RefuseIdleSeed();
        string source = inputs.Get(CommonFields.Network)!;
        Format format = inputs.Get(To) ?? (IsTable(inputs) ? Format.Tntp : Format.Gmns);
        (List<OutputFile> files, IReadOnlyList<string> notes) = format switch
        {
            Format.Gmns => FilesOf(NetworkWriter.Gmns(network, demand)),
            Format.Tntp => FilesOf(NetworkWriter.Tntp(network, demand, NameOf(source))),
            Format.Gpkg => FilesOf(NetworkWriter.GeoPackage(network, demand)),
            _ => FilesOf(NetworkWriter.Omx(network, demand)),
        };
        if (source == IowaStandIn.Name && !inputs.NetworkIsOnDisk())
        {
            Scenario flood = IowaStandIn.Flood(network);
            files.Add(OutputFile.OfText("flood.csv", writer => ScenarioTable.Write([flood], network, writer)));
        }

        listener.WarnOf(inputs.Warnings);
        foreach (string note in notes)
            listener.OnWarning(note);
        string folder = inputs.Get(Out)!;
        FileSaver.Save(inputs, folder, files);
        string names = string.Join(", ", files.Select(file => file.Name));
        return $"Wrote {names} in {folder}. {network.Info.Notice}".TrimEnd();
    }

    private static (List<OutputFile>, IReadOnlyList<string>) FilesOf(WrittenNetwork written) =>
        ([.. written.Files.Select(file => OutputFile.OfText(file.Name, file.Write))], written.Notes);

    private static (List<OutputFile>, IReadOnlyList<string>) FilesOf(WrittenFile written) =>
        ([new OutputFile(written.Name, written.Write)], written.Notes);

    private static bool IsTable(JobInputs inputs)
    {
        if (!inputs.NetworkIsOnDisk())
            return false;
        string[] nameParts = Path.GetFileName(inputs.Files[0].Path).ToLowerInvariant().Split('.');
        return nameParts.Any(part => part is "csv" or "tsv");
    }

    private static string NameOf(string source) =>
        JobRecord.StemOf(Path.GetFullPath(source)).Trim('-', '_') is { Length: > 0 } name ? name : "network";
}
