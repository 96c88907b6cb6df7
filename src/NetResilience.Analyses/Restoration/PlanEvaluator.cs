using NetResilience.Analyses.Search;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <summary>Solves repair plans, each once, and keeps them in the order in which they were asked for.</summary>
internal sealed class PlanEvaluator(
    TrafficModel model,
    DemandSettings settings,
    RepairSpace space,
    AnalysisContext context
) : CachingEvaluator<Plan, SolvedPlan>
{
    // In a smaller batch the first solve, which starts from the undamaged network, would take most of the time.
    private const int SmallestBatch = 8;

    // Enough to tell which plans are worth solving in full.
    private const double RoughGap = 1e-7;

    private readonly List<SolvedPlan> _inOrder = [];

    public RepairSpace Space => space;

    public int Count => _inOrder.Count;

    /// <summary>True to fill batches however large the network is, for plans that each resemble the last.</summary>
    public bool ChainsPlans { get; init; }

    /// <summary>Includes the plans that have since been dropped.</summary>
    public long Solved { get; private set; }

    /// <summary>How many stopped short of the gap.</summary>
    public long Unconverged { get; private set; }

    public IEnumerable<SolvedPlan> Within(double budget) =>
        _inOrder.Where(solved => solved.Cost <= BudgetLimit.Of(budget));

    /// <summary>Takes plans that were solved elsewhere.</summary>
    public void Add(params IEnumerable<SolvedPlan> plans)
    {
        foreach (SolvedPlan solved in plans)
            Remember(solved.Plan, solved);
    }

    public void KeepOnly(IEnumerable<SolvedPlan> kept)
    {
        HashSet<Plan> plans = [.. kept.Select(solved => solved.Plan)];
        bool IsDropped(SolvedPlan solved) => !plans.Contains(solved.Plan);
        foreach (SolvedPlan dropped in _inOrder.Where(IsDropped))
            Forget(dropped.Plan);
        _inOrder.RemoveAll(IsDropped);
    }

    /// <summary>Solves those that are new. False if time ran out first.</summary>
    public Task<bool> SolveAsync(IEnumerable<Plan> plans) => SolveUnknownAsync(plans, context, stage: null);

    /// <summary>As <see cref="SolveAsync"/>, but each starts from the equilibrium of the centre.</summary>
    public async Task<bool> SolveNearAsync(Plan centre, IEnumerable<Plan> plans, string stage)
    {
        Plan[] unknown = [.. plans.Distinct().Where(plan => !IsKnown(plan))];
        IEnumerable<NearbyPlansTask> tasks = unknown
            .Chunk(TaskSizes.SolvesPerTask(model, unknown.Length))
            .Select(batch => new NearbyPlansTask(settings, space, centre, batch));
        List<PlanOutcome> outcomes = await context
            .GatherAsync(NearbyPlansTask.Kind, model, tasks, stage, unknown.Length)
            .ConfigureAwait(false);
        Add(unknown.Zip(outcomes, WithCost));
        return outcomes.Count == unknown.Length;
    }

    /// <summary>An empty evaluator with a looser gap, which leaves some of a time limit to this one.</summary>
    public PlanEvaluator Rough()
    {
        SolveSettings looser = settings.Solve with { Gap = Math.Max(settings.Solve.Gap, RoughGap) };
        return new PlanEvaluator(model, settings with { Solve = looser }, space, context.WithShareOfTime(0.7))
        {
            ChainsPlans = true,
        };
    }

    public Task SolveUntimedAsync(params IEnumerable<Plan> plans) =>
        SolveUnknownAsync(plans, context.Untimed(), stage: null);

    /// <summary>
    /// Solves about <paramref name="count"/> plans, known or not, without holding them all. False if time ran out
    /// first.
    /// </summary>
    /// <param name="afterTask">Told how many are done.</param>
    public async Task<bool> SolveStreamAsync(IEnumerable<Plan> plans, long count, Action<long> afterTask)
    {
        long drawn = 0;
        bool drewAll = count == 0;
        IEnumerable<Plan[]> Batches()
        {
            foreach (Plan[] batch in plans.Chunk(BatchSize(count)))
            {
                drawn += batch.Length;
                yield return batch;
            }

            drewAll = true;
        }

        long done = 0;
        await foreach (SolvedPlan[] solved in SolveBatchesAsync(Batches(), context).ConfigureAwait(false))
        {
            Add(solved);
            done += solved.Length;
            afterTask(done);
        }

        return drewAll && done == drawn;
    }

    protected override int BatchSize(long count)
    {
        int smallest = ChainsPlans ? SmallestBatch : Math.Min(SmallestBatch, TaskSizes.SolvesPerTask(model, 10_000));
        return Math.Max(TaskSizes.SolvesPerTask(model, count), smallest);
    }

    protected override async IAsyncEnumerable<SolvedPlan[]> SolveBatchesAsync(
        IEnumerable<Plan[]> batches,
        AnalysisContext within
    )
    {
        var running = new Queue<Plan[]>();
        PlanListTask Start(Plan[] batch)
        {
            running.Enqueue(batch);
            return new PlanListTask(settings, space, batch);
        }

        var results = within.MapAsync(PlanListTask.Kind, model, batches.Select(Start));
        await foreach (PlanOutcome[] outcomes in results.ConfigureAwait(false))
        {
            Plan[] batch = running.Dequeue();
            yield return [.. batch.Zip(outcomes, WithCost)];
        }
    }

    protected override void OnAdded(SolvedPlan value)
    {
        _inOrder.Add(value);
        Solved++;
        if (value.Outcome.RelativeGap > settings.Solve.Gap)
            Unconverged++;
    }

    private SolvedPlan WithCost(Plan plan, PlanOutcome outcome) => new(plan, space.CostOf(plan), outcome);
}
