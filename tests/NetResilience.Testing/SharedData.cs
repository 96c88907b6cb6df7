using NetResilience.Formats;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;
using Xunit;

namespace NetResilience.Testing;

/// <summary>The public networks and reference values, which lie beside the repository and may be absent.</summary>
public static class SharedData
{
    public static string RepositoryRoot { get; } = FindRoot();

    /// <summary>A path under <c>../shared</c>. Skips the test if it is not there.</summary>
    public static string PathOf(params string[] parts)
    {
        string path = Path.GetFullPath(Path.Combine([RepositoryRoot, "..", "shared", .. parts]));
        Skip.IfNot(Path.Exists(path), $"Needs ../shared/{string.Join('/', parts)}, which may not be redistributed.");
        return path;
    }

    public static string Tntp(string name) => PathOf("data", "tntp", name);

    public static TrafficModel Model(string name, double demandScale = 1)
    {
        TrafficModel model = TntpFiles.Locate(Tntp(name)).ReadModel(new InputLog());
        return model.With(model.Demand.Scale(demandScale));
    }

    /// <summary>The rows of a reference table, by column name.</summary>
    public static List<Dictionary<string, string>> Reference(string file) => PlainCsv.Read(PathOf("reference", file));

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "NetResilience.sln")))
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run from inside the repository.");
        return folder.FullName;
    }
}
