using System.CommandLine;
using System.Text.Json.Nodes;
using NetResilience.Formats;
using NetResilience.Networks;

namespace NetResilience.Benchmarks;

/// <summary>Whole runs of <c>netres check</c> on generated grids and matrices, for their time and memory.</summary>
internal sealed class FormatBenchmark : Command
{
    private const int Zones = 3000;

    public FormatBenchmark()
        : base(
            "formats",
            "Times reading 100,000 and a million links from CSV and a GeoPackage, and a 3,000-zone OMX matrix."
        ) => SetAction(_ => Measure.InScratchFolder(Run));

    private static int Run(string folder)
    {
        Console.WriteLine(Measure.Machine);
        foreach (int side in (int[])[159, 501])
        {
            WriteGrid(Path.Combine(folder, $"{side}.csv"), side);
            Measure.Process(Measure.Netres, folder, "convert", $"{side}.csv", "--to", "gpkg", "--out", $"{side}");
            Check(folder, "CSV", $"{side}.csv");
            Check(folder, "GeoPackage", $"{side}/network.gpkg");
        }

        WriteGrid(Path.Combine(folder, "zones.csv"), side: 55);
        WriteMatrix(folder);
        Check(folder, "OMX", "zones.csv", "--trips", "demand.omx");
        return 0;
    }

    private static void Check(string folder, string label, params string[] arguments)
    {
        (string Output, double Seconds, double PeakMegabytes)[] runs =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(_ => Measure.Process(Measure.Netres, folder, ["check", .. arguments, "--json"])),
        ];
        JsonNode summary = JsonNode.Parse(runs[0].Output)!;
        Console.WriteLine(
            $"{label}: {summary["links"]} links, {summary["pairs"] ?? 0} OD pairs, "
                + $"{runs.Select(run => run.Seconds).Median():0.00} s, {runs.Max(run => run.PeakMegabytes):0} MB"
        );
    }

    // Each direction is a row, with a line of three points.
    private static void WriteGrid(string path, int side)
    {
        using var writer = new StreamWriter(path);
        writer.WriteLine("link_id,from_node_id,to_node_id,length_km,lanes,capacity_per_lane,speed_kph,geometry");
        string Place(double row, double column) =>
            FormattableString.Invariant($"{-93.1 + 0.003 * column:F6} {41.1 + 0.002 * row:F6}");
        int id = 0;
        for (int node = 0; node < side * side; node++)
        {
            (int row, int column) = Math.DivRem(node, side);
            foreach ((int down, int across) in ((int, int)[])[(0, 1), (1, 0), (0, -1), (-1, 0)])
            {
                if ((uint)(row + down) >= side || (uint)(column + across) >= side)
                    continue;
                string line =
                    $"{Place(row, column)}, {Place(row + 0.5 * down, column + 0.5 * across)}, "
                    + $"{Place(row + down, column + across)}";
                writer.WriteLine(
                    $"{++id},{node + 1},{node + down * side + across + 1},0.25,2,1800,50,\"LINESTRING ({line})\""
                );
            }
        }
    }

    // Every cell has trips, with digits that hardly compress.
    private static void WriteMatrix(string folder)
    {
        Network network = new NetworkFiles(Path.Combine(folder, "zones.csv")).Read(new InputLog()).Network;
        var random = new SeededRandom(1);
        var demand = new Demand(
            Enumerable
                .Range(0, Zones * Zones)
                .Select(cell => new TripPair(cell / Zones, cell % Zones, random.NextDouble()))
        );
        using FileStream file = File.Create(Path.Combine(folder, "demand.omx"));
        NetworkWriter.Omx(network, demand).Write(file);
    }
}
