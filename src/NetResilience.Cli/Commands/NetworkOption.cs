using System.CommandLine;

namespace NetResilience.Cli.Commands;

/// <summary>An option that takes what NET does. Where it names files, a job is known by their content.</summary>
internal sealed class NetworkOption : Option<string?>
{
    public NetworkOption(string name, string description)
        : base(name) => (Description, HelpName) = (description, "NET");
}
