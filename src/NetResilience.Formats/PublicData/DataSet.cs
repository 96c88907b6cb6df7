using System.Globalization;

namespace NetResilience.Formats.PublicData;

/// <param name="Sha256">In hex.</param>
public sealed record DataFile(string Name, int Bytes, string Sha256);

/// <summary>A network of Transportation Networks for Research, as it was at one commit.</summary>
/// <param name="Folder">Its folder in that repository.</param>
public sealed record DataSet(string Name, string Folder, IReadOnlyList<DataFile> Files)
{
    public const string Commit = "d1639b4ef218c17928ba573e806ddf8ba5e7ae6d";

    public const string Terms =
        "Terms of use: academic research only, and a publication must credit the source: "
        + "Transportation Networks for Research Core Team, https://github.com/bstabler/TransportationNetworks.";

    public static IReadOnlyList<DataSet> All { get; } = ReadCatalog();

    public static DataSet? Find(string name) =>
        All.FirstOrDefault(set => set.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static DataSet[] ReadCatalog()
    {
        using var reader = new StreamReader(typeof(DataSet).Assembly.GetManifestResourceStream("catalog.tsv")!);
        string[] lines = reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        IEnumerable<string[]> rows = lines.Skip(1).Select(line => line.Split('\t'));
        return [.. rows.GroupBy(row => row[0]).Select(ReadSet)];
    }

    // A row has the set's name and folder, and then a file's name, size and checksum.
    private static DataSet ReadSet(IGrouping<string, string[]> rows) =>
        new(rows.Key, rows.First()[1], [.. rows.Select(ReadFile)]);

    private static DataFile ReadFile(string[] row) =>
        new(row[2], int.Parse(row[3], CultureInfo.InvariantCulture), row[4]);
}
