using NetResilience.Networks;
using NetResilience.Reports.Output;

namespace NetResilience.Jobs.Running;

/// <summary>Writing that leaves no half-made file, and whose faults are clear errors.</summary>
internal static class Disk
{
    /// <summary>What to do about a file or a job that is in the way.</summary>
    public static FieldText OverwriteAdvice => FieldText.Marked("choose another `out`, or add `overwrite`");

    /// <summary>Makes a folder if need be, and keeps other jobs and campaigns out of it.</summary>
    /// <exception cref="InputException">The folder is in use or cannot be written.</exception>
    public static IDisposable Lock(string folder)
    {
        FileStream? held = null;
        Writing(folder, () => held = OpenLock(folder));
        return held!;
    }

    /// <summary>Writes a file beside its place and then moves it there.</summary>
    /// <exception cref="InputException">The disk is full or the folder cannot be written.</exception>
    public static void WriteWhole(string folder, OutputFile file)
    {
        string path = Path.Combine(folder, file.Name);
        string draft = Path.Combine(folder, $".{file.Name}.part");
        Writing(path, () => WriteAndMove(file, draft, path));
    }

    /// <summary>Turns a fault of the file system into an error about the path.</summary>
    public static void Writing(string path, Action write)
    {
        try
        {
            write();
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, null, $"cannot be written: {cause.Message}");
        }
    }

    private static FileStream OpenLock(string folder)
    {
        string path = Path.Combine(Directory.CreateDirectory(folder).FullName, ".lock");
        try
        {
            return new(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException) when (File.Exists(path))
        {
            throw new InputException(folder, null, "another netres process is using this folder");
        }
    }

    private static void WriteAndMove(OutputFile file, string draft, string path)
    {
        try
        {
            using (FileStream stream = File.Create(draft))
            {
                file.Write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
