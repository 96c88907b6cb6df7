using NetResilience.Networks;
using NetResilience.Reports.Output;

namespace NetResilience.Cli.Jobs;

/// <summary>Writing that leaves no half-made file, and whose faults are clear errors.</summary>
internal static class Disk
{
    /// <summary>Makes a folder if need be, and keeps other <c>netres</c> processes out of it.</summary>
    /// <exception cref="InputException">The folder is in use or cannot be written.</exception>
    public static IDisposable Hold(string path) => Writing(path, () =>
        {
            string lockPath = Path.Combine(Directory.CreateDirectory(path).FullName, ".lock");
            try
            {
                return new FileStream(
                    lockPath,
                    FileMode.OpenOrCreate,
                    FileAccess.Write,
                    FileShare.None,
                    0,
                    FileOptions.DeleteOnClose
                );
            }
            catch (IOException) when (File.Exists(lockPath))
            {
                throw new InputException(path, null, "another netres process is using this folder");
            }
        });

    /// <summary>Writes a file beside its place and then moves it there.</summary>
    /// <exception cref="InputException">The disk is full or the folder cannot be written.</exception>
    public static void WriteWhole(string folder, OutputFile file)
    {
        string path = Path.Combine(folder, file.Name);
        string draft = Path.Combine(folder, $".{file.Name}.part");
        Writing(path, () =>
        {
            try
            {
                using (FileStream stream = File.Create(draft))
                {
                    file.Write(stream);
                    stream.Flush(flushToDisk: true);
                }

                File.Move(draft, path, overwrite: true);
                return path;
            }
            finally
            {
                File.Delete(draft);
            }
        });
    }

    /// <summary>Turns a fault of the file system into an error about the path.</summary>
    public static T Writing<T>(string path, Func<T> write)
    {
        try
        {
            return write();
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, null, $"cannot be written: {cause.Message}");
        }
    }
}
