using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <summary>The plans that have been solved, in the order in which they were asked for.</summary>
internal sealed class PlanEvaluator(
    TrafficModel model,
    DemandSettings settings,
    RepairSpace space,
    AnalysisContext context
)
{
    // Below this a task's first solve, from the undamaged network, would weigh too much.
    private const int ShortestChain = 8;

    private readonly Dictionary<Plan, SolvedPlan> _byPlan = [];
    private readonly List<SolvedPlan> _inOrder = [];

    public RepairSpace Space => space;

    public int Count => _inOrder.Count;

    /// <summary>With the plans that have since been dropped.</summary>
    public long Solved { get; private set; }

    /// <summary>How many stopped short of the gap.</summary>
    public long Unconverged { get; private set; }

    public SolvedPlan this[Plan plan] => _byPlan[plan];

    public IEnumerable<SolvedPlan> Within(double budget) =>
        _inOrder.Where(solved => solved.Cost <= Money.Allowance(budget));

    public void Add(SolvedPlan solved)
    {
        if (!_byPlan.TryAdd(solved.Plan, solved))
            return;
        _inOrder.Add(solved);
        Solved++;
        Unconverged += solved.Outcome.RelativeGap > settings.Solve.Gap ? 1 : 0;
    }

    public void KeepOnly(IEnumerable<SolvedPlan> kept)
    {
        HashSet<Plan> plans = [.. kept.Select(solved => solved.Plan)];
        _inOrder.RemoveAll(solved => !plans.Contains(solved.Plan) && _byPlan.Remove(solved.Plan));
    }

    /// <summary>Solves those that are new. False if time ran out first.</summary>
    public Task<bool> SolveAsync(IEnumerable<Plan> plans) => SolveNewAsync(plans, context);

    public Task SolveWhateverTheTimeAsync(params IEnumerable<Plan> plans) => SolveNewAsync(plans, context.Untimed());

    /// <summary>Solves about <paramref name="count"/> plans, known or not, without holding them all. False if time ran out first.</summary>
    /// <param name="afterTask">Told how many are done.</param>
    public Task<bool> SolveStreamAsync(IEnumerable<Plan> plans, long count, Action<long> afterTask) =>
        SolveAsync(plans, count, afterTask, context);

    private Task<bool> SolveNewAsync(IEnumerable<Plan> plans, AnalysisContext within)
    {
        Plan[] unknown = [.. plans.Where(plan => !_byPlan.ContainsKey(plan)).Distinct()];
        return SolveAsync(unknown, unknown.Length, afterTask: null, within);
    }

    private async Task<bool> SolveAsync(
        IEnumerable<Plan> plans,
        long count,
        Action<long>? afterTask,
        AnalysisContext within
    )
    {
        int size = Math.Max(
            TaskSizes.SolvesPerTask(model, count),
            Math.Min(ShortestChain, TaskSizes.SolvesPerTask(model, 10_000))
        );
        var running = new Queue<Plan[]>();
        bool allDrawn = count == 0;
        IEnumerable<PlanListTask> Tasks()
        {
            foreach (Plan[] list in plans.Chunk(size))
            {
                running.Enqueue(list);
                yield return new PlanListTask(settings, space, list);
            }

            allDrawn = true;
        }

        long done = 0;
        await foreach (
            PlanOutcome[] outcomes in within.MapAsync(PlanListTask.Kind, model, Tasks()).ConfigureAwait(false)
        )
        {
            foreach ((Plan plan, PlanOutcome outcome) in running.Dequeue().Zip(outcomes))
                Add(new SolvedPlan(plan, space.CostOf(plan), outcome));
            done += outcomes.Length;
            afterTask?.Invoke(done);
        }

        return allDrawn && running.Count == 0;
    }
}
