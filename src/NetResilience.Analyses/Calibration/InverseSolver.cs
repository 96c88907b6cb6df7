using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Calibration;

/// <summary>
/// Solves the inverse program by cutting planes, in three stages: an exact fit; failing that, the least Σ ε²; and then
/// the parameters nearest the prior that fit as well.
/// </summary>
/// <param name="taskSize">The observations in one task.</param>
internal sealed class InverseSolver(TrafficModel model, InverseProblem problem, AnalysisContext context, int taskSize)
    : IDisposable
{
    // The relative gap to which Σ ε² is refined.
    private const double SquaresGap = 1e-8;
    private const int MaxRounds = 500;

    private readonly InverseProgram _program = new(model, problem);

    public async Task<InverseSolution> SolveAsync()
    {
        ParameterFit best = await MeasureAsync(problem.Prior);
        if (best.IsExact)
            return new InverseSolution(best, 0, []);

        _program.MinimiseExcess();
        Stage fitting = await RunStageAsync("fitting", best);
        best = fitting.Optimum is { IsExact: true } ? fitting.Optimum : fitting.Best;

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
        return new InverseSolution(best, lowerBound, [.. _program.Routes]);
    }

    public void Dispose() => _program.Dispose();

    private static bool FitsAsWell(ParameterFit fit, ParameterFit other) =>
        fit.IsExact || fit.SumOfSquares <= other.SumOfSquares * (1 + InverseSolution.ProofGap / 10);

    // Solves the program and adds violated cuts, until there is none to add.
    private async Task<Stage> RunStageAsync(string name, ParameterFit best, bool ofSquares = false)
    {
        double lowerBound = 0;
        for (int round = 1; round <= MaxRounds && !context.TimeIsUp; round++)
        {
            bool isSolved = _program.Solve();
            if (!isSolved)
                break;
            context.Cancellation.ThrowIfCancellationRequested();
            context.Report($"{name}, round {round}", 0, 1);

            ParameterFit found = await MeasureAsync(_program.Parameters);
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

    // Finds every observation's cheapest routes, whatever the time limit.
    private async Task<ParameterFit> MeasureAsync(double[] solved)
    {
        double[] parameters = [.. solved.Zip(problem.Prior, SnapToPrior)];
        IEnumerable<FitTask> tasks = problem
            .Observations.Chunk(taskSize)
            .Select(batch => new FitTask(problem.Form, parameters, batch));
        var fits = new List<ObservationFit>();
        await foreach (ObservationFit[] batch in context.Untimed().MapAsync(FitTask.Kind, model, tasks))
            fits.AddRange(batch);
        return new ParameterFit(parameters, [.. fits]);
    }

    // A parameter that the program left at its prior keeps exactly that value.
    private double SnapToPrior(double value, double prior) =>
        Math.Abs(value - prior) <= 1e-14 * problem.Highest ? prior : value;

    /// <param name="Optimum">Of the stage's own objective; null if it stopped short.</param>
    /// <param name="Best">The least Σ ε² seen so far.</param>
    private sealed record Stage(ParameterFit? Optimum, ParameterFit Best, double LowerBound);
}
