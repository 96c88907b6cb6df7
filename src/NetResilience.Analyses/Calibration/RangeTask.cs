using MemoryPack;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Calibration;

/// <summary>
/// The least and greatest value of some links' parameters under which no observation's ε exceeds
/// <paramref name="Excesses"/>: two numbers a link, which are not numbers where the solver fails.
/// </summary>
/// <param name="Routes">Those known so far; the task finds any more that it needs.</param>
[MemoryPackable]
internal sealed partial record RangeTask(InverseProblem Problem, RouteCut[] Routes, double[] Excesses, int[] Links)
{
    public static TaskKind<RangeTask, double[]> Kind { get; } =
        new("parameter-ranges/1", (task, context) => task.Run(context));

    private double[] Run(WorkContext context)
    {
        using var program = new InverseProgram(context.Model, Problem);
        Array.ForEach(Routes, route => program.Add(route));
        program.Confine(Excesses);
        var reached = new HashSet<(int Link, double Bound)>();
        double Extreme(int link, int sign, double bound)
        {
            if (reached.Contains((link, bound)))
                return bound;
            program.MinimiseParameter(link, sign);
            do
            {
                context.Cancellation.ThrowIfCancellationRequested();
                if (!program.Solve())
                    return double.NaN;
            } while (
                program.AddRoutes(
                    new FitTask(Problem.Form, program.Parameters, Problem.Observations).Run(context.Model)
                )
            );

            // Other parameters often stand at a bound too, which saves their own programs.
            reached.UnionWith(Links.Select(other => (other, program.Parameters[other])));
            return program.Parameters[link];
        }

        return
        [
            .. Links.SelectMany(link =>
                (double[])[Extreme(link, 1, Problem.Lowest), Extreme(link, -1, Problem.Highest)]
            ),
        ];
    }
}
