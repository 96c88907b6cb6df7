using System.CommandLine;
using System.Diagnostics;
using NetResilience.Analyses;
using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Work;
using NetResilience.Formats;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;

namespace NetResilience.Benchmarks;

internal sealed class InterdictionBenchmark : Command
{
    private readonly Argument<DirectoryInfo> _data = new("TNTP")
    {
        Description = "A folder with a folder for each public network.",
    };
    private readonly Option<string> _cases = new("--cases")
    {
        Description = "NETWORK:R:METHOD, with commas. A network is Sioux, Sioux-h, a folder or a built-in name.",
        DefaultValueFactory = _ =>
            "Sioux-h:3:enumerate,Sioux-h:3:exact,Sioux-h:4:exact,Berlin-Tiergarten:2:exact,Berlin-Tiergarten:4:grasp",
    };
    private readonly Option<double?> _unservedCost = new("--unserved-cost");
    private readonly Option<int> _threads = new("--threads") { DefaultValueFactory = _ => 2 };
    private readonly Option<double> _timeLimit = new("--time-limit")
    {
        Description = "Seconds for each case.",
        DefaultValueFactory = _ => 180,
    };

    public InterdictionBenchmark()
        : base("interdiction", "Search times on the networks of Starita and Scaparra (2020).")
    {
        Add(_data);
        Array.ForEach<Option>([_cases, _unservedCost, _threads, _timeLimit], Add);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        int threads = parsed.GetValue(_threads);
        foreach (InterdictionMethod method in Enum.GetValues<InterdictionMethod>())
        {
            await InterdictionAnalysis.RunAsync(
                BuiltInNetworks.Find("grid-3h")!,
                new InterdictionOptions(2) { Method = method },
                new AnalysisContext(new ThreadWorkPool(threads))
            );
        }

        Console.WriteLine($"{Measure.Machine}; {threads} threads\n");
        Console.WriteLine(
            "| Network | R | Method | Seconds | Sets solved | Status | Worst | Links | Settled | Upper bound "
                + "|\n|---|--:|---|--:|--:|---|--:|---|--:|--:|"
        );
        foreach (string[] parts in parsed.GetRequiredValue(_cases).Split(',').Select(text => text.Split(':')))
        {
            TrafficModel model = Load(parsed.GetRequiredValue(_data), parts[0]);
            var options = new InterdictionOptions(int.Parse(parts[1], null))
            {
                Method = Enum.Parse<InterdictionMethod>(parts[2], ignoreCase: true),
                UnservedCost = parsed.GetValue(_unservedCost),
            };
            using var timeLimit = new CancellationTokenSource(TimeSpan.FromSeconds(parsed.GetValue(_timeLimit)));
            long began = Stopwatch.GetTimestamp();
            InterdictionResult result = await InterdictionAnalysis.RunAsync(
                model,
                options,
                new AnalysisContext(new ThreadWorkPool(threads))
                {
                    TimeLimit = timeLimit.Token,
                    Cancellation = cancellation,
                }
            );
            string links = string.Join(' ', result.Best[0].Closure.Links.Select(link => model.Network.Links[link].Id));
            Console.WriteLine(
                $"| {string.Join(" | ", parts)} | {Stopwatch.GetElapsedTime(began).TotalSeconds:G3} | "
                    + $"{result.SetsSolved} | {result.Status} | {result.Best[0].Value:G9} | {links} | "
                    + $"{result.ShareSettled:P1} | {result.UpperBound:G4} |"
            );
        }
    }

    private static TrafficModel Load(DirectoryInfo data, string name)
    {
        (string folder, double scale) = name switch
        {
            "Sioux" => ("SiouxFalls", 0.4782969),
            "Sioux-h" => ("SiouxFalls", 0.81),
            _ => (name, 1),
        };
        TrafficModel model = BuiltInNetworks.Find(name)
            ?? TntpFiles.Locate(Path.Combine(data.FullName, folder)).ReadModel(new InputLog());
        return model.With(model.Demand.Scale(scale));
    }
}
