using Google.OrTools.LinearSolver;

namespace NetResilience.Analyses.Protection;

/// <summary>A convex function below the objective: each disaster costs at least the highest of its cuts so far.</summary>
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
        (_problem, _plan, _height) = (
            problem,
            _solver.MakeNumVarArray(problem.Links.Length, 0, 1),
            _solver.MakeNumVar(double.NegativeInfinity, double.PositiveInfinity, "height")
        );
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
    public (double Bound, double[] Plan) Minimise()
    {
        double Least(Cut cut) => cut.Constant + _problem.Budget.Least(cut.Slopes);
        (double bound, double[] lowest, double value) = (
            Least(_tangents[^1].Cut),
            new double[_plan.Length],
            double.PositiveInfinity
        );
        for (
            int step = 0;
            step < StepsPerMinimum
                && value - bound > 1e-6 * Math.Abs(bound)
                && _solver.Solve() == Solver.ResultStatus.OPTIMAL;
            step++
        )
        {
            // Rounding removes the digits that may depend on the solver's build.
            double[] plan = Array.ConvertAll(_plan, share => Math.Clamp(Math.Round(share.SolutionValue(), 6), 0, 1));
            double[] shares = [.. _tangents.Select(tangent => Math.Round(Math.Max(tangent.Row.DualValue(), 0), 7))],
                slopes = new double[plan.Length];
            (double total, double constant) = (shares.Sum(), 0);
            foreach (
                (Cut cut, double share) in _tangents
                    .Select(tangent => tangent.Cut)
                    .Zip(shares)
                    .Where(part => part.Second > 0)
            )
            {
                constant += share / total * cut.Constant;
                Vectors.AddScaled(slopes, share / total, cut.Slopes);
            }

            bound = Math.Max(bound, Least(new Cut(constant, slopes)));
            if (AddTangent(plan).At(plan) is var height && height < value)
                (lowest, value) = (plan, height);
        }

        return (bound, lowest);
    }

    public void Dispose() => _solver.Dispose();

    private Cut AddTangent(double[] plan)
    {
        Disaster[] disasters = _problem.Disasters;
        (Cut Cut, double Height)[] highest =
        [
            .. disasters.Select(
                (disaster, index) =>
                    disaster.Own(plan) is var own
                        ? _rounds.Select(cuts => (cuts[index], cuts[index].At(own))).MaxBy(cut => cut.Item2)
                        : default
            ),
        ];
        double[] factors = _problem.Risk.Factors(Array.ConvertAll(highest, cut => cut.Height), _problem.Probabilities),
            slopes = [.. _problem.Budget.Costs];
        double constant = 0;
        foreach ((int index, Disaster disaster) in disasters.Index())
        {
            double weight = factors[index] * disaster.Probability;
            constant += weight * highest[index].Cut.Constant;
            for (int i = 0; i < disaster.Slots.Length; i++)
                slopes[disaster.Slots[i]] += weight * highest[index].Cut.Slopes[i];
        }

        Constraint row = Row(
            constant,
            slopes,
            1 + Math.Abs(_tangents.Count > 0 ? _tangents[0].Cut.Constant : constant)
        );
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
