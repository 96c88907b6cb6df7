using System.CommandLine;
using System.Text.Json;
using NetResilience.Cli.Output;
using NetResilience.Cluster;
using NetResilience.Jobs.Fields;

namespace NetResilience.Cli.Commands;

internal sealed class CertsCommand : FieldCommand
{
    private const string UsualFolder = "netres-certs";

    private static readonly JobField<string?> Out = Field.Text(
        "out",
        "DIR",
        $"The authority's folder. Default: {UsualFolder}."
    );
    private static readonly JobField<int?> Days = Field.Count(
        "days",
        "How long the certificates last. Default: 365.",
        most: 3650
    );
    private static readonly JobField<bool> Json = Field.Flag("json", "Prints JSON.");

    private readonly Terminal _terminal;
    private readonly Argument<string[]> _names = new("NAME")
    {
        Description = "A certificate is made for each name.",
        DefaultValueFactory = _ => ["node"],
    };

    public CertsCommand(Terminal terminal)
        : base(
            "cluster certs",
            "Makes a certificate authority, unless the folder has one, and certificates for --tls.",
            "head workers laptop"
        )
    {
        _terminal = terminal;
        Add(_names);
        AddFields(Out, Days, Json);
    }

    protected override Task<int> RunAsync(ParseResult parsed, FieldValues values, CancellationToken interruption)
    {
        string folder = values.Get(Out) switch
        {
            null => UsualFolder,
            "" => ".",
            string given => given,
        };
        string authority = Path.Combine(folder, ClusterCertificates.AuthorityFile);
        var lifetime = TimeSpan.FromDays(values.Get(Days) ?? 365);
        IReadOnlyList<string> files = ClusterCertificates.Issue(folder, parsed.GetRequiredValue(_names), lifetime);
        if (values.Get(Json))
        {
            var issued = new IssuedCertificates(authority, files);
            _terminal.Output.Write(JsonSerializer.Serialize(issued, ClusterJson.Default.IssuedCertificates) + "\n");
            return Task.FromResult(ExitCodes.Result);
        }

        foreach (string file in files)
            _terminal.Say($"--tls {file}");
        _terminal.Note($"These files are secrets. {authority} makes more of them, and no node needs it.");
        return Task.FromResult(ExitCodes.Result);
    }
}
