using Google.OrTools.LinearSolver;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Protection;

/// <summary>
/// A convex function below the objective: each disaster costs at least the highest of its cuts so far.
/// </summary>
internal sealed class CuttingPlaneModel : IDisposable
{
    private const int StepsPerMinimum = 30;

    private readonly ProtectionProblem _problem;
    private readonly List<Cut[]> _rounds = [];

    // Tangents of the function, and a linear program for the least of their maximum.
    private readonly List<(Cut Cut, Constraint Row)> _tangents = [];
    private readonly Solver _solver = OrTools.NewLinearSolver();
    private readonly Variable[] _plan;
    private readonly Variable _height;

    public CuttingPlaneModel(ProtectionProblem problem)
    {
        _problem = problem;
        _plan = _solver.MakeNumVarArray(problem.Links.Length, 0, 1);
        _height = _solver.MakeNumVar(double.NegativeInfinity, double.PositiveInfinity, "height");
        Row(-problem.Budget.Limit, problem.Budget.Costs, 1 + problem.Budget.Costs.Sum());
        _solver.Objective().SetCoefficient(_height, 1);
        _solver.Objective().SetMinimization();
    }

    /// <summary>Takes a cut for each disaster, made at this plan, and returns the tangent there.</summary>
    public Cut Add(Cut[] cuts, double[] plan)
    {
        _rounds.Add(cuts);
        return AddTangent(plan);
    }

    /// <summary>
    /// A bound on the function within the budget, and about where it is least. Any mixture of tangents is a cut:
    /// the linear program only proposes one, and the bound does not rest on its accuracy.
    /// </summary>
    public (double Bound, double[] Plan) Minimise(AnalysisContext context)
    {
        double Least(Cut cut) => cut.Constant + _problem.Budget.Least(cut.Slopes);
        double bound = Least(_tangents[^1].Cut);
        double[] lowest = new double[_plan.Length];
        double lowestValue = double.PositiveInfinity;
        for (int step = 0; step < StepsPerMinimum && lowestValue - bound > 1e-6 * Math.Abs(bound); step++)
        {
            if (context.TimeIsUp)
                break;

            Solver.ResultStatus status = _solver.Solve();
            if (status != Solver.ResultStatus.OPTIMAL)
                break;

            // Rounding removes the digits that may depend on the solver's build.
            double[] plan = Array.ConvertAll(_plan, share => Math.Clamp(Math.Round(share.SolutionValue(), 6), 0, 1));
            double[] duals = [.. _tangents.Select(tangent => Math.Round(Math.Max(tangent.Row.DualValue(), 0), 7))];
            bound = Math.Max(bound, Least(MixTangents(duals)));
            Cut added = AddTangent(plan);
            double value = added.At(plan);
            if (value < lowestValue)
            {
                lowest = plan;
                lowestValue = value;
            }
        }

        return (bound, lowest);
    }

    public void Dispose() => _solver.Dispose();

    private Cut MixTangents(double[] weights)
    {
        double total = weights.Sum();
        double constant = 0;
        double[] slopes = new double[_plan.Length];
        for (int i = 0; i < weights.Length; i++)
        {
            if (weights[i] > 0)
            {
                constant += weights[i] / total * _tangents[i].Cut.Constant;
                Vectors.AddScaled(slopes, weights[i] / total, _tangents[i].Cut.Slopes);
            }
        }

        return new Cut(constant, slopes);
    }

    private (Cut Cut, double Height) HighestCut(int disaster, double[] plan)
    {
        double[] own = _problem.Disasters[disaster].Own(plan);
        Cut highest = _rounds.Select(cuts => cuts[disaster]).MaxBy(cut => cut.At(own))!;
        return (highest, highest.At(own));
    }

    private Cut AddTangent(double[] plan)
    {
        Disaster[] disasters = _problem.Disasters;
        (Cut Cut, double Height)[] highest = [.. disasters.Select((_, index) => HighestCut(index, plan))];
        double[] factors = _problem.SearchRisk.Factors(
            Array.ConvertAll(highest, cut => cut.Height),
            _problem.Probabilities
        );
        double[] slopes = [.. _problem.Budget.Costs];
        double constant = 0;
        foreach ((int index, Disaster disaster) in disasters.Index())
        {
            double weight = factors[index] * disaster.Probability;
            constant += weight * highest[index].Cut.Constant;
            for (int i = 0; i < disaster.Slots.Length; i++)
                slopes[disaster.Slots[i]] += weight * highest[index].Cut.Slopes[i];
        }

        // Every tangent is scaled by the first, so that the height has one unit.
        double firstConstant = _tangents.Count > 0 ? _tangents[0].Cut.Constant : constant;
        Constraint row = Row(constant, slopes, unit: 1 + Math.Abs(firstConstant));
        row.SetCoefficient(_height, 1);
        _tangents.Add((new Cut(constant, slopes), row));
        return _tangents[^1].Cut;
    }

    private Constraint Row(double lower, double[] factors, double unit)
    {
        Constraint row = _solver.MakeConstraint(lower / unit, double.PositiveInfinity);
        foreach ((int slot, Variable share) in _plan.Index())
            row.SetCoefficient(share, -factors[slot] / unit);
        return row;
    }
}
