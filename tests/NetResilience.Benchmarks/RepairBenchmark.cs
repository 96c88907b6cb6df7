using System.CommandLine;
using System.Text.Json.Nodes;
using NetResilience.Assignment;
using NetResilience.Formats;
using NetResilience.Formats.Tables;
using NetResilience.Networks;

namespace NetResilience.Benchmarks;

/// <summary><c>netres restore</c> on a large network, beside repairing by benefit over cost.</summary>
internal sealed class RepairBenchmark : Command
{
    private const double BudgetPerLink = 1.2;

    private readonly Argument<DirectoryInfo> _network = new("NET") { Description = "A network's folder." };
    private readonly Option<DirectoryInfo?> _case = new("--case")
    {
        Description = "A folder with damage-N.csv and repairs-N.csv. Default: links drawn with a fixed seed.",
    };
    private readonly Option<int> _links = new("--links")
    {
        Description = "N, the links destroyed.",
        DefaultValueFactory = _ => 50,
    };

    public RepairBenchmark()
        : base("repairs", "Times the choice and order of repairs by one crew, and compares them with the usual rule.")
    {
        Add(_network);
        Add(_case);
        Add(_links);
        SetAction(Run);
    }

    // Used roads, each with one full repair whose cost and duration are from 1 to 9.
    private static void DrawCase(Network network, Equilibrium undamaged, int count, string damage, string repairs)
    {
        var random = new SeededRandom(1);
        Link[] links =
        [
            .. network
                .Links.Where((link, index) => undamaged.Flows[index] > 0 && link.Delay.FreeFlowTime > 0)
                .OrderBy(_ => random.NextDouble())
                .Take(count),
        ];
        string Repair(Link link) => $"{link.Id},full,{1 + random.Next(9)},{link.Capacity},{1 + random.Next(9)}";
        File.WriteAllLines(damage, ["link_id,capacity_kept", .. links.Select(link => $"{link.Id},0")]);
        File.WriteAllLines(repairs, ["link_id,option,cost,capacity_added,duration", .. links.Select(Repair)]);
    }

    // The loss of surplus at an elasticity of -1, from the kernel alone.
    private static Func<IEnumerable<RepairOption>, double> Losses(
        TrafficModel model,
        Equilibrium undamaged,
        double[] damaged
    )
    {
        var behaviour = new TravelBehaviour { ElasticDemand = new ElasticDemand(-1, undamaged.PairCosts) };
        var rule = new StoppingRule(1e-8);
        var first = new EquilibriumSolver(model, behaviour);
        first.Solve(damaged, rule);
        WarmStart start = first.SaveWarmStart();
        return repairs =>
        {
            double[] capacities = [.. damaged];
            foreach (RepairOption repair in repairs)
                capacities[repair.Link] += repair.CapacityAdded;
            var solver = new EquilibriumSolver(model, behaviour);
            solver.Solve(capacities, rule, start);
            static double Lost(double before, double after) =>
                after <= before ? after - before : before * (1 - Math.Exp(1 - after / before));
            return model
                .Demand.Pairs.Select(
                    (pair, index) => pair.Volume * Lost(undamaged.PairCosts[index], solver.PairCosts[index])
                )
                .Sum();
        };
    }

    private static (double Final, double Accumulated) Follow(
        RepairOption[] order,
        double horizon,
        Func<IEnumerable<RepairOption>, double> lossOf
    )
    {
        double[] losses =
        [
            .. Enumerable.Range(0, order.Length + 1).AsParallel().AsOrdered().Select(done => lossOf(order[..done])),
        ];
        double during = order.Select((repair, done) => losses[done] * repair.Duration!.Value).Sum();
        return (losses[^1], during + losses[^1] * (horizon - order.Sum(repair => repair.Duration!.Value)));
    }

    private static string Compare(
        TrafficModel model,
        Equilibrium undamaged,
        string damage,
        string repairs,
        double budget,
        JsonNode result
    )
    {
        var log = new InputLog();
        IReadOnlyList<RepairOption> options = RepairTable.Read(repairs, model.Network, log);
        double[] damaged = LinkDamage.Apply(model.Network, DamageTable.Read(damage, model.Network, log));
        Func<IEnumerable<RepairOption>, double> lossOf = Losses(model, undamaged, damaged);
        double unrepaired = lossOf([]);
        Dictionary<RepairOption, double> benefits = options
            .AsParallel()
            .ToDictionary(repair => repair, repair => unrepaired - lossOf([repair]));
        List<RepairOption> chosen = [];
        foreach (RepairOption repair in options.OrderByDescending(repair => benefits[repair] / repair.Cost))
        {
            if (benefits[repair] > 0 && chosen.Sum(taken => taken.Cost) + repair.Cost <= budget)
                chosen.Add(repair);
        }

        RepairOption[] usual = [.. chosen.OrderByDescending(repair => benefits[repair] / repair.Duration)];
        RepairOption[] ours =
        [
            .. result["order"]!["repairs"]!
                .AsArray()
                .Select(row =>
                    options.Single(repair => model.Network.Links[repair.Link].Id == (string)row!["link_id"]!)
                ),
        ];
        double horizon = Math.Max(
            usual.Sum(repair => repair.Duration!.Value),
            ours.Sum(repair => repair.Duration!.Value)
        );
        string Row(string name, RepairOption[] order)
        {
            (double final, double accumulated) = Follow(order, horizon, lossOf);
            return $"| {name} | {order.Length} | {final:N0} | {accumulated:N0} |\n";
        }

        return $"No repair loses {unrepaired:N0}, and the front's recommended plan "
            + $"{(double)result["recommended"]!["consumer_surplus_loss"]!:N0}.\n\n"
            + $"| Plan and order | Repairs | Loss left | Accumulated to time {horizon} |\n|---|--:|--:|--:|\n"
            + Row("Ours", ours)
            + Row(
                "Our plan, by benefit over duration",
                [.. ours.OrderByDescending(repair => benefits[repair] / repair.Duration)]
            )
            + Row("By benefit over cost, then over duration", usual);
    }

    private string RunIn(string scratch, ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(_network).FullName;
        int count = parsed.GetValue(_links);
        TrafficModel model = new NetworkFiles(path).ReadModel(new InputLog());
        var undamaged = Equilibrium.Solve(model);
        string folder = parsed.GetValue(_case)?.FullName ?? scratch;
        string damage = Path.Combine(folder, $"damage-{count}.csv");
        string repairs = Path.Combine(folder, $"repairs-{count}.csv");
        if (folder == scratch)
            DrawCase(model.Network, undamaged, count, damage, repairs);

        double budget = Math.Round(BudgetPerLink * count);
        string[] options = ["--budget", $"{budget}", "--crews", "1", "--least-loss", "--threads", "2", "--json"];
        (string output, double seconds, double megabytes) = Measure.Process(
            Measure.Netres,
            scratch,
            ["restore", path, "--damage", damage, "--repairs", repairs, .. options]
        );
        JsonNode result = JsonNode.Parse(output)!;
        Console.WriteLine(
            $"{count} links, budget {budget}: {result["status"]} in {seconds:F0} s and {megabytes:F0} MB"
        );
        return Compare(model, undamaged, damage, repairs, budget, result);
    }

    private void Run(ParseResult parsed)
    {
        Console.WriteLine(Measure.Machine);
        Console.WriteLine(Measure.InScratchFolder(scratch => RunIn(scratch, parsed)));
    }
}
