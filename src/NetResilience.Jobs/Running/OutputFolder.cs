using NetResilience.Networks;
using NetResilience.Reports.Output;

namespace NetResilience.Jobs.Running;

/// <summary>A job's folder, locked against other jobs. Files appear in it whole or not at all.</summary>
internal sealed class OutputFolder : IDisposable
{
    public const string JournalName = "journal.db";

    private const int IdDigits = 8;

    private readonly IDisposable _lock;
    private readonly bool _overwrite;
    private JobRecord _record;

    private OutputFolder(string path, JobRecord record, bool overwrite)
    {
        Path = path;
        _record = record;
        _overwrite = overwrite;
        _lock = Disk.Lock(path);
    }

    public string Path { get; }

    public string JournalPath => PathOf(JournalName);

    /// <exception cref="InputException">
    /// The folder is in use, cannot be written, or holds another job that may not be overwritten.
    /// </exception>
    public static OutputFolder Claim(JobRecord record, RunSettings settings)
    {
        var folder = new OutputFolder(settings.Folder ?? UsualPath(record), record, settings.Overwrite);
        try
        {
            Disk.Writing(folder.Path, folder.TakeOver);
            return folder;
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    /// <summary>Replaces the job's earlier results with these files, in their order.</summary>
    public void Publish(IReadOnlyList<OutputFile> files)
    {
        RefuseForeign(files.Select(file => file.Name));
        Delete(_record.Outputs);
        Save(_record with { Outputs = [.. files.Select(file => file.Name)] });
        foreach (OutputFile file in files)
            Disk.WriteWhole(Path, file);
    }

    // The log goes first: left alone, it would be played into the next journal of this name.
    public void DeleteJournal() => Delete([JournalName, $"{JournalName}-wal"]);

    public void Dispose() => _lock.Dispose();

    // A folder that release 0.1.0 named is used again.
    private static string UsualPath(JobRecord record)
    {
        string Named(string id) => System.IO.Path.Combine(RunSettings.ResultsFolder, record.FolderName(id, IdDigits));
        string earlier = Named(record.IdAsWritten ?? record.Id);
        bool isInEarlier = earlier != Named(record.Id) && JobRecord.Read(earlier) is { } stored && record.Is(stored);
        return isInEarlier ? earlier : Named(record.Id);
    }

    private string PathOf(string name) => System.IO.Path.Combine(Path, name);

    private void TakeOver()
    {
        JobRecord? earlier = ReadEarlier();
        if (_overwrite)
        {
            Delete([.. earlier?.Outputs ?? [], ResultFiles.ResultName]);
            DeleteJournal();
        }
        else if (earlier is null || (earlier.Outputs.Count == 0 && !File.Exists(JournalPath)))
        {
            // A job that never got as far as a journal or a result has nothing to lose.
            RefuseForeign([ResultFiles.ResultName, "links.csv", JournalName]);
        }
        else if (_record.Is(earlier))
        {
            _record = _record with { Outputs = earlier.Outputs };
        }
        else
        {
            throw new InputException(
                Path,
                null,
                $"the folder holds another job ({earlier.CommandLine}), or one with other "
                    + $"inputs; {Disk.OverwriteAdvice}"
            );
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
        if (_overwrite)
            return;
        if (names.Except(_record.Outputs).Select(PathOf).FirstOrDefault(File.Exists) is { } foreign)
        {
            throw new InputException(
                foreign,
                null,
                $"this file is not from this job and would be replaced; {Disk.OverwriteAdvice}"
            );
        }
    }

    // Last first, so that result.json goes before the tables that it vouches for. Names never leave the folder.
    private void Delete(IEnumerable<string> names)
    {
        foreach (string name in names.Reverse())
            Disk.Writing(Path, () => File.Delete(PathOf(System.IO.Path.GetFileName(name))));
    }

    private void Save(JobRecord record)
    {
        Disk.WriteWhole(Path, record.ToFile());
        _record = record;
    }
}
