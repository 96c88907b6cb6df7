using System.CommandLine;
using NetResilience.Cluster;

namespace NetResilience.Cli.Commands;

/// <summary>The options behind <see cref="ConnectionOptions"/>, for every command that talks to a cluster.</summary>
internal sealed class ConnectionOptionSet
{
    private readonly Option<string?> _tls = new("--tls")
    {
        Description = "This process's certificate, from 'netres cluster certs'.",
        HelpName = "FILE",
    };
    private readonly Option<bool> _insecure = new("--insecure")
    {
        Description = "Allows addresses beyond loopback without --tls.",
    };
    private readonly Option<string?> _config = new("--config")
    {
        Description = "Cluster settings in HOCON.",
        HelpName = "FILE",
    };

    public Option<double?> Wait { get; } =
        OptionOf.Number(
            "--wait",
            "SECONDS",
            "How long to keep calling a head that is not there yet. Default: 5.",
            "from 0 to 1000000",
            seconds => seconds is >= 0 and <= 1e6
        );

    public Option[] All => [_tls, _insecure, _config, Wait];

    public ConnectionOptions Read(ParseResult parsed)
    {
        if (parsed.Has(_tls))
            parsed.Refuse(_insecure, "together with --tls");
        var options = new ConnectionOptions
        {
            CertificateFile = parsed.GetValue(_tls),
            Insecure = parsed.GetValue(_insecure),
            ConfigFile = parsed.GetValue(_config),
        };
        return parsed.GetValue(Wait) is { } seconds ? options with { Wait = TimeSpan.FromSeconds(seconds) } : options;
    }
}
