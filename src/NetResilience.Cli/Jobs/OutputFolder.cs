using NetResilience.Networks;
using NetResilience.Reports.Output;

namespace NetResilience.Cli.Jobs;

/// <summary>A job's folder, held against other processes. Files appear in it whole or not at all.</summary>
internal sealed class OutputFolder : IDisposable
{
    public const string JournalName = "journal.db";

    private readonly IDisposable _lock;
    private readonly bool _overwrite;
    private JobRecord _record;

    private OutputFolder(string path, JobRecord record, bool overwrite) => (Path, _record, _overwrite, _lock) = (path, record, overwrite, Hold(path));

    public string Path { get; }

    /// <exception cref="InputException">The folder is in use, cannot be written, or holds another job and <paramref name="overwrite"/> is false.</exception>
    public static OutputFolder Claim(string path, JobRecord record, bool overwrite) => Writing(path, () =>
    {
        var folder = new OutputFolder(path, record, overwrite);
        try
        {
            folder.TakeOver();
            return folder;
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    });

    /// <summary>Makes a folder if need be, and keeps other <c>netres</c> processes out of it.</summary>
    /// <exception cref="InputException">The folder is in use or cannot be written.</exception>
    public static IDisposable Hold(string path) => Writing(path, () =>
    {
        string lockPath = System.IO.Path.Combine(Directory.CreateDirectory(path).FullName, ".lock");
        try
        {
            return new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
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
        string path = System.IO.Path.Combine(folder, file.Name);
        string draft = System.IO.Path.Combine(folder, $".{file.Name}.part");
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

    public string PathOf(string name) => System.IO.Path.Combine(Path, name);

    /// <summary>Replaces the job's earlier results with these files, in their order.</summary>
    public void Publish(IReadOnlyList<OutputFile> files)
    {
        RefuseForeign(files.Select(file => file.Name));
        Writing(Path, () => Delete(_record.Outputs));
        Save(_record with { Outputs = [.. files.Select(file => file.Name)] });
        foreach (OutputFile file in files)
            WriteWhole(Path, file);
    }

    // The log goes first: left alone, it would be played into the next journal of this name.
    public void DeleteJournal() => Writing(Path, () => Delete([JournalName, $"{JournalName}-wal"]));

    public void Dispose() => _lock.Dispose();

    private static T Writing<T>(string path, Func<T> write)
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

    private void TakeOver()
    {
        JobRecord? earlier = ReadEarlier();
        if (_overwrite)
        {
            Delete([.. earlier?.Outputs ?? [], ResultFiles.ResultName]);
            DeleteJournal();
        }
        else if (earlier is null || (earlier.Outputs.Count == 0 && !File.Exists(PathOf(JournalName))))
        {
            // A job that never got as far as a journal or a result has nothing to lose.
            RefuseForeign([ResultFiles.ResultName, "links.csv", JournalName]);
        }
        else
        {
            _record = earlier.Id == _record.Id
                ? _record with { Outputs = earlier.Outputs }
                : throw new InputException(Path, null, $"the folder holds another job ({earlier.CommandLine()}), or one with other inputs; choose another --out, or add --overwrite");
        }

        Save(_record);
    }

    private JobRecord? ReadEarlier()
    {
        try
        {
            return JobRecord.Read(Path);
        }
        catch (InputException) when (_overwrite)
        {
            return null;
        }
    }

    private void RefuseForeign(IEnumerable<string> names)
    {
        if (!_overwrite && names.Except(_record.Outputs).FirstOrDefault(name => File.Exists(PathOf(name))) is { } foreign)
            throw new InputException(PathOf(foreign), null, "this file is not from this job and would be replaced; choose another --out, or add --overwrite");
    }

    // Last first, so that result.json goes before the tables that it vouches for. Names never leave the folder.
    private bool Delete(IEnumerable<string> names)
    {
        foreach (string name in names.Reverse())
            File.Delete(PathOf(System.IO.Path.GetFileName(name)));
        return true;
    }

    private void Save(JobRecord record)
    {
        WriteWhole(Path, OutputFile.OfText(JobRecord.FileName, writer => writer.Write(record.ToJson())));
        _record = record;
    }
}
