using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Interdiction.Exact;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests;

/// <summary>The search by clusters and its bounds, against enumeration and cold solves.</summary>
public class ClusterSearchTests
{
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task It_finds_every_closure_above_a_floor_and_the_largest_cut_sets()
    {
        long solved = 0;
        long enumerated = 0;
        for (int seed = 0; seed < 240; seed++)
        {
            TrafficModel model = seed % 3 == 0 ? ClosureCases.Model(seed / 3) : Ring(seed);
            int links = model.Network.Links.Length;
            int size = Math.Min(1 + seed / 3 % 4, links > 36 ? 3 : 4);
            InterdictionOptions options = ClosureCases.Rules(
                new InterdictionOptions(size) { Method = InterdictionMethod.Enumerate, CompareWithRankings = false },
                model,
                seed
            ) with
            {
                Keep = 30,
            };
            InterdictionResult all = await InterdictionAnalysis.RunAsync(model, options, ClosureCases.Context());
            ClosureProblem problem = await ClosureProblem.OpenAsync(model, options, ClosureCases.Context());
            if (problem.Size == 0)
                continue;

            var random = new SeededRandom(seed, 3);
            double floor = all.Best[random.Next(all.Best.Length) / (1 + seed % 4)].Value;
            double leastCutOff = all.CutSets.IsEmpty
                ? 0
                : all.CutSets[random.Next(all.CutSets.Length) / 3].CutOffDemand;
            if (seed % 5 == 4)
                leastCutOff = double.PositiveInfinity;
            var found = Incumbents.Empty(options.Keep);
            found.Add(problem.NothingClosed);
            ProofProgress proof = await new ClusterBranchAndBound(
                problem,
                Closure.None,
                found,
                new Floors(floor, leastCutOff)
            ).RunAsync();

            Assert.True(proof.IsFinished);
            bool Counts(ClosureOutcome outcome) => outcome.Value >= floor;
            Assert.True(
                all.Best.Where(Counts).SequenceEqual(found.Worst.Where(Counts).Select(problem.Targets.Expand)),
                $"seed {seed}"
            );
            bool IsLarge(CutSet cut) => cut.CutOffDemand >= leastCutOff && options.UnservedCost is null;
            Assert.True(
                all.CutSets.Where(IsLarge)
                    .Select(cut => cut.Closure)
                    .SequenceEqual(found.CutSets.Where(IsLarge).Select(cut => problem.Targets.Expand(cut.Closure))),
                $"cut sets, seed {seed}"
            );
            solved += found.SetsSolved;
            enumerated += all.SetsSolved;
        }

        Assert.True(solved < enumerated / 4, $"{solved} of {enumerated}");
    }

    [Fact]
    public async Task It_spares_protected_targets()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            TrafficModel model = Ring(seed);
            var options = new InterdictionOptions(2 + seed % 2)
            {
                Method = InterdictionMethod.Enumerate,
                CompareWithRankings = false,
                Keep = 3,
            };
            var random = new SeededRandom(seed, 5);
            int[] links = [.. Enumerable.Range(0, model.Network.Links.Length).OrderBy(_ => random.NextDouble())];
            InterdictionOptions rest = options with
            {
                Candidates = [.. links[3..].Select(link => new Candidate(link))],
            };
            InterdictionResult all = await InterdictionAnalysis.RunAsync(model, rest, ClosureCases.Context());
            ClosureProblem problem = await ClosureProblem.OpenAsync(model, options, ClosureCases.Context());
            var found = Incumbents.Empty(options.Keep);
            found.Add(problem.NothingClosed);

            await new ClusterBranchAndBound(
                problem,
                new Closure([.. links[..3].Order()]),
                found,
                new Floors(all.Best[^1].Value, 0)
            ).RunAsync();

            Assert.Equal(all.Best, found.Worst);
            Assert.Equal(all.CutSets.Select(cut => cut.Closure), found.CutSets.Select(cut => cut.Closure));
        }
    }

    [SkippableFact]
    [Trait("Tier", "Slow")]
    public async Task On_Anaheim_it_agrees_with_branching_on_links_and_with_itself_on_any_threads()
    {
        TrafficModel model = SharedData.Model("Anaheim");
        var options = new InterdictionOptions(2)
        {
            Method = InterdictionMethod.Exact,
            Keep = 3,
            Starts = 3,
            CompareWithRankings = false,
            Candidates = [.. Enumerable.Range(100, 420).Select(link => new Candidate(link))],
        };
        InterdictionResult one = await InterdictionAnalysis.RunAsync(
            model,
            options,
            new AnalysisContext(new ThreadWorkPool(1))
        );
        InterdictionResult three = await InterdictionAnalysis.RunAsync(
            model,
            options,
            new AnalysisContext(new ThreadWorkPool(3))
        );
        ClosureProblem problem = await ClosureProblem.OpenAsync(model, options, ClosureCases.Context());
        var byLinks = Incumbents.Empty(options.Keep);
        await new ClosureBranchAndBound(problem, problem.Targets.All, byLinks, floor: one.Best[^1].Value).RunAsync();

        Assert.True(ClusterBranchAndBound.Suits(problem));
        Assert.Equal((ResultStatus.Optimal, one.SetsSolved), (three.Status, three.SetsSolved));
        Assert.Equal(byLinks.Worst, one.Best);
        Assert.Equal(byLinks.Worst, three.Best);
        Assert.Equal(byLinks.CutSets.Select(cut => cut.Closure), one.CutSets.Select(cut => cut.Closure));
    }

    [Fact]
    public void Wide_detours_and_bypasses_bound_the_objective_of_their_closure()
    {
        int wideOnly = 0;
        for (int seed = 0; seed < 600; seed++)
        {
            TrafficModel model = seed % 2 == 0 ? RandomNetworks.Awkward(seed, maxNodes: 14) : Ring(seed);
            var space = SearchSpace.Of(ClosureCases.Rules(new InterdictionOptions(4), model, seed));
            var context = new WorkContext(model, model, new WorkCache(1 << 24), CancellationToken.None);
            var solver = new ClosureSolver(space, context);
            var flow = new DetourFlow(model, solver.Targets, space.Settings) { Ends = DetourEnds.Of(context) };
            flow.Reset(model.Network.Capacities(), solver.Baseline.Flows, solver.Baseline.Summary.UnservedDemand);
            Dictionary<int, Bypass[]> bypasses = solver
                .Targets.All.Where(target => solver.Targets.LinksOf(target).Length == 1)
                .ToDictionary(target => target, target => flow.Bypasses(target, 2));
            var random = new SeededRandom(seed);
            Closure closure = Closure.None;
            foreach (int target in solver.Targets.All.OrderBy(_ => random.NextDouble()).Take(6))
            {
                bool hasPlainDetour = double.IsFinite(flow.Harm(target));
                bool isClosed =
                    random.Next(3) == 0 && bypasses.GetValueOrDefault(target) is [_, ..] usual
                        ? flow.TryCloseAlong(target, random.Pick(usual), double.PositiveInfinity)
                        : flow.TryClose(target, 1 + random.Next(3), double.PositiveInfinity, junctions: random.Next(4));
                if (!isClosed)
                    continue;
                closure = closure.With(target);
                wideOnly += hasPlainDetour ? 0 : 1;
                SolveSummary summary = solver.Kernel.Solve(solver.CapacitiesUnder(closure), new StoppingRule(1e-12));
                Assert.True(
                    space.Settings.PricesUnservedTrips || summary.CutOffDemand == solver.Baseline.Summary.CutOffDemand,
                    $"seed {seed}"
                );
                Assert.True(space.Settings.Beckmann(summary) <= flow.Beckmann * (1 + 1e-10), $"seed {seed}");
            }
        }

        Assert.InRange(wideOnly, 40, 3600);
    }

    [Fact]
    public async Task A_detour_that_shortens_a_route_meets_the_links_that_it_takes_out()
    {
        // Without the first link, trips from 0 to 5 go 0, 3, 2, 1, 2, 3, 5. Without the second too, they turn at 3.
        (int From, int To, double Time)[] roads =
        [
            (0, 1, 1),
            (3, 2, 1),
            (3, 5, 1),
            (1, 2, 1),
            (2, 3, 1),
            (2, 1, 1),
            (1, 4, 1),
            (0, 3, 4),
            (2, 5, 30),
            (0, 4, 9),
            (0, 5, 1000),
        ];
        var network = new Network(
            Enumerable.Range(0, 6).Select(node => new Node($"{node}")),
            roads.Select(
                (road, index) => new Link($"{index}", road.From, road.To, 100, DelayFunction.Bpr(road.Time, 0, 1))
            )
        );
        var model = new TrafficModel(network, new Demand([new(0, 5, 10), new(0, 4, 10), new TripPair(2, 5, 1)]));
        var options = new InterdictionOptions(3) { Keep = 1, Candidates = [new(0), new(1), new(2)] };
        ClosureProblem problem = await ClosureProblem.OpenAsync(model, options, ClosureCases.Context());
        var found = Incumbents.Empty(1);

        await new ClusterBranchAndBound(problem, Closure.None, found, new Floors(4000, 0)).RunAsync();

        Assert.Equal(10 * 1000 + 10 * 9 + 30, Assert.Single(found.Worst).Value);
    }

    [Fact]
    public void Clusters_that_do_not_meet_stay_within_the_sum_of_their_allowances()
    {
        int checkedPairs = 0;
        int sharing = 0;
        for (int seed = 0; seed < 5000; seed++)
        {
            TrafficModel model = Sparse(seed);
            var space = SearchSpace.Of(new InterdictionOptions(4));
            var context = new WorkContext(model, model, new WorkCache(1 << 24), CancellationToken.None);
            var solver = new ClosureSolver(space, context);
            var flow = new DetourFlow(model, solver.Targets, space.Settings) { Ends = DetourEnds.Of(context) };
            flow.Reset(model.Network.Capacities(), solver.Baseline.Flows, 0);
            DetourFlow.Mark empty = flow.Save();
            var random = new SeededRandom(seed, 12);
            List<(Closure Closed, Footprint Footprint, double Rise)> clusters = [];
            for (int draw = 0; draw < 12; draw++)
            {
                // Each further link is one that the cluster's detours have met.
                Closure closed = Closure.None;
                int[] near = [.. solver.Targets.All.Where(link => solver.Baseline.Flows[link] > 0)];
                for (int count = 1 + random.Next(3); count > 0 && near.Length > 0; count--)
                {
                    int target = random.Pick(near);
                    if (flow.TryClose(target, 1, double.PositiveInfinity, random.Pick<int?>([null, 0, 1])))
                        closed = closed.With(target);
                    near = [.. flow.FootprintSince(empty, 1, 0).Region.Except(closed.Links)];
                }

                double allowance = flow.Beckmann - empty.Beckmann + random.Pick<double>([1e-6, 0.1, 1, 10]);
                clusters.Add((closed, flow.FootprintSince(empty, share: 0.5, empty.Beckmann + allowance), allowance));
                flow.Undo(empty);
            }

            foreach (
                var (one, other) in clusters
                    .Where(one => one.Closed.Links.Length > 1)
                    .SelectMany(one => clusters.Select(other => (one, other)))
            )
            {
                var table = new ClusterTable([new Cluster([], one.Footprint)], model.Network.Links.Length);
                if (other.Closed.Links.IsEmpty || table.Meeting(other.Footprint).Length > 0)
                    continue;
                sharing += one.Footprint.Region.Intersect(other.Footprint.Region).Any() ? 1 : 0;
                Closure both = other.Closed.Links.Aggregate(one.Closed, (closure, link) => closure.With(link));
                SolveSummary summary = solver.Kernel.Solve(solver.CapacitiesUnder(both), new StoppingRule(1e-12));
                Assert.True(summary.CutOffDemand == solver.Baseline.Summary.CutOffDemand, $"seed {seed}");
                Assert.True(summary.Beckmann <= (empty.Beckmann + one.Rise + other.Rise) * (1 + 1e-10), $"seed {seed}");
                checkedPairs++;
            }
        }

        Assert.InRange(checkedPairs, 1000, 200_000);
        Assert.InRange(sharing, 200, checkedPairs);
    }

    [Fact]
    public void Two_detours_over_one_steep_link_share_it_only_if_twice_their_flow_is_allowed()
    {
        // Each of two roads of 10 trips has the link from 4 to 5 in its only detour, where Beckmann's term is flow
        // cubed.
        (int From, int To)[] free = [(0, 1), (2, 3), (0, 4), (2, 4), (5, 1), (5, 3)];
        Link[] links =
        [
            .. free.Select((road, index) => new Link($"{index}", road.From, road.To, 1, new DelayFunction(0, 0, 1))),
            new Link("steep", 4, 5, 1, new DelayFunction(0, 3, 2)),
        ];
        var model = new TrafficModel(
            new Network(Enumerable.Range(0, 6).Select(node => new Node($"{node}")), links),
            new Demand([new(0, 1, 10), new TripPair(2, 3, 10)])
        );
        var space = SearchSpace.Of(new InterdictionOptions(2));
        var flow = new DetourFlow(model, new Targets(model.Network, space), space.Settings);
        flow.Reset(model.Network.Capacities(), [10, 10, 0, 0, 0, 0, 0], 0);
        DetourFlow.Mark empty = flow.Save();

        Assert.True(flow.TryClose(0, 1, double.PositiveInfinity));

        Assert.Equal(1000, flow.Beckmann, 1e-9);
        Assert.Contains(6, flow.FootprintSince(empty, share: 0.5, limit: 3999).Core);
        Assert.Equal([0], flow.FootprintSince(empty, share: 0.5, limit: 4001).Core);
    }

    [Fact]
    public void A_rough_flow_and_its_gap_bound_the_value_from_above()
    {
        int undershot = 0;
        for (int seed = 0; seed < 300; seed++)
        {
            TrafficModel model = seed % 2 == 0 ? RandomNetworks.Awkward(seed) : Ring(seed);
            var context = new WorkContext(model, model, new WorkCache(1 << 24), CancellationToken.None);
            if (!GapBound.HoldsFor(context))
                continue;
            var space = SearchSpace.Of(ClosureCases.Rules(new InterdictionOptions(1), model, seed));
            var solver = new EquilibriumSolver(model, space.Settings.Behaviour());
            double[] capacities = model.Network.Capacities();
            double value = space.Value(solver.Solve(capacities, new StoppingRule(1e-13)));
            for (int iterations = 0; iterations < 4; iterations++)
            {
                SolveSummary rough = solver.Solve(capacities, new StoppingRule { MaxIterations = iterations });
                Assert.True(value <= GapBound.Of(space, rough, solver, capacities).ValueAtMost, $"seed {seed}");
                undershot += space.Value(rough) < value * (1 - 1e-7) ? 1 : 0;
            }
        }

        Assert.InRange(undershot, 30, 1200);
    }

    /// <summary>A line of nodes, mostly joined both ways, with a few dear links across and a few trips.</summary>
    private static TrafficModel Sparse(int seed)
    {
        var random = new SeededRandom(seed, 13);
        int count = 6 + random.Next(4);
        List<Link> links = [];
        void Join(int from, int to, double time) =>
            links.Add(new Link($"{links.Count}", from, to, 50, DelayFunction.Bpr(time, 0.1, 2)));
        for (int node = 1; node < count; node++)
        {
            Join(node - 1, node, 1);
            if (random.Next(3) > 0)
                Join(node, node - 1, 1);
        }

        for (int across = 0; across < count; across++)
        {
            int from = random.Next(count);
            Join(from, (from + 1 + random.Next(count - 1)) % count, 3 + 30 * random.NextDouble() * random.NextDouble());
        }

        TripPair[] pairs =
        [
            new(0, count - 1, 10),
            new(0, 1 + random.Next(count - 2), 10),
            new(1 + random.Next(count - 2), count - 1, 1),
        ];
        return new TrafficModel(
            new Network(Enumerable.Range(0, count).Select(node => new Node($"{node}")), links),
            new Demand([.. pairs])
        );
    }

    /// <summary>
    /// A ring of junctions with two one-way roads on from each, some of them chains, and short trips. Most detours are
    /// then local, and far-apart links add up.
    /// </summary>
    private static TrafficModel Ring(int seed)
    {
        var random = new SeededRandom(seed, 11);
        int junctions = 6 + random.Next(5);
        List<Node> nodes = [.. Enumerable.Range(0, junctions).Select(node => new Node($"{node}"))];
        List<Link> links = [];
        void Join(int from, int to) =>
            links.Add(
                new Link(
                    $"{links.Count}",
                    from,
                    to,
                    20 + 60 * random.NextDouble(),
                    DelayFunction.Bpr(1 + 3 * random.NextDouble(), 0.15, random.Pick<double>([1, 2, 4, 4]))
                )
            );
        for (int node = 0; node < junctions; node++)
        {
            int next = (node + 1) % junctions;
            Join(node, next);
            Join(node, random.Next(3) == 0 ? (node + 2) % junctions : next);
            if (random.Next(2) == 0)
                continue;
            nodes.Add(new Node($"{nodes.Count}"));
            Join(node, nodes.Count - 1);
            Join(nodes.Count - 1, random.Next(2) == 0 ? (node + 2) % junctions : next);
        }

        IEnumerable<TripPair> pairs = Enumerable
            .Range(0, junctions)
            .Where(node => node == 0 || random.Next(3) > 0)
            .Select(node => new TripPair(node, (node + 1 + random.Next(3)) % junctions, 5 + 60 * random.NextDouble()));
        return new TrafficModel(new Network(nodes, links), new Demand([.. pairs]));
    }
}
