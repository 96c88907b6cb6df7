using System.Globalization;

namespace NetResilience.Testing;

/// <summary>Reads CSV without quotes, independently of the product's readers.</summary>
public static class PlainCsv
{
    public static List<Dictionary<string, string>> Read(string path)
    {
        string[][] lines = [.. File.ReadLines(path).Select(line => line.Split(','))];
        return
        [
            .. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary(cell => cell.First, cell => cell.Second)),
        ];
    }

    public static double Number(this Dictionary<string, string> row, string column) =>
        double.Parse(row[column], CultureInfo.InvariantCulture);
}
