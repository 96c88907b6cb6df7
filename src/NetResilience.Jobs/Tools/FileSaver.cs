using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Jobs.Running;
using NetResilience.Networks;
using NetResilience.Reports.Output;

namespace NetResilience.Jobs.Tools;

/// <summary>Saves what a tool has made. A tool reads a network and solves nothing, so it needs no job folder.</summary>
internal static class FileSaver
{
    public static readonly JobField<bool> Overwrite = Field.Flag("overwrite", "Replaces files that are already there.");

    /// <summary>Writes all the files, or none if one would replace an input or, unasked, anything else.</summary>
    public static void Save(JobInputs inputs, string folder, params IReadOnlyList<OutputFile> files)
    {
        foreach (string path in files.Select(file => Path.Combine(folder, file.Name)).Where(Path.Exists))
        {
            if (inputs.Files.Any(input => input.Path == Path.GetFullPath(path)))
            {
                throw new InputException(
                    path,
                    null,
                    FieldText.Marked("this is an input and would be replaced; choose another `out`")
                );
            }

            if (!inputs.Get(Overwrite))
                throw new InputException(path, null, $"this file would be replaced; {Disk.OverwriteAdvice}");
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
}
