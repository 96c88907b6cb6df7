namespace NetResilience.Formats.Storage;

/// <summary>A private folder for what a library can only read or write on a disk. Disposing deletes it.</summary>
internal sealed class ScratchFolder : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("netres-");

    public string NewPath() => Path.Combine(_folder.FullName, Path.GetRandomFileName());

    public void Dispose() => _folder.Delete(recursive: true);
}
