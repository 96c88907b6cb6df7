using System.IO.Compression;
using NetResilience.Formats.Sources;
using NetResilience.Formats.Storage;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats;

/// <summary>
/// The files of an AequilibraE project, in a folder or a zip archive. Disposing deletes what was unpacked.
/// </summary>
internal sealed class AequilibraEProject : IDisposable
{
    private const string DatabaseName = "project_database.sqlite";
    private const string MatrixFolder = "matrices";

    private readonly string _path;
    private readonly InputLog _log;
    private readonly ZipArchive? _archive;
    private readonly Lazy<ScratchFolder> _scratch = new();

    // In an archive, the folder of the database, with its closing slash.
    private readonly string _root = "";

    private AequilibraEProject(string path, ZipArchive? archive, InputLog log)
    {
        _path = path;
        _archive = archive;
        _log = log;
        if (archive is null)
            return;
        string[] databases =
        [
            .. archive
                .Entries.Where(entry => entry.Name == DatabaseName)
                .Select(entry => entry.FullName)
                .OrderBy(name => name.Length),
        ];
        if (databases is [string first, string second, ..] && first.Count('/') == second.Count('/'))
            throw new InputException(path, null, "the archive holds several projects; unpack it, and name one");
        _root = databases[0][..^DatabaseName.Length];
    }

    /// <summary>The names of its OMX files.</summary>
    public string[] Matrices
    {
        get
        {
            string folder = Path.Combine(_path, MatrixFolder);
            IEnumerable<string> names = _archive
                ?.Entries.Where(entry => entry.FullName == $"{_root}{MatrixFolder}/{entry.Name}")
                .Select(entry => entry.Name)
                ?? (Directory.Exists(folder) ? Folders.List(folder) : []).Select(file => Path.GetFileName(file));
            return [.. names.Where(name => FileFormats.Extension(name) == ".omx").Order(StringComparer.Ordinal)];
        }
    }

    public static bool IsIn(string folder) => File.Exists(Path.Combine(folder, DatabaseName));

    /// <summary>Null unless the folder is a project.</summary>
    public static AequilibraEProject? InFolder(string folder, InputLog log) =>
        IsIn(folder) ? new(folder, archive: null, log) : null;

    /// <summary>Null unless the file is a zip archive of a project.</summary>
    public static AequilibraEProject? InArchive(TableFile file, InputLog log)
    {
        bool isProject =
            file.Format == FileFormat.Zip
            && ZipFiles.Names(file.Stored).Any(name => Path.GetFileName(name) == DatabaseName);
        return isProject ? new(file.Path, ZipFiles.OpenChecked(file.Stored), log) : null;
    }

    public TableFile OpenDatabase() => Open(DatabaseName);

    public TableFile OpenMatrix(string name) => Open($"{MatrixFolder}/{name}");

    public void Dispose()
    {
        _archive?.Dispose();
        if (_scratch.IsValueCreated)
            _scratch.Value.Dispose();
    }

    // An entry's own name never becomes a path on the disk.
    private TableFile Open(string name)
    {
        if (_archive is null)
            return TableFile.Open(Path.Combine(_path, name), _log);
        if (_archive.GetEntry($"{_root}{name}-wal") is { Length: > 0 })
        {
            throw new InputException(
                _path,
                null,
                $"the latest changes to {name} are still in its -wal file; close the project, and pack it again"
            );
        }

        try
        {
            string unpacked = _scratch.Value.NewPath();
            using (Stream content = _archive.GetEntry(_root + name)!.Open())
            using (FileStream target = File.Create(unpacked))
                content.CopyTo(target);
            return TableFile.Open(StoredFile.OfPart($"{_path}/{_root}{name}", unpacked), _log);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                _path,
                null,
                $"cannot be unpacked into the folder for temporary files: {cause.Message}"
            );
        }
    }
}
