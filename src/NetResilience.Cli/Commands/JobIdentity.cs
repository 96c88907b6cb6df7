using System.CommandLine.Parsing;
using System.Security.Cryptography;
using System.Text;
using NetResilience.Cli.Jobs;
using NetResilience.Formats;

namespace NetResilience.Cli.Commands;

/// <summary>Says which job a command line is. Stored jobs are found again by this, so it must not change.</summary>
internal static class JobIdentity
{
    public static JobRecord Describe(
        string command,
        string network,
        IReadOnlyList<OptionResult> options,
        JobInputs inputs
    )
    {
        // A network from files is named by their hashes, which is quicker than encoding it.
        string[] identity =
        [
            command,
            NetworkFiles.Exists(network) ? "" : network,
            .. options.SelectMany(given => NamesFiles(given) ? [given.Option.Name] : given.Arguments()),
            .. inputs.Log.Files.Select(file => file.Sha256),
        ];
        string id = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', identity))));
        return new JobRecord(
            id,
            command,
            network,
            [.. options.SelectMany(GivenOptions.Arguments)],
            Environment.CurrentDirectory,
            [.. inputs.Log.Files]
        );
    }

    private static bool NamesFiles(OptionResult given) =>
        given.Option is FileOption || (given.Option is NetworkOption && NetworkFiles.Exists(given.Tokens[0].Value));
}
