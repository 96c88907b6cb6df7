using System.CommandLine;
using System.Text.Json.Nodes;
using NetResilience.Cli.Terminal;
using NetResilience.Cluster;
using NetResilience.Reports;

namespace NetResilience.Cli.Commands;

internal sealed class CertsCommand : Command
{
    private readonly Argument<string[]> _names = new("NAME")
    {
        Description = "A certificate is made for each name.",
        DefaultValueFactory = _ => ["node"],
    };
    private readonly Option<string> _out = new("--out")
    {
        Description = "The authority's folder.",
        HelpName = "DIR",
        DefaultValueFactory = _ => "netres-certs",
    };
    private readonly Option<int?> _days = OptionOf.Count(
        "--days",
        "How long the certificates last. Default: 365.",
        most: 3650
    );
    private readonly Option<bool> _json = new("--json") { Description = "Prints JSON." };

    public CertsCommand()
        : base(
            "certs",
            "Makes a certificate authority, unless the folder has one, and certificates for --tls.\nExample: netres cluster certs head workers laptop"
        )
    {
        Add(_names);
        Array.ForEach<Option>([_out, _days, _json], Add);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        string folder = parsed.GetRequiredValue(_out) is { Length: > 0 } given ? given : ".";
        string authority = Path.Combine(folder, ClusterCertificates.AuthorityFile);
        IReadOnlyList<string> files = ClusterCertificates.Issue(
            folder,
            parsed.GetRequiredValue(_names),
            TimeSpan.FromDays(parsed.GetValue(_days) ?? 365)
        );
        if (parsed.GetValue(_json))
        {
            Console.Out.Write(
                Json.Text(
                    new JsonObject { ["authority"] = authority, ["certificates"] = Json.List(files, file => file) }
                )
            );
            return;
        }

        foreach (string file in files)
            Messages.Say($"--tls {file}");
        Messages.Note($"These files are secrets. {authority} makes more of them, and no node needs it.");
    }
}
