using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Interdiction.Exact;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests;

public class ExactInterdictionTests
{
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Exact_lists_the_same_closures_and_cut_sets_as_enumeration()
    {
        int withCuts = 0;
        int withStranded = 0;
        int withBraess = 0;
        long solvedByExact = 0;
        long solvedByEnumeration = 0;
        for (int seed = 0; seed < 300; seed++)
        {
            TrafficModel model = ClosureCases.Model(seed);
            InterdictionOptions options = ClosureCases.Rules(
                new InterdictionOptions(2 + seed % 3 / 2)
                {
                    Method = InterdictionMethod.Enumerate,
                    CompareWithRankings = false,
                },
                model,
                seed
            );
            InterdictionResult all = await RunAsync(model, options with { Keep = 10_000 });
            InterdictionResult listed = await RunAsync(model, options);

            // One start leaves nearly everything for the branch and bound to find.
            InterdictionResult exact = await RunAsync(
                model,
                options with
                {
                    Method = InterdictionMethod.Exact,
                    Starts = 1,
                }
            );

            Assert.True(listed.Best.SequenceEqual(exact.Best), $"seed {seed}");
            Assert.True(listed.CutSets.SequenceEqual(exact.CutSets), $"seed {seed}");
            Assert.Equal(
                (ResultStatus.Optimal, all.Best[0].Value, true),
                (exact.Status, exact.UpperBound, exact.CutSetsAreComplete)
            );
            double undamaged = all.Best.Single(outcome => outcome.Closure.Links.IsEmpty).Value;
            withCuts += exact.CutSets.IsEmpty ? 0 : 1;
            withStranded += exact.Undamaged.Summary.CutOffDemand > 0 ? 1 : 0;
            withBraess += all.Best[^1].Value < undamaged * (1 - 1e-6) ? 1 : 0;
            solvedByExact += exact.SetsSolved;
            solvedByEnumeration += all.SetsSolved;
        }

        Assert.All([withCuts, withStranded, withBraess], count => Assert.InRange(count, 30, 300));
        Assert.True(solvedByExact < solvedByEnumeration / 2, $"{solvedByExact} of {solvedByEnumeration}");
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Branch_and_bound_alone_finds_every_closure_above_a_floor()
    {
        for (int seed = 300; seed < 400; seed++)
        {
            TrafficModel model = ClosureCases.Model(seed);
            InterdictionOptions options = ClosureCases.Rules(
                new InterdictionOptions(3) { Method = InterdictionMethod.Enumerate, CompareWithRankings = false },
                model,
                seed
            ) with
            {
                Keep = 10_000,
            };
            ClosureOutcome[] all =
            [
                .. (await RunAsync(model, options)).Best.Where(outcome => !outcome.Closure.Links.IsEmpty),
            ];
            if (all.Length == 0)
                continue;
            double floor = all[new SeededRandom(seed).Next(all.Length) / 2].Value;
            ClosureProblem problem = await ClosureProblem.OpenAsync(model, options, ClosureCases.Context());
            var incumbents = Incumbents.Empty(options.Keep);

            await new ClosureBranchAndBound(problem, problem.Targets.All, incumbents, floor).RunAsync();

            Assert.True(
                all.Where(outcome => outcome.Value >= floor)
                    .ToHashSet()
                    .IsSubsetOf(incumbents.Worst.Select(problem.Targets.Expand)),
                $"seed {seed}"
            );
        }
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Budgets_candidates_and_partial_closures_agree_with_brute_force()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            TrafficModel model = ClosureCases.Model(seed);
            InterdictionOptions options = ClosureCases.Rules(new InterdictionOptions(2), model, seed) with
            {
                BothDirections = false,
            };
            List<(int[] Links, double Value)> allowed = ClosureCases.Solved(model, options);
            foreach (InterdictionMethod method in Enum.GetValues<InterdictionMethod>())
            {
                InterdictionResult result = await RunAsync(model, options with { Method = method });
                foreach (
                    ClosureOutcome outcome in result.Best.Concat(
                        result.Comparison.SelectMany(row =>
                            (ClosureOutcome[])[row.Found, row.ByNri, row.ByImportance ?? row.ByNri]
                        )
                    )
                )
                {
                    Approx.Equal(
                        allowed.Single(one => one.Links.SequenceEqual(outcome.Closure.Links)).Value,
                        outcome.Value,
                        1e-6,
                        1e-9,
                        $"seed {seed}, {method}"
                    );
                }

                if (method is InterdictionMethod.Exact or InterdictionMethod.Enumerate)
                {
                    Approx.Equal(
                        allowed.Max(one => one.Value),
                        result.Best[0].Value,
                        1e-6,
                        1e-9,
                        $"seed {seed}, {method}"
                    );
                }
            }
        }
    }

    [Theory]
    [InlineData(InterdictionMethod.Grasp)]
    [InlineData(InterdictionMethod.Exact)]
    public async Task Both_directions_close_whole_roads(InterdictionMethod method)
    {
        TrafficModel model = BuiltInNetworks.Find("grid-3h")!;
        Network network = model.Network;
        int[] Road(int link) =>
            [.. network.LinksBetween(network.Links[link].To, network.Links[link].From).Append(link).Order()];
        int[][] roads = [.. Enumerable.Range(0, network.Links.Length).Select(Road).DistinctBy(road => road[0])];
        var solver = new EquilibriumSolver(model);
        (int[] Links, SolveSummary Summary) worst = ClosureCases
            .Subsets(roads, 2)
            .Select(set => set.SelectMany(road => road).Order().ToArray())
            .Select(links =>
                (
                    links,
                    Summary: solver.Solve(
                        [.. network.Capacities().Select((capacity, link) => links.Contains(link) ? 0 : capacity)],
                        new StoppingRule()
                    )
                )
            )
            .Where(solved => solved.Summary.CutOffDemand == 0)
            .MaxBy(solved => solved.Summary.TotalTravelTime);

        // Naming one direction of each road is enough.
        InterdictionResult result = await RunAsync(
            model,
            new InterdictionOptions(2)
            {
                Method = method,
                BothDirections = true,
                Candidates = [.. roads.Select(road => new Candidate(road[1]))],
            }
        );

        Assert.Equal(worst.Links, result.Best[0].Closure.Links);
        Approx.Equal(worst.Summary.TotalTravelTime, result.Best[0].Value, 1e-7);
        Assert.Equal(4, result.CutSets[0].Closure.Links.Length);
    }

    [Fact]
    public void A_detoured_flow_bounds_the_objective_and_the_value_of_its_closure()
    {
        int bounded = 0;
        for (int seed = 0; seed < 300; seed++)
        {
            TrafficModel model = ClosureCases.Model(seed, maxNodes: 14);
            var space = SearchSpace.Of(ClosureCases.Rules(new InterdictionOptions(3), model, seed));
            var context = new WorkContext(model, model, new WorkCache(1 << 24), CancellationToken.None);
            var solver = new ClosureSolver(space, context);
            var flow = new DetourFlow(model, solver.Targets, space.Settings);
            flow.Reset(model.Network.Capacities(), solver.Baseline.Flows, solver.Baseline.Summary.UnservedDemand);
            var random = new SeededRandom(seed);
            (Closure closure, ValueBound bound) = (Closure.None, ValueBound.WithoutLines(penalty: 0));
            foreach (int target in solver.Targets.All.OrderBy(_ => random.NextDouble()).Take(4))
            {
                bound = new ValueBoundBuilder(space.Settings, context).Tighten(
                    bound,
                    solver.CapacitiesUnder(closure),
                    solver.Baseline.Start,
                    space.Settings.Value(solver.Baseline.Summary)
                );
                if (!flow.TryClose(target, 1 + random.Next(3), double.PositiveInfinity))
                    continue;
                closure = closure.With(target);
                Assert.False(solver.IsCutSet(closure), $"seed {seed}");
                SolveSummary summary = solver.Kernel.Solve(solver.CapacitiesUnder(closure), new StoppingRule(1e-12));
                double beckmann = summary.Beckmann + (space.Settings.Value(summary) - summary.TotalTravelTime);
                Assert.True(beckmann <= flow.Beckmann * (1 + 1e-10), $"seed {seed}");
                Assert.True(space.Settings.Value(summary) <= bound.ValueAtMost(beckmann), $"seed {seed}");
                bounded++;
            }
        }

        Assert.InRange(bounded, 600, 1200);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task The_upper_bound_holds_whenever_time_runs_out()
    {
        int stopped = 0;
        for (int seed = 0; seed < 120; seed++)
        {
            TrafficModel model = ClosureCases.Model(seed);
            InterdictionOptions options = ClosureCases.Rules(
                new InterdictionOptions(3)
                {
                    Method = InterdictionMethod.Exact,
                    Starts = 1,
                    CompareWithRankings = false,
                },
                model,
                seed
            );
            double optimum = (await RunAsync(model, options)).Best[0].Value;
            using ExpiringPool pool =
                seed % 3 == 0 ? new ExpiringPool(1) : new ExpiringPool(1 + seed % 8, BranchTask.Kind.Name);

            InterdictionResult result = await InterdictionAnalysis.RunAsync(model, options, pool.Context);

            Assert.InRange(optimum, result.LowerBound!.Value, result.UpperBound!.Value * (1 + 1e-12));
            if (result.Status != ResultStatus.Limit)
                continue;
            stopped++;
            Assert.False(result.CutSetsAreComplete);

            // With an unserved cost, the cut sets have a search of their own after the proof.
            Assert.True((result.ShareSettled < 1 || options.UnservedCost is not null) && !result.Warnings.IsEmpty);
        }

        Assert.InRange(stopped, 60, 120);
    }

    [Fact]
    public async Task Tasks_that_run_out_of_effort_leave_exactly_the_rest()
    {
        TrafficModel model = BuiltInNetworks.Find("grid-3h")!;
        var options = new InterdictionOptions(3)
        {
            Method = InterdictionMethod.Enumerate,
            Keep = 10_000,
            CompareWithRankings = false,
        };
        InterdictionResult all = await RunAsync(model, options);
        ClosureProblem problem = await ClosureProblem.OpenAsync(model, options, ClosureCases.Context());
        var incumbents = Incumbents.Empty(options.Keep);
        incumbents.Add(problem.NothingClosed);
        var open = new Stack<Branch>([
            new Branch(Closure.None, problem.Targets.All, problem.Targets.All.Length, double.PositiveInfinity),
        ]);
        while (open.TryPop(out Branch? branch))
        {
            BranchResult result = await problem.Context.RunAsync(
                BranchTask.Kind,
                model,
                new BranchTask(problem.Space, branch, Size: 3, double.NegativeInfinity, Effort: 3)
            );
            Assert.All(result.Incumbents.Worst, outcome => Assert.True(outcome.Value <= branch.Bound));
            incumbents.Merge(result.Incumbents);
            foreach (Branch piece in result.Unexplored.SelectMany(left => left.Split(2)))
                open.Push(piece);
        }

        Assert.Equal(all.Best.ToArray(), incumbents.Worst);
        Assert.Equal(all.SetsSolved, incumbents.SetsSolved);
    }

    private static Task<InterdictionResult> RunAsync(TrafficModel model, InterdictionOptions options) =>
        InterdictionAnalysis.RunAsync(model, options, ClosureCases.Context());
}
