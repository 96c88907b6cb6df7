using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests;

/// <summary>Seeded closure problems, and their solution by brute force without the product's search code.</summary>
internal static class ClosureCases
{
    public static AnalysisContext Context() => new(new ThreadWorkPool(2));

    /// <summary>
    /// Every second one is an awkward network; the others are well connected, so that few closures cut trips off.
    /// </summary>
    public static TrafficModel Model(int seed, int maxNodes = 8)
    {
        if (seed % 2 == 0)
            return RandomNetworks.Awkward(seed, maxNodes);
        var random = new SeededRandom(seed, 7);
        TrafficModel grid = Networks.Generators.SquareGrid.Generate(3, seed);
        IEnumerable<Link> links = grid.Network.Links.Select(link =>
            link with
            {
                Delay = DelayFunction.Bpr(
                    link.Delay.FreeFlowTime,
                    0.1 + random.NextDouble(),
                    random.Pick<double>([0, 0.5, 1, 2, 4, 4])
                ),
                Toll = random.Next(5) == 0 ? 10 * random.NextDouble() : 0,
            }
        );
        return new TrafficModel(
            new Network(grid.Network.Nodes, links),
            grid.Demand.Scale(random.Pick<double>([0.02, 0.1, 0.4])),
            random.Next(2),
            0.3 * random.Next(2)
        );
    }

    /// <summary>Each option is on in about a third of the seeds.</summary>
    public static T Rules<T>(T rules, TrafficModel model, int seed)
        where T : ClosureRules
    {
        var random = new SeededRandom(seed, 8);
        bool Sometimes() => random.Next(3) == 0;
        bool hasBudget = Sometimes();
        bool hasOwnDamage = Sometimes();
        Candidate[] candidates =
        [
            .. Enumerable
                .Range(0, model.Network.Links.Length)
                .Where(_ => random.Next(5) > 0)
                .Select(link => new Candidate(
                    link,
                    hasBudget ? random.Next(4) : 1,
                    hasOwnDamage ? random.Pick<double?>([null, 0, 0.2, 0.7]) : null
                )),
        ];
        ClosureRules drawn = (ClosureRules)rules with
        {
            Candidates = hasBudget || hasOwnDamage ? candidates : null,
            Budget = hasBudget ? 4 : null,
            BothDirections = Sometimes(),
            CapacityKept = Sometimes() ? random.Pick<double>([0.05, 0.5]) : 0,
            UnservedCost = Sometimes() ? random.Pick<double>([6, 25, 200]) : null,
            Keep = random.Pick([1, 1, 3, 10]),
        };
        bool pricesCuts = drawn.UnservedCost is null && Sometimes();
        return (T)(drawn with { CutOffCost = pricesCuts ? random.Pick<double>([0, 4, 300]) : null });
    }

    /// <summary>
    /// Cold solves of every allowed closure that cuts no trip off. It takes no account of both directions.
    /// </summary>
    public static List<(int[] Links, double Value)> Solved(TrafficModel model, ClosureRules rules)
    {
        var solver = new EquilibriumSolver(model, new TravelBehaviour { UnservedCost = rules.UnservedCost });
        Candidate[] candidates =
        [
            .. rules.Candidates ?? Enumerable.Range(0, model.Network.Links.Length).Select(link => new Candidate(link)),
        ];
        double stranded = solver.CutOffDemand(model.Network.Capacities());
        var solved = new List<(int[], double)>();
        foreach (
            Candidate[] set in Subsets(candidates, rules.Closures)
                .Where(set => !(set.Sum(candidate => candidate.Cost) > rules.Budget))
        )
        {
            double[] capacities = model.Network.Capacities();
            foreach (Candidate candidate in set)
                capacities[candidate.Link] *= candidate.CapacityKept ?? rules.CapacityKept;
            SolveSummary summary = solver.Solve(capacities, new StoppingRule(1e-12));
            if ((rules.UnservedCost ?? rules.CutOffCost) is not null || summary.CutOffDemand == stranded)
            {
                solved.Add(
                    (
                        [.. set.Select(candidate => candidate.Link)],
                        summary.TotalTravelTime + (rules.UnservedCost ?? rules.CutOffCost ?? 0) * summary.UnservedDemand
                    )
                );
            }
        }

        return solved;
    }

    public static IEnumerable<T[]> Subsets<T>(T[] items, int most) =>
        (
            most == 0
                ? []
                : items.SelectMany(
                    (item, i) => Subsets(items[(i + 1)..], most - 1).Select(rest => (T[])[item, .. rest])
                )
        ).Prepend([]);
}

/// <summary>Fires a time limit at a set task, so that a test of it depends on no clock.</summary>
internal sealed class ExpiringPool(int tasks, string? kind = null) : IWorkPool, IDisposable
{
    private readonly ThreadWorkPool _inner = new(2);
    private readonly CancellationTokenSource _limit = new();
    private int _seen;

    public int Window => 1;

    public AnalysisContext Context => new(this) { TimeLimit = _limit.Token };

    public Task<byte[]> RunAsync(WorkItem item, CancellationToken cancellation)
    {
        if ((kind is null || item.Kind == kind) && ++_seen >= tasks)
            _limit.Cancel();
        return _inner.RunAsync(item, cancellation);
    }

    public void Dispose() => _limit.Dispose();
}
