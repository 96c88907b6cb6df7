using NetResilience.Analyses.Expansion;
using NetResilience.Analyses.Expansion.Adversary;
using NetResilience.Analyses.Expansion.Benders;
using NetResilience.Analyses.Expansion.Flow;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests.Expansion;

public class ExpansionPartTests
{
    private static WorkContext ContextOf(TrafficModel model) =>
        new(model, model, new WorkCache(1 << 20), CancellationToken.None);

    private static double[] Vary(TrafficModel model, SeededRandom random) =>
        [.. model.Network.Links.Select(link => link.Capacity * (0.05 + random.NextDouble()))];

    [Fact]
    public void Warm_solves_by_routes_match_the_destination_based_program_on_awkward_networks()
    {
        for (int seed = 1; seed <= 60; seed++)
        {
            TrafficModel model = RandomNetworks.Awkward(seed, 12);
            var random = new SeededRandom(seed);
            double unservedCost = seed % 2 == 0 ? 15 : 5000;
            using var plain = new DestinationProgram(model, unservedCost);
            using var level = PiecewiseLinearLowerLevel.Of(ContextOf(model), unservedCost);
            for (int solve = 0; solve < 4; solve++)
            {
                double[] capacities = Vary(model, random);
                Approx.Equal(plain.Solve(capacities), level.Solve(capacities).Objective, 1e-8, context: $"seed {seed}");
            }
        }
    }

    [Theory]
    [InlineData(FlowModel.Blocks)]
    [InlineData(FlowModel.Ue)]
    public void A_dual_bound_holds_at_other_capacities_and_an_upper_bound_for_all_disruptions(FlowModel flow)
    {
        for (int seed = 1; seed <= 60; seed++)
        {
            TrafficModel model = RandomNetworks.Awkward(seed, 12);
            var random = new SeededRandom(seed);
            var options = new ExpansionOptions(0, [1])
            {
                Flow = flow,
                LaneCapacity = 5,
                UnservedCost = seed % 2 == 0 ? 15 : null,
            };
            AdversaryProblem adversary = new ExpansionProblem(model.Network, options).Adversaries[0];
            double[] none = new double[model.Network.Links.Length];
            using ILowerLevel level = ILowerLevel.Of(flow, adversary.Settings, ContextOf(model));
            DualBound dualBound = level.DualBoundAt(Vary(model, random));
            byte[] task = MemoryPack.MemoryPackSerializer.Serialize(
                new UpperBoundTask(adversary, none, adversary.MinLost)
            );
            double upperBound = MemoryPack.MemoryPackSerializer.Deserialize<double>(
                UpperBoundTask.Kind.Run(task, ContextOf(model))
            );
            for (int solve = 0; solve < 4; solve++)
            {
                double[] capacities = adversary.Capacities(
                    model.Network,
                    none,
                    adversary.FillGreedily(Indices.ByScore(Vary(model, random)))
                );
                Assert.InRange(level.Solve(capacities).Objective, dualBound.At(capacities) - 1e-6, upperBound + 1e-6);
            }
        }
    }

    [Fact]
    public void The_master_finds_the_best_untried_plan_and_bounds_it_when_cut_short()
    {
        for (int seed = 1; seed <= 150; seed++)
        {
            var random = new SeededRandom(seed);
            int[] links = [.. Enumerable.Range(0, 9)];
            var space = new PlanSpace(
                [.. links.Select(_ => (double)random.Next(6))],
                [.. links.Select(link => link == 0 ? seed % 2 : 0)],
                [.. links.Select(link => link < 2 ? 2 : 1)],
                5 + random.Next(10)
            );
            BendersCut RandomCut(int[] on) =>
                new(1000 + random.Next(200), on, [.. on.Select(_ => seed % 3 == 0 ? 50 : 100 * random.NextDouble())]);
            BendersCut[] cuts =
            [
                .. Enumerable
                    .Range(0, 1 + random.Next(30))
                    .Select(_ => RandomCut([.. links.Where(_ => random.Next(2) == 0)])),
            ];
            double ValueOf(int[] plan) =>
                cuts.Max(cut =>
                    cut.Intercept - cut.Links.Zip(cut.Savings, (link, saving) => saving * plan[link]).Sum()
                );
            int[][] plans =
            [
                .. SmallCase
                    .Combinations([.. space.MinAdded.Zip(space.MaxAdded)], space.Costs, space.Budget)
                    .OrderBy(ValueOf),
            ];
            int tried = random.Next(Math.Min(4, plans.Length));
            var task = new MasterTask(
                space,
                cuts,
                plans[..tried],
                LowerBound: ValueOf(plans[0]) - random.Next(100),
                Cutoff: 2000,
                Branches: int.MaxValue
            );

            MasterSolution whole = new MasterBranchAndBound(task).Run(CancellationToken.None);
            Assert.True(whole.IsComplete);
            Assert.Contains(whole.Plans[0], plans[tried..], SequenceEquality.Comparer);
            Approx.Equal(ValueOf(plans[tried]), ValueOf(whole.Plans[0]), 2e-8);
            Approx.Equal(ValueOf(plans[tried]), whole.Bound, 3e-8);
            Assert.InRange(
                new MasterBranchAndBound(task with { Branches = 3 }).Run(CancellationToken.None).Bound,
                task.LowerBound,
                ValueOf(plans[tried]) + 1e-9
            );
        }
    }

    [Fact]
    public void A_minimum_cut_is_the_narrowest_and_avoids_zones()
    {
        (int From, int To, double Capacity)[] roads =
        [
            (0, 1, 9),
            (1, 2, 2),
            (1, 3, 9),
            (3, 2, 3),
            (2, 5, 9),
            (0, 4, 9),
            (4, 5, 9),
        ];
        var network = new Network(
            Enumerable.Range(0, 6).Select(node => new Node($"{node}", AllowsThroughTraffic: node != 4)),
            roads.Select((road, index) => new Link($"{index}", road.From, road.To, road.Capacity, DelayFunction.Bpr(1)))
        );
        Assert.Equal([1, 3], new MinimumCut(network).Between(0, 5, network.Capacities()));
        Assert.Empty(new MinimumCut(network).Between(5, 0, network.Capacities()));
    }

    [Fact]
    public void A_solver_failure_says_what_failed_and_where_to_look()
    {
        using var program = new LinearProgram("the traffic flows", rescale: false, CancellationToken.None);
        program.AddRow(2, 2).SetCoefficient(program.AddVariable(0, 1, 1), 1);
        Assert.StartsWith(
            "the LP solver failed on the traffic flows: it ended as infeasible; look for",
            Assert.Throws<InvalidOperationException>(program.Solve).Message
        );
    }
}
