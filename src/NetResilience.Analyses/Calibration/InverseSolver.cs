using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Calibration;

/// <summary>
/// Solves the inverse program by cutting planes, in three stages: an exact fit; failing that, the least Σ ε²; and then
/// the parameters nearest the prior that fit as well.
/// </summary>
internal sealed class InverseSolver : IDisposable
{
    // The relative gap to which Σ ε² is refined.
    private const double SquaresGap = 1e-8;

    private const int MaxRounds = 500;

    private readonly Func<double[], Task<ParameterFit?>> _measure;
    private readonly AnalysisContext _context;
    private readonly ParameterFit _prior;
    private readonly CancellationTokenSource _stop;
    private readonly InverseProgram _program;

    /// <param name="prior">The fit of the prior, which is not exact.</param>
    /// <param name="taskSize">The observations in one task.</param>
    public InverseSolver(
        TrafficModel model,
        InverseProblem problem,
        ParameterFit prior,
        AnalysisContext context,
        int taskSize
    )
    {
        _measure = parameters => MeasureAsync(model, problem, parameters, context, taskSize);
        _context = context;
        _prior = prior;
        _stop = CancellationTokenSource.CreateLinkedTokenSource(context.Cancellation, context.TimeLimit);
        _program = new InverseProgram(model, problem, prior.Fits, CountError.None, _stop.Token);
    }

    /// <summary>Finds every observation's cheapest routes; null if time runs out.</summary>
    public static async Task<ParameterFit?> MeasureAsync(
        TrafficModel model,
        InverseProblem problem,
        double[] solved,
        AnalysisContext context,
        int taskSize
    )
    {
        // A parameter that the program left at its prior keeps exactly that value.
        double SnapToPrior(double value, double prior) =>
            Math.Abs(value - prior) <= 1e-14 * problem.Highest ? prior : value;

        double[] parameters = [.. solved.Zip(problem.Prior, SnapToPrior)];
        IEnumerable<FitTask> tasks = problem
            .Observations.Chunk(taskSize)
            .Select(batch => new FitTask(problem.Form, parameters, batch));
        var fits = new List<ObservationFit>();
        await foreach (ObservationFit[] batch in context.MapAsync(FitTask.Kind, model, tasks))
            fits.AddRange(batch);
        return fits.Count == problem.Observations.Length ? new ParameterFit(parameters, [.. fits]) : null;
    }

    public async Task<InverseSolution> SolveAsync()
    {
        _program.MinimiseExcess();
        Stage fitting = await RunStageAsync("fitting", _prior);
        ParameterFit best = fitting.Optimum is { IsExact: true } ? fitting.Optimum : fitting.Best;

        double lowerBound = 0;
        if (fitting.Optimum is not null && !best.IsExact)
        {
            _program.MinimiseSquares(Math.Sqrt(best.SumOfSquares / best.Fits.Length));
            Stage leastSquares = await RunStageAsync("least squares", best, ofSquares: true);
            best = leastSquares.Best;
            lowerBound = leastSquares.LowerBound;
        }

        _program.LimitExcesses(best.Excesses);
        _program.MinimiseChange();
        Stage nearest = await RunStageAsync("nearest the prior", best);
        if (nearest.Optimum is not null && FitsAsWell(nearest.Optimum, best))
            best = nearest.Optimum;
        return new InverseSolution(best, lowerBound, [.. _program.Routes])
        {
            RanOutOfTime = nearest.Optimum is null && _context.TimeIsUp,
        };
    }

    public void Dispose()
    {
        _program.Dispose();
        _stop.Dispose();
    }

    private static bool FitsAsWell(ParameterFit fit, ParameterFit other) =>
        fit.IsExact || fit.SumOfSquares <= other.SumOfSquares * (1 + InverseSolution.ProofGap / 10);

    // Solves the program and adds violated cuts, until there is none to add.
    private async Task<Stage> RunStageAsync(string name, ParameterFit best, bool ofSquares = false)
    {
        double lowerBound = 0;
        for (int round = 1; round <= MaxRounds && !_context.TimeIsUp; round++)
        {
            bool isSolved = _program.Solve();
            _context.Cancellation.ThrowIfCancellationRequested();
            if (!isSolved)
                break;

            _context.Report($"{name}, round {round}", 0, 1);
            ParameterFit? found = await _measure(_program.Parameters);
            if (found is null)
                break;
            if (found.SumOfSquares < best.SumOfSquares)
                best = found;

            bool hasNewCuts = _program.AddRoutes(found.Fits);
            bool isGapClosed = false;
            if (ofSquares)
            {
                hasNewCuts |= _program.AddTangents();
                lowerBound = Math.Max(lowerBound, _program.SquaresBound);
                isGapClosed = best.SumOfSquares - lowerBound <= SquaresGap * best.SumOfSquares;
            }

            if (!hasNewCuts || isGapClosed)
                return new Stage(found, best, lowerBound);
        }

        return new Stage(Optimum: null, best, lowerBound);
    }

    /// <param name="Optimum">Of the stage's own objective; null if it stopped short.</param>
    /// <param name="Best">The least Σ ε² seen so far.</param>
    private sealed record Stage(ParameterFit? Optimum, ParameterFit Best, double LowerBound);
}
