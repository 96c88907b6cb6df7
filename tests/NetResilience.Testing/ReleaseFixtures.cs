using System.Text.Json;

namespace NetResilience.Testing;

/// <summary>The folders that a release wrote, under <c>tests/fixtures</c>.</summary>
public static class ReleaseFixtures
{
    public static string PathOf(string release) =>
        Path.Combine(SharedData.RepositoryRoot, "tests", "fixtures", release);

    /// <summary>Copies the release's inputs, and one of its folders under the same name.</summary>
    /// <param name="asIfWrittenThere">False to leave the stored paths, which exist on no machine.</param>
    public static string Copy(string release, string name, TempFolder target, bool asIfWrittenThere = true)
    {
        string source = PathOf(release);
        IEnumerable<string> files = Directory.EnumerateFiles(
            Path.Combine(source, name),
            "*",
            SearchOption.AllDirectories
        );
        foreach (string file in files.Concat(Directory.EnumerateFiles(Path.Combine(source, "inputs"))))
        {
            string copy = target[Path.GetRelativePath(source, file)];
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
            if (asIfWrittenThere && Path.GetFileName(file) == "job.json")
            {
                string root = JsonEncodedText.Encode(target.Root).Value;
                File.WriteAllText(copy, File.ReadAllText(file).Replace("\"/fixtures/", $"\"{root}/"));
            }
        }

        return target[name];
    }
}
