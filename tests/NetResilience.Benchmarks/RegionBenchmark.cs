using System.CommandLine;
using System.Reflection;
using System.Runtime.Loader;
using NetResilience.Assignment;
using NetResilience.Formats;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;

namespace NetResilience.Benchmarks;

/// <summary>Closures, scenarios and memory on large networks, beside an earlier build.</summary>
internal sealed class RegionBenchmark : Command
{
    private static readonly (string Name, double Gap, int Closures)[] Networks =
    [
        ("Chicago-Sketch", 1e-8, 100),
        ("Berlin-Center", 1e-8, 60),
        ("Austin_sdb", 1e-6, 20),
        ("Birmingham", 1e-6, 20),
        ("Philadelphia", 1e-6, 8),
    ];

    private readonly Argument<DirectoryInfo> _data = new("TNTP")
    {
        Description = "A folder with a folder for each public network.",
    };
    private readonly Argument<FileInfo> _earlier = new("NETRES") { Description = "The earlier build's executable." };

    public RegionBenchmark()
        : base("region", "Times closures and scenarios, and measures a thread's memory, beside an earlier build.")
    {
        Add(_data);
        Add(_earlier);
        SetAction(Run);
    }

    /// <summary>
    /// Gives the seconds of a cold solve, and a function that times the next closure of a seeded sequence. It is also
    /// run on the earlier build's libraries, so it uses only what release 0.1.0 has.
    /// </summary>
    internal static (double Cold, Func<double> NextClosure) Prepare(string folder, double gap)
    {
        TrafficModel model = TntpFiles.Locate(folder).ReadModel(new InputLog());
        var rule = new StoppingRule(gap);
        var solver = new EquilibriumSolver(model);
        SolveSummary undamaged = default;
        double cold = Measure.Seconds(() => undamaged = solver.Solve(model.Network.Capacities(), rule));
        WarmStart start = solver.SaveWarmStart();
        double[] flows = solver.Flows.ToArray();
        var random = new SeededRandom(1);
        double NextClosure()
        {
            while (true)
            {
                double[] capacities = model.Network.Capacities();
                int link = random.Next(flows.Length);
                capacities[link] = 0;
                if (flows[link] > 1e-3 && solver.CutOffDemand(capacities) == undamaged.CutOffDemand)
                    return Measure.Seconds(() => solver.Solve(capacities, rule, start));
            }
        }

        return (cold, NextClosure);
    }

    private static void CompareClosures(string data, string earlierFolder)
    {
        Assembly copy = new EarlierLibraries(earlierFolder).LoadFromAssemblyPath(
            typeof(RegionBenchmark).Assembly.Location
        );
        var prepareEarlier = copy.GetType(typeof(RegionBenchmark).FullName!)!
            .GetMethod(nameof(Prepare), BindingFlags.Static | BindingFlags.NonPublic)!
            .CreateDelegate<Func<string, double, (double, Func<double>)>>();

        // Compiles both builds.
        prepareEarlier(Path.Combine(data, "Chicago-Sketch"), 1e-12).Item2();
        Prepare(Path.Combine(data, "Chicago-Sketch"), 1e-12).NextClosure();

        Console.WriteLine(
            "| Network | Cold, earlier | Cold, now | Closure, earlier | Closure, now | Speed-up "
                + "|\n|---|--:|--:|--:|--:|--:|"
        );
        double product = 1;
        foreach ((string name, double gap, int closures) in Networks)
        {
            (double coldBefore, Func<double> before) = prepareEarlier(Path.Combine(data, name), gap);
            (double cold, Func<double> now) = Prepare(Path.Combine(data, name), gap);
            (double Before, double Now)[] times = [.. Enumerable.Range(0, closures + 1).Select(_ => (before(), now()))];
            double meanBefore = times.Skip(1).Average(time => time.Before);
            double mean = times.Skip(1).Average(time => time.Now);
            Console.WriteLine(
                $"| {name} | {coldBefore:G3} | {cold:G3} | {meanBefore:G3} | {mean:G3} | {meanBefore / mean:0.00} |"
            );
            product *= meanBefore / mean;
        }

        Console.WriteLine($"geometric mean: {Math.Pow(product, 1.0 / Networks.Length):0.00}");
    }

    private static string CompareRuns(string data, string earlier, string folder)
    {
        string chicago = Path.Combine(data, "Chicago-Sketch");
        Measure.Process(
            earlier,
            folder,
            "scenarios",
            chicago,
            "--sample",
            "1000",
            "--failure-probability",
            "0.002",
            "--capacity-kept",
            "0.3",
            "--out",
            "sample.csv"
        );
        File.WriteAllLines(
            Path.Combine(folder, "links.csv"),
            ["link_id", .. Enumerable.Range(0, 30).Select(row => $"{5000 + 1000 * row}")]
        );
        double Evaluating(string netres) =>
            Measure
                .Process(
                    netres,
                    folder,
                    "evaluate",
                    chicago,
                    "--scenarios",
                    "sample.csv",
                    "--out",
                    "out",
                    "--overwrite"
                )
                .Seconds;
        double Peak(string netres, int threads) =>
            Measure
                .Process(
                    netres,
                    folder,
                    [
                        "rank",
                        Path.Combine(data, "Philadelphia"),
                        "--candidates",
                        "links.csv",
                        "--metric",
                        "nri",
                        "--gap",
                        "1e-6",
                        "--threads",
                        $"{threads}",
                        "--out",
                        "out",
                        "--overwrite",
                    ]
                )
                .PeakMegabytes;
        double PerThread(string netres) => (Peak(netres, 8) - Peak(netres, 2)) / 6;

        return $"evaluate, 1,000 scenarios: {Evaluating(earlier):G3} s earlier, {Evaluating(Measure.Netres):G3} s now\n"
            + $"a further thread on Philadelphia: {PerThread(earlier):F0} MB earlier, "
            + $"{PerThread(Measure.Netres):F0} MB now";
    }

    private void Run(ParseResult parsed)
    {
        string data = parsed.GetRequiredValue(_data).FullName;
        FileInfo earlier = parsed.GetRequiredValue(_earlier);
        Console.WriteLine(Measure.Machine);
        CompareClosures(data, earlier.DirectoryName!);
        Console.WriteLine(Measure.InScratchFolder(folder => CompareRuns(data, earlier.FullName, folder)));
    }

    private sealed class EarlierLibraries(string folder) : AssemblyLoadContext
    {
        protected override Assembly? Load(AssemblyName assemblyName) =>
            assemblyName.Name!.StartsWith("NetResilience.", StringComparison.Ordinal)
                ? LoadFromAssemblyPath(Path.Combine(folder, $"{assemblyName.Name}.dll"))
                : null;
    }
}
