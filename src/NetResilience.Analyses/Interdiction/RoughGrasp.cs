namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// GRASP on equilibria that are only close enough to tell which closures are promising. The worst that it meets are
/// then solved to the full gap, and only those values are reported.
/// </summary>
internal sealed class RoughGrasp
{
    private const double Gap = 1e-3;

    // So many more than the lists hold are solved in full, since rough values may be in the wrong order.
    private const int Spare = 2;

    // In the unit of TaskSizes.WorkPerSolve: a network on which the paper's starts would take hours, and the work that
    // is allowed instead.
    private const double LargeNetwork = 5e5;
    private const double MostWork = 3.5e8;
    private const double ShareForSwaps = 0.4;

    // About how many equilibria each link of a closure adds to a start and its twin, and to the swaps of an elite one.
    private const int SolvesPerStart = 8;
    private const int SolvesPerElite = 60;

    private readonly ClosureEvaluator _rough;

    public RoughGrasp(ClosureProblem problem)
    {
        SolveSettings settings = problem.Space.Settings with { Gap = Math.Max(problem.Space.Settings.Gap, Gap) };
        SearchSpace space = problem.Space with { Settings = settings, Keep = problem.Space.Keep + Spare };

        // Some of a time limit is left for the full solves.
        _rough = (problem with { Space = space, Context = problem.Context.WithShareOfTime(0.8) }).NewEvaluator();
    }

    public bool RanOutOfTime => _rough.RanOutOfTime;

    public static bool IsNeeded(ClosureProblem problem) => TaskSizes.WorkPerSolve(problem.Model) > LargeNetwork;

    /// <summary>
    /// With as many of these starts as the size of the network allows, unless the rules give a number.
    /// </summary>
    public static Grasp Affordable(ClosureProblem problem, int starts)
    {
        double ofGivenStarts = (double)SolvesPerStart * problem.Size * (problem.Rules.Starts ?? 0);
        double solves = Math.Max(MostWork / TaskSizes.WorkPerSolve(problem.Model), ofGivenStarts);
        double solvesPerLink = solves / problem.Size;
        var full = Grasp.Full(problem.Size, problem.Rules);
        return full with
        {
            Starts = problem.Rules.Starts ?? (int)Math.Clamp(solvesPerLink / SolvesPerStart, 3, starts),
            EliteCount = (int)Math.Clamp(solvesPerLink / SolvesPerElite, 2, full.EliteCount),
            MostSwapSolves = ShareForSwaps * solves,
        };
    }

    /// <summary>Adds what it finds to the evaluator, whose gap is the full one.</summary>
    public async Task SearchAsync(Grasp grasp, ClosureEvaluator evaluator)
    {
        await grasp.SearchAsync(_rough).ConfigureAwait(false);
        if (_rough.RanOutOfTime)
            await grasp.CompleteAsync(_rough).ConfigureAwait(false);

        _rough.Incumbents.CutSets.ForEach(evaluator.Incumbents.Add);

        // The worst of each smaller size too, for the comparison with rankings.
        IEnumerable<ClosureOutcome> bySize = _rough
            .Outcomes.Order(Incumbents.WorstFirst)
            .DistinctBy(outcome => outcome.Closure.Links.Length);
        Closure[] worst = [.. _rough.Incumbents.Worst.Concat(bySize).Select(outcome => outcome.Closure)];
        await evaluator.ScoreAsync("solving the worst in full", worst).ConfigureAwait(false);
        if (evaluator.RanOutOfTime)
            await evaluator.ScoreInOvertimeAsync(worst.Take(1)).ConfigureAwait(false);
    }
}
