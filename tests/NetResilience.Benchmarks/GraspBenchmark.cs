using System.CommandLine;
using NetResilience.Analyses;
using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Benchmarks;

internal sealed class GraspBenchmark : Command
{
    private readonly Option<int> _grids = new("--grids") { Description = "Grids of each family.", DefaultValueFactory = _ => 4 };
    private readonly Option<int> _firstGrid = new("--first-grid") { Description = "The seed of the first.", DefaultValueFactory = _ => 1 };
    private readonly Option<int> _seeds = new("--seeds") { Description = "GRASP runs on each grid.", DefaultValueFactory = _ => 3 };

    public GraspBenchmark()
        : base("grasp", "How often default GRASP finds the proven optimum on the grid families of Starita and Scaparra (2020).")
    {
        Array.ForEach<Option>([_grids, _firstGrid, _seeds], Add);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        Console.WriteLine("| Family | R | Runs | Optimal | Greatest shortfall |\n|---|--:|--:|--:|--:|");
        var all = new List<double>();
        foreach ((string family, int closures) in from side in Enumerable.Range(4, 3) from level in (string[])["", "h"] from closures in Enumerable.Range(2, 2) select ($"grid-{side}{level}", closures))
        {
            var shortfalls = new List<double>();
            foreach (TrafficModel model in Enumerable.Range(parsed.GetValue(_firstGrid), parsed.GetValue(_grids)).Select(seed => BuiltInNetworks.Find(family, seed)!))
            {
                var context = new AnalysisContext(new ThreadWorkPool(Environment.ProcessorCount)) { Cancellation = cancellation };
                InterdictionResult exact = await InterdictionAnalysis.RunAsync(model, new InterdictionOptions(closures) { Method = InterdictionMethod.Exact, Keep = 1, CompareWithRankings = false }, context);
                double optimum = exact.Status == ResultStatus.Optimal ? exact.Best[0].Value : throw new InvalidOperationException($"The optimum of a {family} was not proven.");
                for (int seed = 1; seed <= parsed.GetValue(_seeds); seed++)
                    shortfalls.Add(1 - (await InterdictionAnalysis.RunAsync(model, new InterdictionOptions(closures) { Seed = seed }, context)).Best[0].Value / optimum);
            }

            Console.WriteLine($"| {family} | {closures} | {Summary(shortfalls)} |");
            all.AddRange(shortfalls);
        }

        Console.WriteLine($"| all | | {Summary(all)} |");
    }

    private static string Summary(List<double> shortfalls) => $"{shortfalls.Count} | {shortfalls.Count(shortfall => shortfall <= 1e-9)} | {shortfalls.Max():P1}";
}
