using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Interdiction.Exact;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests;

/// <summary>The bound of a stopped exact search, against enumeration.</summary>
public sealed class CeilingTests
{
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_ceiling_is_its_multiple_of_the_known_value_or_else_the_worst_closure()
    {
        int exceeded = 0;
        for (int seed = 0; seed < 120; seed++)
        {
            TrafficModel model = ClosureCases.Model(seed);
            InterdictionOptions options = ClosureCases.Rules(
                new InterdictionOptions(1 + seed % 3)
                {
                    Method = InterdictionMethod.Enumerate,
                    CompareWithRankings = false,
                },
                model,
                seed
            );
            InterdictionResult all = await InterdictionAnalysis.RunAsync(model, options, ClosureCases.Context());
            ClosureProblem problem = await ClosureProblem.OpenAsync(model, options, ClosureCases.Context());
            double worst = all.Best[0].Value;
            double known = worst * (seed % 2 == 0 ? 0.12 : 0.13);

            double ceiling = await new ClosureProof(problem, Closure.None, Incumbents.Empty(1)).ProveCeilingAsync(
                known
            );

            // Closing nothing is known before any search.
            double expected = Math.Max(ClosureProof.CeilingFactor * known, worst);
            Assert.Equal(expected, Math.Max(ceiling, problem.NothingClosed.Value));
            exceeded += ceiling == worst ? 1 : 0;
        }

        Assert.InRange(exceeded, 30, 120);
    }

    [Theory]
    [Trait("Tier", "Slow")]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_slow_search_proves_the_ceiling_and_then_goes_on(bool stopsAfterCeiling)
    {
        TrafficModel model = BuiltInNetworks.Find("grid-4")!;
        var options = new InterdictionOptions(3) { Method = InterdictionMethod.Exact, CompareWithRankings = false };
        InterdictionResult untimed = await InterdictionAnalysis.RunAsync(model, options, ClosureCases.Context());
        using var limit = new CancellationTokenSource();
        var pool = new SlowPool(stopsAfterCeiling ? limit : null);
        AnalysisContext context = new AnalysisContext(pool) { TimeLimit = limit.Token }.WithTimeLimit(
            TimeSpan.FromSeconds(60)
        );

        InterdictionResult timed = await InterdictionAnalysis.RunAsync(model, options, context);

        if (stopsAfterCeiling)
        {
            Assert.Equal(ResultStatus.Limit, timed.Status);
            Assert.InRange(
                timed.UpperBound!.Value,
                untimed.Best[0].Value,
                ClosureProof.CeilingFactor * timed.Best[0].Value
            );
        }
        else
        {
            Assert.Equal((ResultStatus.Optimal, untimed.SetsSolved), (timed.Status, timed.SetsSolved));
            Assert.Equal<ClosureOutcome>(untimed.Best, timed.Best);
        }
    }

    /// <summary>Answers only the root of the full search until it has seen a task of the ceiling.</summary>
    /// <param name="afterCeiling">Is cancelled when the full search begins again.</param>
    private sealed class SlowPool(CancellationTokenSource? afterCeiling) : IWorkPool
    {
        private readonly ThreadWorkPool _inner = new(2);
        private bool _hasSeenCeiling;
        private int _branches;

        public int Window => 1;

        public async Task<byte[]> RunAsync(WorkItem item, CancellationToken cancellation)
        {
            _hasSeenCeiling |= item.Kind == BranchTask.ValuesKind.Name;
            if (item.Kind == BranchTask.Kind.Name && _hasSeenCeiling && afterCeiling is not null)
                await afterCeiling.CancelAsync();
            else if (item.Kind == BranchTask.Kind.Name && !_hasSeenCeiling && ++_branches > 1)
                await Task.Delay(Timeout.Infinite, cancellation);
            return await _inner.RunAsync(item, cancellation);
        }
    }
}
