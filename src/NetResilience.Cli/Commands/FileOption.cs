using System.CommandLine;

namespace NetResilience.Cli.Commands;

/// <summary>An option whose value names an input file. A job is known by the file's content, not by this path.</summary>
internal sealed class FileOption : Option<string?>
{
    public FileOption(string name, string description)
        : base(name) => (Description, HelpName) = (description, "FILE");
}
