using Google.OrTools.LinearSolver;
using MemoryPack;
using NetResilience.Networks;

namespace NetResilience.Analyses.Calibration;

/// <summary>All that the inverse program is made from.</summary>
[MemoryPackable]
internal sealed partial record InverseProblem(
    CostForm Form,
    double Lowest,
    double Highest,
    double[] Prior,
    Counts[] Observations
);

/// <summary>A route that a pair of an observation could have taken.</summary>
[MemoryPackable]
internal sealed partial record RouteCut(int Observation, int Pair, int[] Links)
{
    public bool Equals(RouteCut? other) =>
        other is not null
        && (Observation, Pair) == (other.Observation, other.Pair)
        && Links.AsSpan().SequenceEqual(other.Links);

    public override int GetHashCode() => Links.Aggregate(HashCode.Combine(Observation, Pair), HashCode.Combine);
}

/// <summary>
/// Model (4) of Allen, Terekhov and Gabriel (2021) as a linear program over the routes found so far: an
/// observation's ε is at least the cost paid, less the cost on the pairs' usual routes, plus what each pair
/// could save on any other. Only pairs that have another route need a variable. The objective is the caller's choice.
/// </summary>
internal sealed class InverseProgram : IDisposable
{
    // Each observation's costs are scaled to this total, so that the solver's tolerance of 1e-7 is 1e-11 of it.
    private const double Total = 1e4,
        Slack = 1e-6,
        Negligible = 1e-12;

    // Parameters run from 0 to this, and ε² is counted in this many parts of a typical one.
    private const double Span = 100,
        Parts = 100;

    private readonly InverseProblem _problem;
    private readonly Solver _solver = OrTools.NewLinearSolver();
    private readonly MPSolverParameters _settings = new();
    private readonly Variable[] _parameters,
        _excesses;
    private readonly Constraint[] _totals;
    private readonly Dictionary<(int Observation, int Pair), Variable> _savings = [];

    // The cheapest routes under the prior.
    private readonly Fit[] _usual;
    private readonly Func<int, (double[] AtLowest, double[] AtHighest)> _costs;
    private readonly double[] _scales;
    private readonly HashSet<RouteCut> _known = [];
    private Variable[] _squares = [];
    private bool _hasNewObjective;
    private double _typicalExcess;
    private double[] _lastExcesses = [],
        _lastSquares = [];

    public InverseProgram(TrafficModel model, InverseProblem problem)
    {
        _problem = problem;
        _settings.SetIntegerParam(
            MPSolverParameters.IntegerParam.PRESOLVE,
            (int)MPSolverParameters.PresolveValues.PRESOLVE_OFF
        );
        _parameters = _solver.MakeNumVarArray(problem.Prior.Length, 0, Span);
        _excesses = _solver.MakeNumVarArray(problem.Observations.Length, 0, double.PositiveInfinity);
        _usual = new FitTask(problem.Form, problem.Prior, problem.Observations).Run(model);
        _scales = Array.ConvertAll(problem.Observations, counts =>
            counts.Paid(
                counts.Costs(model, problem.Form, link => Math.Max(problem.Prior[link], 0.01 * problem.Highest))
            )
                is > 0
                    and double paid
                ? Total / paid
                : 1
        );

        // Rows come an observation at a time, so only the last one's costs are kept.
        (int Index, double[] AtLowest, double[] AtHighest) last = (-1, [], []);
        _costs = index =>
        {
            if (last.Index != index)
            {
                last = (
                    index,
                    problem.Observations[index].Costs(model, problem.Form, _ => problem.Lowest),
                    problem.Observations[index].Costs(model, problem.Form, _ => problem.Highest)
                );
            }

            return (last.AtLowest, last.AtHighest);
        };
        _totals =
        [
            .. problem.Observations.Select(
                (counts, index) =>
                    AtLeastCostOf(
                        _excesses[index],
                        index,
                        counts
                            .Links.Zip(counts.Flows)
                            .Concat(
                                counts.Pairs.SelectMany(
                                    (pair, i) => _usual[index].Routes[i].Select(link => (link, -pair.Volume))
                                )
                            )
                    )
            ),
        ];
    }

    /// <summary>All but the usual ones, in the order in which they were added.</summary>
    public List<RouteCut> Routes { get; } = [];

    /// <summary>Of the last solve.</summary>
    public double[] Parameters { get; private set; } = [];

    /// <summary>After <see cref="MinimiseSquares"/>, the last solve's lower bound on Σ ε².</summary>
    public double SquaresBound => _lastSquares.Sum() / Parts * _typicalExcess * _typicalExcess;

    /// <summary>False if the solver fails.</summary>
    public bool Solve()
    {
        // A new objective leaves the last basis primal feasible, and new rows leave it dual feasible.
        _settings.SetIntegerParam(
            MPSolverParameters.IntegerParam.LP_ALGORITHM,
            (int)(
                _hasNewObjective
                    ? MPSolverParameters.LpAlgorithmValues.PRIMAL
                    : MPSolverParameters.LpAlgorithmValues.DUAL
            )
        );
        _hasNewObjective = false;
        if (_solver.Solve(_settings) != Solver.ResultStatus.OPTIMAL)
        {
            // A start from nothing often gets past the numerical trouble of an old basis.
            _solver.Reset();
            if (_solver.Solve(_settings) != Solver.ResultStatus.OPTIMAL)
                return false;
        }

        Parameters = Array.ConvertAll(_parameters, share =>
            Math.Clamp(
                _problem.Lowest + share.SolutionValue() / Span * (_problem.Highest - _problem.Lowest),
                _problem.Lowest,
                _problem.Highest
            )
        );
        (_lastExcesses, _lastSquares) = (
            Array.ConvertAll(_excesses, excess => excess.SolutionValue()),
            Array.ConvertAll(_squares, square => square.SolutionValue())
        );
        return true;
    }

    public void Add(RouteCut route)
    {
        int[] usual = _usual[route.Observation].Routes[route.Pair];
        if (usual.AsSpan().SequenceEqual(route.Links) || !_known.Add(route))
            return;
        Routes.Add(route);
        if (!_savings.TryGetValue((route.Observation, route.Pair), out Variable? saving))
        {
            _savings.Add((route.Observation, route.Pair), saving = _solver.MakeNumVar(0, double.PositiveInfinity, ""));
            _totals[route.Observation].SetCoefficient(saving, -1);
        }

        double volume = _problem.Observations[route.Observation].Pairs[route.Pair].Volume;
        AtLeastCostOf(
            saving,
            route.Observation,
            usual.Select(link => (link, volume)).Concat(route.Links.Select(link => (link, -volume)))
        );
    }

    /// <summary>Adds the routes of the observations whose ε the last solve put too low. False if there is no new one.</summary>
    public bool AddRoutes(Fit[] fits)
    {
        int before = Routes.Count;
        foreach (
            (int index, Fit fit) in fits.Index()
                .Where(fit => fit.Item.Excess * _scales[fit.Index] > _lastExcesses[fit.Index] + Slack / 2)
        )
        {
            foreach ((int pair, int[] links) in fit.Routes.Index())
                Add(new RouteCut(index, pair, links));
        }

        return Routes.Count > before;
    }

    /// <summary>Makes the objective the sum of the relative ε, which finds an exact fit if there is one.</summary>
    public void MinimiseExcess() => Minimise(_excesses.Select(excess => (excess, 1.0)));

    /// <summary>Makes the objective Σ ε², bounded from below by the tangents that <see cref="AddTangents"/> adds.</summary>
    public void MinimiseSquares(double typicalExcess)
    {
        (_typicalExcess, _squares, _lastSquares) = (
            typicalExcess,
            _solver.MakeNumVarArray(_excesses.Length, 0, double.PositiveInfinity),
            new double[_excesses.Length]
        );
        Minimise(_squares.Select(square => (square, 1.0)));
        AddTangents();
    }

    /// <summary>False if the last solve had every square right.</summary>
    public bool AddTangents()
    {
        bool isAdded = false;
        for (int index = 0; index < _squares.Length; index++)
        {
            double unit = _scales[index] * _typicalExcess,
                touching = _lastExcesses[index] / unit;
            if (Parts * touching * touching <= _lastSquares[index] + Slack)
                continue;
            Constraint row = _solver.MakeConstraint(-Parts * touching * touching, double.PositiveInfinity);
            row.SetCoefficient(_squares[index], 1);
            row.SetCoefficient(_excesses[index], -2 * Parts * touching / unit);
            isAdded = true;
        }

        return isAdded;
    }

    /// <summary>Leaves only the parameters under which no observation's ε is above these.</summary>
    public void Confine(double[] excesses)
    {
        foreach ((int index, Variable excess) in _excesses.Index())
            excess.SetUb(Math.Max(excesses[index], 0) * _scales[index] + Slack);
    }

    /// <summary>Makes the objective Σ |parameter − prior|.</summary>
    public void MinimiseChange()
    {
        Variable[] rises = _solver.MakeNumVarArray(_parameters.Length, 0, Span),
            falls = _solver.MakeNumVarArray(_parameters.Length, 0, Span);
        foreach ((int link, Variable parameter) in _parameters.Index())
        {
            double prior = Span * (_problem.Prior[link] - _problem.Lowest) / (_problem.Highest - _problem.Lowest);
            Constraint row = _solver.MakeConstraint(prior, prior);
            row.SetCoefficient(parameter, 1);
            row.SetCoefficient(rises[link], -1);
            row.SetCoefficient(falls[link], 1);
        }

        Minimise(rises.Concat(falls).Select(change => (change, 1.0)));
    }

    /// <param name="sign">1 for the parameter's least value, −1 for its greatest.</param>
    public void MinimiseParameter(int link, int sign) => Minimise([(_parameters[link], sign)]);

    public void Dispose()
    {
        _settings.Dispose();
        _solver.Dispose();
    }

    private void Minimise(IEnumerable<(Variable Variable, double Factor)> terms)
    {
        Objective objective = _solver.Objective();
        objective.Clear();
        foreach ((Variable variable, double factor) in terms)
            objective.SetCoefficient(variable, factor);
        objective.SetMinimization();
        _hasNewObjective = true;
    }

    // The flows may name a link several times, and be negative.
    private Constraint AtLeastCostOf(Variable variable, int observation, IEnumerable<(int Link, double Flow)> flows)
    {
        (double[] atLowest, double[] atHighest) = _costs(observation);
        Constraint row = _solver.MakeConstraint();
        double constant = 0;
        foreach (
            (int link, double flow) in flows.AggregateBy(entry => entry.Link, 0.0, (sum, entry) => sum + entry.Flow)
        )
        {
            constant += _scales[observation] * flow * atLowest[link];
            if (
                _scales[observation] * flow * (atHighest[link] - atLowest[link]) / Span is var factor
                && Math.Abs(factor) > Negligible
            )
            {
                row.SetCoefficient(_parameters[link], -factor);
            }
        }

        row.SetCoefficient(variable, 1);
        row.SetBounds(constant, double.PositiveInfinity);
        return row;
    }
}
