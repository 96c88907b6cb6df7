using System.CommandLine;
using NetResilience.Cli.Jobs;
using NetResilience.Cli.Terminal;
using NetResilience.Formats;
using NetResilience.Networks;
using NetResilience.Reports.Output;

namespace NetResilience.Cli.Commands;

/// <summary>A command that reads a network and solves nothing, so that it needs no job.</summary>
internal abstract class FileCommand : Command
{
    protected FileCommand(string name, string description, string example)
        : base(name, $"{description}\nExample: netres {name} {example}") =>
        SetAction((parsed, interruption) => Task.Run(() => Run(parsed, interruption), interruption));

    protected ModelOptions Model { get; } = new();

    protected Option<bool> Overwrite { get; } =
        new("--overwrite") { Description = "Replaces files that are already there." };

    protected static void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
            Messages.Warn(warning);
    }

    protected abstract void Run(ParseResult parsed, CancellationToken interruption);

    /// <summary>Writes all the files, or none if one would replace an input or, unasked, anything else.</summary>
    protected void Save(ParseResult parsed, InputLog log, string folder, params IReadOnlyList<OutputFile> files)
    {
        foreach (string path in files.Select(file => Path.Combine(folder, file.Name)).Where(Path.Exists))
        {
            if (log.Files.Any(input => input.Path == Path.GetFullPath(path)))
                throw new InputException(path, null, "this is an input and would be replaced; choose another --out");
            if (!parsed.GetValue(Overwrite))
            {
                throw new InputException(
                    path,
                    null,
                    "this file would be replaced; choose another --out, or add --overwrite"
                );
            }
        }

        try
        {
            Directory.CreateDirectory(folder);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(folder, null, $"cannot be written: {cause.Message}");
        }

        foreach (OutputFile file in files)
            Disk.WriteWhole(folder, file);
    }

    protected void RefuseIdleSeed(ParseResult parsed)
    {
        if (!Model.NetworkTakesSeed(parsed))
            Model.RefuseIdleSeed(parsed);
    }
}
