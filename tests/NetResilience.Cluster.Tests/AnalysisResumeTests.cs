using System.Text.Json;
using System.Text.Json.Serialization;
using NetResilience.Analyses.Expansion;
using NetResilience.Analyses.Restoration;
using NetResilience.Analyses.Work;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Cluster.Tests;

/// <summary>
/// Searches that choose each round from the last must ask for the very same tasks when they are run again.
/// </summary>
public sealed class AnalysisResumeTests : IDisposable
{
    private static readonly JsonSerializerOptions EveryDigit = new()
    {
        IncludeFields = true,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    private readonly TempFolder _folder = new();
    private readonly TrafficModel _model = ClassicNetworks.NguyenDupuis();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(FlowModel.Blocks)]
    [InlineData(FlowModel.Ue)]
    [Trait("Tier", "Slow")]
    public Task Expansion_goes_on_from_its_journal(FlowModel flow) =>
        StopHalfWayAndResumeAsync(context =>
            ExpansionAnalysis.RunAsync(
                _model,
                new ExpansionOptions(Budget: 30, Limits: [1, 2])
                {
                    Flow = flow,
                    LaneCapacity = 200,
                    Starts = 2,
                    Iterations = 3,
                },
                context
            )
        );

    [Theory]
    [InlineData(RestorationMethod.Exact, 0)]
    [InlineData(RestorationMethod.Exact, -1)]
    [InlineData(RestorationMethod.WeightedSum, -1)]
    [Trait("Tier", "Slow")]
    public Task Restoration_goes_on_from_its_journal(RestorationMethod method, double elasticity)
    {
        int[] links = [0, 4, 6, 8, 13, 16];
        RepairOption[] repairs =
        [
            .. links.SelectMany(link =>
                Enumerable
                    .Range(1, 2)
                    .Select(level => new RepairOption(link, $"{level}", level + link % 3, 100 * level)
                    {
                        Duration = level + link,
                    })
            ),
        ];
        var options = new RestorationOptions([.. links.Select(link => new LinkDamage(link, 60))], repairs, [4, 8])
        {
            Method = method,
            Elasticity = elasticity,
            Crews = 1,
        };
        return StopHalfWayAndResumeAsync(context => RestorationAnalysis.RunAsync(_model, options, context));
    }

    private async Task StopHalfWayAndResumeAsync<TResult>(Func<AnalysisContext, Task<TResult>> analyse)
    {
        var whole = new FailingPool(threads: 1, int.MaxValue);
        string expected = JsonSerializer.Serialize(await analyse(new AnalysisContext(whole)), EveryDigit);

        await using (
            var first = new JournalingWorkPool(_folder["journal.db"], new FailingPool(threads: 2, whole.Asked / 2))
        )
        {
            await Assert.ThrowsAsync<ClusterException>(() => analyse(new AnalysisContext(first)));
        }

        var rest = new FailingPool(threads: 3, int.MaxValue);
        await using var second = new JournalingWorkPool(_folder["journal.db"], rest);
        Assert.Equal(expected, JsonSerializer.Serialize(await analyse(new AnalysisContext(second)), EveryDigit));
        Assert.InRange(second.EarlierResults, 2, second.Replayed);
        Assert.Equal(whole.Asked, second.Replayed + rest.Asked);
        Assert.True(rest.Asked > 0);
    }

    private sealed class FailingPool(int threads, int lastTask) : IWorkPool
    {
        private readonly ThreadWorkPool _inner = new(threads);
        private int _asked;

        public int Asked => _asked;

        public int Window => _inner.Window;

        public Task<byte[]> RunAsync(WorkItem item, CancellationToken cancellation) =>
            Interlocked.Increment(ref _asked) <= lastTask
                ? _inner.RunAsync(item, cancellation)
                : Task.FromException<byte[]>(new ClusterException("the head is lost"));
    }
}
