using MemoryPack;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Calibration;

/// <summary>
/// The least and greatest value of some links' parameters under which no observation's ε exceeds
/// <paramref name="Excesses"/>: two numbers a link, NaN where the solver fails.
/// </summary>
/// <param name="Routes">Those known so far; the task finds any more that it needs.</param>
[MemoryPackable]
internal sealed partial record RangeTask(
    InverseProblem Problem,
    RouteCut[] Routes,
    double[] Excesses,
    int[] Links,
    CountError Error
)
{
    public static TaskKind<RangeTask, double[]> Kind { get; } =
        new("parameter-ranges/2", (task, context) => task.Run(context));

    private double[] Run(WorkContext context)
    {
        ObservationFit[] underPrior = new FitTask(Problem.Form, Problem.Prior, Problem.Observations).Run(
            context.Model,
            CountError.None
        );
        using var program = new InverseProgram(context.Model, Problem, underPrior, Error, context.Cancellation);
        Array.ForEach(Routes, program.Add);
        program.LimitExcesses(Excesses);

        // A solution often has other parameters at a bound too, which saves their own solves.
        var attained = new HashSet<(int Link, double Value)>();
        double Extreme(int link, int sign, double bound)
        {
            if (attained.Contains((link, bound)))
                return bound;
            program.MinimiseParameter(link, sign);
            bool isSolved = SolveWithAllCuts(program, context);
            if (!isSolved)
                return double.NaN;
            attained.UnionWith(Links.Select(other => (other, program.Parameters[other])));
            return program.Parameters[link];
        }

        var ends = new List<double>();
        foreach (int link in Links)
        {
            ends.Add(Extreme(link, 1, Problem.Lowest));
            ends.Add(Extreme(link, -1, Problem.Highest));
        }

        return [.. ends];
    }

    // False if the solver fails.
    private bool SolveWithAllCuts(InverseProgram program, WorkContext context)
    {
        while (true)
        {
            bool isSolved = program.Solve();
            context.Cancellation.ThrowIfCancellationRequested();
            if (!isSolved)
                return false;

            ObservationFit[] fits = new FitTask(Problem.Form, program.Parameters, Problem.Observations).Run(
                context.Model,
                Error
            );
            bool hasNewCuts = program.AddRoutes(fits);
            if (!hasNewCuts)
                return true;
        }
    }
}
