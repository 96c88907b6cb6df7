using Google.OrTools.LinearSolver;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses;

/// <summary>The way in to OR-Tools, whose native library is loaded on first use.</summary>
internal static class OrTools
{
    /// <summary>Always Glop: CLP takes over the process's Ctrl-C handler while it solves.</summary>
    public static Solver NewLinearSolver() => Create(() => Solver.CreateSolver("GLOP"));

    /// <exception cref="TaskFailedException">The native library cannot be loaded.</exception>
    public static T Create<T>(Func<T> create)
    {
        try
        {
            return create();
        }
        catch (TypeInitializationException cause)
        {
            throw new TaskFailedException(
                "the LP solver could not be loaded: OR-Tools' native library for this platform is missing or damaged; "
                    + "build netres on this kind of machine",
                cause
            );
        }
    }
}
