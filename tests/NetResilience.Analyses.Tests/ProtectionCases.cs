using NetResilience.Analyses.Protection;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests;

/// <summary>Small seeded protection problems, and their objective by plain equilibria.</summary>
internal static class ProtectionCases
{
    public const double UnservedCost = 300;

    public static AnalysisContext Context(int threads = 2) => new(new ThreadWorkPool(threads));

    /// <summary>
    /// A two-way ladder of six nodes with trips between its corners, and three scenarios over four of its links.
    /// </summary>
    public static (TrafficModel Model, ProtectionOptions Options) Ladder(int seed, bool isLinear)
    {
        var random = new SeededRandom(seed);
        double Draw(double low, double high) => low + (high - low) * random.NextDouble();
        (int From, int To)[] roads = [(0, 1), (0, 3), (1, 2), (4, 5), (1, 4), (2, 5), (3, 4)];
        IEnumerable<Link> links = roads
            .Concat(roads.Select(road => (From: road.To, To: road.From)))
            .Select(
                (ends, i) =>
                    new Link(
                        $"{i + 1}",
                        ends.From,
                        ends.To,
                        8,
                        isLinear
                            ? DelayFunction.Linear(Draw(2, 10), Draw(2, 10), 8)
                            : DelayFunction.Bpr(Draw(4, 8), Draw(0.5, 2))
                    )
            );
        var model = new TrafficModel(
            new Network(Enumerable.Range(1, 6).Select(node => new Node($"{node}")), links),
            new Demand([new(0, 5, 7), new(3, 2, 3)])
        );
        Scenario Disaster(string name, double probability, params int[] damaged) =>
            new(
                name,
                probability,
                [.. damaged.Select(link => new LinkDamage(link, random.Next(3) == 0 ? 0 : Draw(0.5, 3)))]
            );
        return (
            model,
            new ProtectionOptions(
                [
                    Disaster("a", 0.4, 0, 3),
                    Disaster("b", 0.25, 0, 1, 2),
                    Disaster("c", 0.15, 2, 3),
                    Disaster("calm", 0.2),
                ],
                Draw(0.8, 2.4)
            )
            {
                Costs = new Dictionary<int, double> { [0] = Draw(0.5, 1.5), [3] = Draw(0.5, 1.5) },
            }
        );
    }

    public static double[] Shares(this ProtectionResult result) => [.. result.Plan.Select(link => link.Protection)];

    public static double Cost(ProtectionOptions options, double[] plan) =>
        plan.Select((share, link) => share * options.Costs!.GetValueOrDefault(link, 1)).Sum();

    /// <summary>Of the congestion model, for a plan of the first links.</summary>
    public static double Objective(TrafficModel model, ProtectionOptions options, double[] plan)
    {
        var solver = new EquilibriumSolver(model, new TravelBehaviour { UnservedCost = UnservedCost });
        double[] costs =
        [
            .. options.Scenarios.Select(scenario =>
            {
                double[] capacities = model.Network.Capacities();
                foreach ((int link, double left) in scenario.Damage)
                    capacities[link] -= (capacities[link] - left) * (1 - plan[link]);
                SolveSummary summary = solver.Solve(capacities, new StoppingRule());
                return options.TimeValue * (summary.TotalTravelTime + UnservedCost * summary.UnservedDemand);
            }),
        ];
        double Mean(Func<double, double> of) =>
            costs.Select((cost, i) => options.Scenarios[i].Probability * of(cost)).Sum();
        double cvar = costs.Min(threshold =>
            threshold + Mean(cost => Math.Max(cost - threshold, 0)) / (1 - options.CvarLevel)
        );
        return Cost(options, plan) + (1 - options.CvarWeight) * Mean(cost => cost) + options.CvarWeight * cvar;
    }

    /// <summary>All scenarios together: differential evolution, which needs no gradient and no convexity.</summary>
    public static double DirectSolve(TrafficModel model, ProtectionOptions options)
    {
        double[] Affordable(double[] plan) =>
            Math.Min(1, options.Budget / Cost(options, plan)) is var factor
                ? Array.ConvertAll(plan, share => share * factor)
                : [];
        var random = new SeededRandom(1);
        (double[] Plan, double Value) Scored(double[] plan) => (plan, Objective(model, options, Affordable(plan)));
        (double[] Plan, double Value)[] pool =
        [
            .. Enumerable
                .Range(0, 24)
                .Select(_ => Scored([.. Enumerable.Range(0, 4).Select(_ => random.NextDouble())])),
        ];
        for (int trial = 0; trial < 3000; trial++)
        {
            (double[] a, double[] b, double[] c) = (
                random.Pick(pool).Plan,
                random.Pick(pool).Plan,
                random.Pick(pool).Plan
            );
            (double[] Plan, double Value) child = Scored([
                .. a.Select((share, i) => Math.Clamp(share + 0.7 * (b[i] - c[i]), 0, 1)),
            ]);
            if (child.Value < pool[trial % pool.Length].Value)
                pool[trial % pool.Length] = child;
        }

        return pool.Min(member => member.Value);
    }
}
