using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <summary>
/// A plan's repairs, called jobs, and the crews that do them. A crew that is free starts the next job of an order at
/// once, and a link gains its capacity when its job ends.
/// </summary>
internal sealed class RepairJobs
{
    private readonly RepairProblem _problem;
    private readonly int[] _sites;

    public RepairJobs(RepairProblem problem, Plan plan, int crews)
    {
        _problem = problem;
        _sites = [.. Enumerable.Range(0, plan.Levels.Length).Where(site => plan.Levels[site] > 0)];
        Plan = plan;
        Crews = crews;
        Durations = Array.ConvertAll(All, job => RepairOf(job).Duration!.Value);
    }

    public Plan Plan { get; }

    public int Crews { get; }

    public double[] Durations { get; }

    public int Count => _sites.Length;

    public int[] All => [.. Enumerable.Range(0, Count)];

    public RepairOption RepairOf(int job) => _problem.Option(_sites[job], Plan.Levels[_sites[job]]);

    public Plan PlanOf(IEnumerable<int> jobs) => jobs.Aggregate(_problem.Space.DoNothing(), Finish);

    /// <summary>Smith's rule: the most gain for its time first.</summary>
    public int[] SmithOrder(Func<int, double> gain) =>
        [.. All.OrderByDescending(job => gain(job) / Math.Max(Durations[job], 1e-100))];

    /// <summary>The order with the job at each place in turn.</summary>
    public int[][] Reinsertions(int[] order, int job)
    {
        int[] others = [.. order.Where(other => other != job)];
        int[] InsertedAt(int place) => [.. others[..place], job, .. others[place..]];
        return Array.ConvertAll(All, InsertedAt);
    }

    public IEnumerable<(int Job, int Crew, double Start, double End)> Schedule(int[] order)
    {
        double[] freeAt = new double[Math.Min(Crews, order.Length)];
        foreach (int job in order)
        {
            int crew = Array.IndexOf(freeAt, freeAt.Min());
            double start = freeAt[crew];
            freeAt[crew] += Durations[job];
            yield return (job, crew, start, freeAt[crew]);
        }
    }

    /// <summary>What is done at time 0, and at each time when jobs end.</summary>
    public List<(double Time, Plan Done)> Stages(int[] order)
    {
        List<(double Time, Plan Done)> stages = [(0, _problem.Space.DoNothing())];
        var endings = Schedule(order).GroupBy(slot => slot.End, slot => slot.Job).OrderBy(ending => ending.Key);
        foreach (IGrouping<double, int> ending in endings)
            stages.Add((ending.Key, ending.Aggregate(stages[^1].Done, Finish)));
        return stages;
    }

    /// <summary>The loss of surplus above that of the finished plan.</summary>
    public double Excess(PlanEvaluator solved, Plan done) =>
        solved[done].Outcome.SurplusLoss - solved[Plan].Outcome.SurplusLoss;

    /// <summary>The excess that the order accumulates.</summary>
    /// <param name="solved">Holds the order's stages.</param>
    public double Loss(PlanEvaluator solved, int[] order)
    {
        List<(double Time, Plan Done)> stages = Stages(order);
        return stages.Zip(stages.Skip(1), (stage, next) => Excess(solved, stage.Done) * (next.Time - stage.Time)).Sum();
    }

    private Plan Finish(Plan done, int job) => done.With(_sites[job], Plan.Levels[_sites[job]]);
}
