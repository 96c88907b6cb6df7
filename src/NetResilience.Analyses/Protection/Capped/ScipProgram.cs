using System.Diagnostics;
using Google.OrTools.ModelBuilder;
using Google.Protobuf;
using NetResilience.Networks;
using OperationsResearch;

namespace NetResilience.Analyses.Protection.Capped;

/// <param name="Values">Of the best solution found; null if there is none.</param>
/// <param name="Bound">No solution is better, to the solver's tolerances; null if it proved nothing.</param>
internal sealed record ScipOutcome(double[]? Values, double? Bound, bool RanOutOfTime);

/// <summary>
/// A minimisation with integers and products of variables, which OR-Tools passes to SCIP only through a file.
/// </summary>
internal sealed class ScipProgram
{
    // General cuts do little for big-M rows and take most of the time. Ctrl-C is the caller's to handle.
    private const string Settings = """
        limits/gap = 4e-6
        numerics/feastol = 1e-7
        lp/presolving = FALSE
        separating/gomory/freq = -1
        separating/aggregation/freq = -1
        separating/rlt/freq = -1
        separating/minor/freq = -1
        separating/zerohalf/freq = -1
        separating/mcf/freq = -1
        separating/maxroundsroot = 5
        separating/maxrounds = 2
        propagating/obbt/freq = -1
        misc/catchctrlc = FALSE
        """;

    private readonly MPModelProto _model = new();

    public int Variable(double lower, double upper, double cost = 0, bool isInteger = false)
    {
        _model.Variable.Add(
            new MPVariableProto
            {
                LowerBound = lower,
                UpperBound = upper,
                ObjectiveCoefficient = cost,
                IsInteger = isInteger,
            }
        );
        return _model.Variable.Count - 1;
    }

    public void AddCost(int variable, double cost) => _model.Variable[variable].ObjectiveCoefficient += cost;

    public void Require(double lower, double upper, params IEnumerable<(int Variable, double Factor)> terms)
    {
        var row = new MPConstraintProto { LowerBound = lower, UpperBound = upper };
        foreach (IGrouping<int, (int, double Factor)> term in terms.GroupBy(term => term.Variable))
        {
            row.VarIndex.Add(term.Key);
            row.Coefficient.Add(term.Sum(part => part.Factor));
        }

        _model.Constraint.Add(row);
    }

    /// <summary>A new variable from 0 to <paramref name="upper"/> that equals a × b, or is at least that.</summary>
    public int Product(int a, int b, double upper, bool isEqual) => Product(a, b, factor: 1, upper, isEqual);

    /// <summary>A new variable that is at least factor × share², for a share from 0 to 1.</summary>
    public int ScaledSquare(int share, double factor) => Product(share, share, factor, upper: factor, isEqual: false);

    private int Product(int a, int b, double factor, double upper, bool isEqual)
    {
        int product = Variable(0, upper);
        var row = new MPQuadraticConstraint
        {
            LowerBound = isEqual ? 0 : double.NegativeInfinity,
            UpperBound = 0,
            VarIndex = { product },
            Coefficient = { -1 },
            Qvar1Index = { a },
            Qvar2Index = { b },
            Qcoefficient = { factor },
        };
        _model.GeneralConstraint.Add(new MPGeneralConstraintProto { QuadraticConstraint = row });
        return product;
    }

    /// <summary>
    /// SCIP cannot be interrupted from here: a solve that is cancelled is left to end on its own thread.
    /// </summary>
    /// <param name="mostIdleNodes">Ends the search after so many nodes without a better solution.</param>
    public Task<ScipOutcome> SolveAsync(TimeSpan? timeLimit, int? mostIdleNodes, CancellationToken cancellation)
    {
        Task<ScipOutcome> solving = Task.Factory.StartNew(
            () => Solve(timeLimit, mostIdleNodes),
            cancellation,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        return solving.WaitAsync(cancellation);
    }

    private ScipOutcome Solve(TimeSpan? timeLimit, int? mostIdleNodes)
    {
        using ModelBuilderHelper model = OrTools.Create(() => new ModelBuilderHelper());
        Load(model);
        using var solver = new ModelSolverHelper("scip");
        solver.SetSolverSpecificParameters($"{Settings}\nlimits/stallnodes = {mostIdleNodes ?? -1}");

        // The solver takes zero for no limit.
        if (timeLimit is { } limit)
            solver.SetTimeLimitInSeconds(Math.Max(limit.TotalSeconds, 1e-3));
        long began = Stopwatch.GetTimestamp();
        solver.Solve(model);
        bool isFinished = solver.Status() is SolveStatus.OPTIMAL or SolveStatus.INFEASIBLE;
        bool ranOutOfTime = !isFinished && Stopwatch.GetElapsedTime(began) >= 0.9 * timeLimit;
        if (!solver.HasSolution())
            return new ScipOutcome(null, null, ranOutOfTime);
        return new ScipOutcome(
            [.. Enumerable.Range(0, _model.Variable.Count).Select(solver.VariableValue)],
            solver.BestObjectiveBound(),
            ranOutOfTime
        );
    }

    private void Load(ModelBuilderHelper model)
    {
        DirectoryInfo? folder = null;
        try
        {
            folder = Directory.CreateTempSubdirectory("netres-");
            string path = Path.Combine(folder.FullName, "model.pb");
            File.WriteAllBytes(path, _model.ToByteArray());
            bool isRead = model.ReadModelFromProtoFile(path);
            if (!isRead)
                throw new IOException("the solver could not read it back");
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                Path.GetTempPath(),
                null,
                $"the program for the solver cannot be written here: {cause.Message}"
            );
        }
        finally
        {
            folder?.Delete(recursive: true);
        }
    }
}
