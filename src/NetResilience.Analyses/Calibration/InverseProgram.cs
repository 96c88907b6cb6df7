using Google.OrTools.LinearSolver;
using NetResilience.Networks;
using static Google.OrTools.LinearSolver.MPSolverParameters;

namespace NetResilience.Analyses.Calibration;

/// <summary>
/// Model (4) of Allen, Terekhov and Gabriel (2021) as a linear program over the routes found so far. An OD pair's base
/// route is its cheapest under the prior. An observation's ε is at least the cost paid, less the cost on the base
/// routes, plus what each OD pair could save on another. So only pairs that have another route need a variable.
/// The caller chooses the objective.
/// </summary>
internal sealed class InverseProgram : IDisposable
{
    // Each observation's costs are scaled to this total, so that the solver's tolerance of 1e-7 is 1e-11 of it.
    private const double ScaledTotal = 1e4;

    // A parameter's variable runs from 0 at its lower bound to this at its upper.
    private const double ParameterScale = 100;

    // The variable for ε² has this value at a typical ε.
    private const double SquareScale = 100;
    private const double Slack = 1e-6;
    private const double Negligible = 1e-12;

    private readonly TrafficModel _model;
    private readonly InverseProblem _problem;
    private readonly CountError _error;
    private readonly CancellationToken _stop;
    private readonly CancellationTokenRegistration _interruption;
    private readonly Solver _solver = OrTools.NewLinearSolver();
    private readonly MPSolverParameters _settings = new();
    private readonly Variable[] _parameters;
    private readonly Variable[] _excesses;
    private readonly Constraint[] _excessRows;
    private readonly Dictionary<(int Observation, int Pair), Variable> _savings = [];
    private readonly ObservationFit[] _underPrior;
    private readonly double[] _scales;
    private readonly HashSet<RouteCut> _known = [];
    private ObservedCosts? _lastCosts;
    private Variable[] _squares = [];
    private bool _hasNewObjective;
    private double _typicalExcess;
    private double[] _lastExcesses = [];
    private double[] _lastSquares = [];

    /// <param name="underPrior">Gives the base routes.</param>
    /// <param name="error">With one, ε is that of <see cref="SparseObservation.Measure"/>.</param>
    /// <param name="stop">Makes a solve fail, and ends the adding of routes.</param>
    public InverseProgram(
        TrafficModel model,
        InverseProblem problem,
        ObservationFit[] underPrior,
        CountError error,
        CancellationToken stop
    )
    {
        _error = error;
        _stop = stop;
        _interruption = stop.Register(() => _solver.InterruptSolve());
        _model = model;
        _problem = problem;
        _settings.SetIntegerParam(IntegerParam.PRESOLVE, (int)PresolveValues.PRESOLVE_OFF);
        _parameters = _solver.MakeNumVarArray(problem.Prior.Length, 0, ParameterScale);
        _excesses = _solver.MakeNumVarArray(problem.Observations.Length, 0, double.PositiveInfinity);
        _underPrior = underPrior;
        _scales = Array.ConvertAll(problem.Observations, ScaleOf);
        _excessRows = [.. problem.Observations.Select(AddExcessRow)];
    }

    /// <summary>All but the base routes, in the order in which they were added.</summary>
    public List<RouteCut> Routes { get; } = [];

    /// <summary>Of the last solve.</summary>
    public double[] Parameters { get; private set; } = [];

    /// <summary>After <see cref="MinimiseSquares"/>, the last solve's lower bound on Σ ε².</summary>
    public double SquaresBound => _lastSquares.Sum() / SquareScale * _typicalExcess * _typicalExcess;

    /// <summary>False if the solver fails.</summary>
    public bool Solve()
    {
        // A new objective leaves the last basis primal feasible, and new rows leave it dual feasible.
        LpAlgorithmValues algorithm = _hasNewObjective ? LpAlgorithmValues.PRIMAL : LpAlgorithmValues.DUAL;
        _settings.SetIntegerParam(IntegerParam.LP_ALGORITHM, (int)algorithm);
        _hasNewObjective = false;
        if (_stop.IsCancellationRequested)
            return false;

        Solver.ResultStatus status = _solver.Solve(_settings);
        if (status != Solver.ResultStatus.OPTIMAL && !_stop.IsCancellationRequested)
        {
            // A cold start often gets past the numerical trouble of an old basis.
            _solver.Reset();
            status = _solver.Solve(_settings);
        }

        if (status != Solver.ResultStatus.OPTIMAL)
            return false;

        Parameters = Array.ConvertAll(_parameters, ParameterValue);
        _lastExcesses = Array.ConvertAll(_excesses, excess => excess.SolutionValue());
        _lastSquares = Array.ConvertAll(_squares, square => square.SolutionValue());
        return true;
    }

    public void Add(RouteCut route)
    {
        int[] baseRoute = _underPrior[route.Observation].Routes[route.Pair];
        if (_stop.IsCancellationRequested || baseRoute.AsSpan().SequenceEqual(route.Links))
            return;
        bool isNew = _known.Add(route);
        if (!isNew)
            return;

        Routes.Add(route);
        Variable saving = SavingVariable(route.Observation, route.Pair);
        double volume = _problem.Observations[route.Observation].Pairs[route.Pair].Volume;
        IEnumerable<(int, double)> onBaseRoute = baseRoute.Select(link => (link, volume));
        IEnumerable<(int, double)> offNewRoute = route.Links.Select(link => (link, -volume));
        AddAtLeastCostRow(saving, route.Observation, counted: [], onBaseRoute.Concat(offNewRoute));
    }

    /// <summary>Adds the routes of the observations whose ε the last solve put too low.</summary>
    /// <returns>False if it is certain that there is no new one.</returns>
    public bool AddRoutes(ObservationFit[] fits)
    {
        int before = Routes.Count;
        foreach ((int index, ObservationFit fit) in fits.Index())
        {
            if (fit.Excess * _scales[index] > _lastExcesses[index] + Slack / 2)
            {
                foreach ((int pair, int[] links) in fit.Routes.Index())
                    Add(new RouteCut(index, pair, links));
            }
        }

        return Routes.Count > before || _stop.IsCancellationRequested;
    }

    /// <summary>Makes the objective the sum of the relative ε, which finds an exact fit if there is one.</summary>
    public void MinimiseExcess() => Minimise(_excesses, 1);

    /// <summary>Makes the objective Σ ε², bounded from below by the tangents of <see cref="AddTangents"/>.</summary>
    public void MinimiseSquares(double typicalExcess)
    {
        _typicalExcess = typicalExcess;
        _squares = _solver.MakeNumVarArray(_excesses.Length, 0, double.PositiveInfinity);
        _lastSquares = new double[_excesses.Length];
        Minimise(_squares, 1);
        AddTangents();
    }

    /// <summary>Adds a tangent to each ε² that the last solve put too low. False if there is none.</summary>
    public bool AddTangents()
    {
        bool isAdded = false;
        for (int index = 0; index < _squares.Length; index++)
        {
            double unit = _scales[index] * _typicalExcess;
            double point = _lastExcesses[index] / unit;
            if (SquareScale * point * point <= _lastSquares[index] + Slack)
                continue;
            Constraint row = _solver.MakeConstraint(-SquareScale * point * point, double.PositiveInfinity);
            row.SetCoefficient(_squares[index], 1);
            row.SetCoefficient(_excesses[index], -2 * SquareScale * point / unit);
            isAdded = true;
        }

        return isAdded;
    }

    /// <summary>Leaves only the parameters under which no observation's ε is above these.</summary>
    public void LimitExcesses(double[] excesses)
    {
        foreach ((int index, Variable excess) in _excesses.Index())
            excess.SetUb(Math.Max(excesses[index], 0) * _scales[index] + Slack);
    }

    /// <summary>Makes the objective Σ |parameter − prior|.</summary>
    public void MinimiseChange()
    {
        Variable[] rises = _solver.MakeNumVarArray(_parameters.Length, 0, ParameterScale);
        Variable[] falls = _solver.MakeNumVarArray(_parameters.Length, 0, ParameterScale);
        double width = _problem.Highest - _problem.Lowest;
        foreach ((int link, Variable parameter) in _parameters.Index())
        {
            double prior = ParameterScale * (_problem.Prior[link] - _problem.Lowest) / width;
            Constraint row = _solver.MakeConstraint(prior, prior);
            row.SetCoefficient(parameter, 1);
            row.SetCoefficient(rises[link], -1);
            row.SetCoefficient(falls[link], 1);
        }

        Minimise(rises.Concat(falls), 1);
    }

    /// <param name="sign">1 for the parameter's least value, −1 for its greatest.</param>
    public void MinimiseParameter(int link, int sign) => Minimise([_parameters[link]], sign);

    public void Dispose()
    {
        _interruption.Dispose();
        _settings.Dispose();
        _solver.Dispose();
    }

    private void Minimise(IEnumerable<Variable> variables, double coefficient)
    {
        Objective objective = _solver.Objective();
        objective.Clear();
        foreach (Variable variable in variables)
            objective.SetCoefficient(variable, coefficient);
        objective.SetMinimization();
        _hasNewObjective = true;
    }

    private double ParameterValue(Variable variable)
    {
        double share = variable.SolutionValue() / ParameterScale;
        double value = _problem.Lowest + share * (_problem.Highest - _problem.Lowest);
        return Math.Clamp(value, _problem.Lowest, _problem.Highest);
    }

    private double ScaleOf(SparseObservation observation)
    {
        double Typical(int link) => Math.Max(_problem.Prior[link], 0.01 * _problem.Highest);
        double paid = observation.Paid(
            observation.Costs(_model, _problem.Form, Typical, count => count),
            CountError.None
        );
        return paid > 0 ? ScaledTotal / paid : 1;
    }

    private Constraint AddExcessRow(SparseObservation observation, int index)
    {
        int[][] baseRoutes = _underPrior[index].Routes;
        IEnumerable<(int, double)> counted = observation.Links.Zip(observation.Flows.Select(_error.Least));
        IEnumerable<(int, double)> offBaseRoutes = observation.Pairs.SelectMany(
            (pair, i) => baseRoutes[i].Select(link => (link, -pair.Volume))
        );
        return AddAtLeastCostRow(_excesses[index], index, counted, offBaseRoutes);
    }

    // What an OD pair could save by leaving its base route. It is made when first needed.
    private Variable SavingVariable(int observation, int pair)
    {
        if (_savings.TryGetValue((observation, pair), out Variable? known))
            return known;
        Variable saving = _solver.MakeNumVar(0, double.PositiveInfinity, "");
        _savings.Add((observation, pair), saving);
        _excessRows[observation].SetCoefficient(saving, -1);
        return saving;
    }

    // Adds the row: variable ≥ Σ flow × link cost, with counted flows at their least costs and routed ones at their
    // greatest. The flows may name a link several times, and be negative.
    private Constraint AddAtLeastCostRow(
        Variable variable,
        int observation,
        IEnumerable<(int Link, double Flow)> counted,
        IEnumerable<(int Link, double Flow)> routed
    )
    {
        ObservedCosts costs = CostsOf(observation);
        Constraint row = _solver.MakeConstraint();
        double constant = 0;
        var slopes = new OrderedDictionary<int, double>();
        void AddTerms(IEnumerable<(int Link, double Flow)> flows, CostRange range)
        {
            foreach (
                (int link, double flow) in flows.AggregateBy(entry => entry.Link, 0.0, (sum, entry) => sum + entry.Flow)
            )
            {
                double scaledFlow = _scales[observation] * flow;
                constant += scaledFlow * range.AtLowest[link];
                double slope = scaledFlow * (range.AtHighest[link] - range.AtLowest[link]) / ParameterScale;
                slopes[link] = slopes.GetValueOrDefault(link) + slope;
            }
        }

        // Exact counts have one cost, so their flows cancel against the routed ones before anything is rounded.
        bool isExact = _error == CountError.None;
        AddTerms(isExact ? [] : counted, costs.Least);
        AddTerms(isExact ? counted.Concat(routed) : routed, costs.Most);
        foreach ((int link, double slope) in slopes.Where(entry => Math.Abs(entry.Value) > Negligible))
            row.SetCoefficient(_parameters[link], -slope);

        row.SetCoefficient(variable, 1);
        row.SetBounds(constant, double.PositiveInfinity);
        return row;
    }

    // Rows come an observation at a time, so only the last one's costs are kept.
    private ObservedCosts CostsOf(int index)
    {
        SparseObservation observation = _problem.Observations[index];
        CostRange RangeAt(Func<double, double> flowOf) =>
            new(
                observation.Costs(_model, _problem.Form, _ => _problem.Lowest, flowOf),
                observation.Costs(_model, _problem.Form, _ => _problem.Highest, flowOf)
            );

        if (_lastCosts?.Observation != index)
            _lastCosts = new ObservedCosts(index, RangeAt(_error.Least), RangeAt(_error.Most));
        return _lastCosts;
    }

    /// <summary>Link costs with every parameter at its lower bound, and at its upper.</summary>
    private sealed record CostRange(double[] AtLowest, double[] AtHighest);

    /// <summary>At the least flows that an observation's counts allow, and at the greatest.</summary>
    private sealed record ObservedCosts(int Observation, CostRange Least, CostRange Most);
}
