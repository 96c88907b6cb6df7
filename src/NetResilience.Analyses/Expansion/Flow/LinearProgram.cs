using Google.OrTools.LinearSolver;

namespace NetResilience.Analyses.Expansion.Flow;

/// <summary>
/// A minimisation that is changed and solved again from its last basis, so it must not outlive its task.
/// It holds native memory.
/// </summary>
internal sealed class LinearProgram : IDisposable
{
    // Callers check every answer in their own arithmetic, which is a better test than the solver's.
    private const string ColdStart = "change_status_to_imprecise:false ";
    private const string WarmStart =
        ColdStart + "use_preprocessing:false use_dual_simplex:true allow_simplex_algorithm_change:true ";

    private readonly Solver _solver = OrTools.NewLinearSolver();
    private readonly Objective _objective;
    private readonly string _subject;
    private readonly string _parameters;
    private readonly CancellationToken _cancellation;
    private readonly CancellationTokenRegistration _interruption;

    /// <param name="subject">What is solved, for messages.</param>
    /// <param name="rescale">For coefficients of very different sizes. It makes a re-solve slower.</param>
    public LinearProgram(string subject, bool rescale, CancellationToken cancellation)
    {
        _subject = subject;
        _cancellation = cancellation;
        _objective = _solver.Objective();
        _parameters = WarmStart + (rescale ? "" : "use_scaling:false");
        _solver.SetSolverSpecificParametersAsString(_parameters);
        _interruption = cancellation.Register(() => _solver.InterruptSolve());
    }

    public Variable AddVariable(double least, double most, double cost)
    {
        Variable variable = _solver.MakeNumVar(least, most, "");
        SetCost(variable, cost);
        return variable;
    }

    public Constraint AddRow(double least, double most) => _solver.MakeConstraint(least, most);

    public void SetCost(Variable variable, double cost) => _objective.SetCoefficient(variable, cost);

    /// <exception cref="InvalidOperationException">No optimum was found, not even from a cold start.</exception>
    public void Solve()
    {
        Solver.ResultStatus status = TrySolve();
        if (status == Solver.ResultStatus.OPTIMAL)
            return;

        _solver.SetSolverSpecificParametersAsString(ColdStart);
        status = TrySolve();
        _solver.SetSolverSpecificParametersAsString(_parameters);
        if (status != Solver.ResultStatus.OPTIMAL)
            throw Failure($"it ended as {status.ToString().ToLowerInvariant().Replace('_', ' ')}");
    }

    public InvalidOperationException Failure(string cause) =>
        new($"the LP solver failed on {_subject}: {cause}; look for times, capacities, trips or costs of extreme size");

    public void Dispose()
    {
        _interruption.Dispose();
        _solver.Dispose();
    }

    private Solver.ResultStatus TrySolve()
    {
        _cancellation.ThrowIfCancellationRequested();
        Solver.ResultStatus status = _solver.Solve();
        _cancellation.ThrowIfCancellationRequested();
        return status;
    }
}
