namespace NetResilience.Testing;

/// <summary>A folder that is deleted with the test.</summary>
public sealed class TempFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("netres-test-").FullName;

    public string this[string name] => Path.Combine(Root, name);

    /// <summary>Returns the file's path.</summary>
    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
