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

    private OutputFolder(string path, JobRecord record, bool overwrite) =>
        (Path, _record, _overwrite, _lock) = (path, record, overwrite, Disk.Hold(path));

    public string Path { get; }

    /// <exception cref="InputException">The folder is in use, cannot be written, or holds another job and <paramref name="overwrite"/> is false.</exception>
    public static OutputFolder Claim(string path, JobRecord record, bool overwrite) => Disk.Writing(path, () =>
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

    public string PathOf(string name) => System.IO.Path.Combine(Path, name);

    /// <summary>Replaces the job's earlier results with these files, in their order.</summary>
    public void Publish(IReadOnlyList<OutputFile> files)
    {
        RefuseForeign(files.Select(file => file.Name));
        Disk.Writing(Path, () => Delete(_record.Outputs));
        Save(_record with { Outputs = [.. files.Select(file => file.Name)] });
        foreach (OutputFile file in files)
            Disk.WriteWhole(Path, file);
    }

    // The log goes first: left alone, it would be played into the next journal of this name.
    public void DeleteJournal() => Disk.Writing(Path, () => Delete([JournalName, $"{JournalName}-wal"]));

    public void Dispose() => _lock.Dispose();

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
            _record =
                earlier.Id == _record.Id
                    ? _record with
                    {
                        Outputs = earlier.Outputs,
                    }
                    : throw new InputException(
                        Path,
                        null,
                        $"the folder holds another job ({earlier.CommandLine()}), or one with other inputs; choose another --out, or add --overwrite"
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
        if (
            !_overwrite
            && names.Except(_record.Outputs).FirstOrDefault(name => File.Exists(PathOf(name))) is { } foreign
        )
        {
            throw new InputException(
                PathOf(foreign),
                null,
                "this file is not from this job and would be replaced; choose another --out, or add --overwrite"
            );
        }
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
        Disk.WriteWhole(Path, OutputFile.OfText(JobRecord.FileName, writer => writer.Write(record.ToJson())));
        _record = record;
    }
}
