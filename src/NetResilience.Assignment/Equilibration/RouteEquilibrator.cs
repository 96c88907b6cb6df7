using NetResilience.Assignment.Costs;

namespace NetResilience.Assignment.Equilibration;

/// <summary>
/// Brings the flows on the routes found so far close to equilibrium, by Newton steps across all OD pairs.
/// </summary>
internal sealed class RouteEquilibrator
{
    private const int MaxNewtonSteps = 4;
    private const int MaxStepTrials = 6;

    // A quadratic model is only an approximation, so it is solved no further than this share of its excess cost.
    private const double ModelShare = 0.1;

    private readonly ChoiceGroupSet _groups;
    private readonly DetourSet _detours;
    private readonly LinkState _slots;
    private readonly ParallelRunner _runner;
    private readonly PairwiseShifter _shifter;
    private readonly QuadraticModel _model;
    private readonly QuadraticSolver _solver;
    private readonly double[] _oldFlows;
    private readonly double[] _oldCosts;
    private readonly double[] _flowChanges;

    public RouteEquilibrator(ChoiceGroupSet groups, DetourSet detours, ParallelRunner runner)
    {
        _groups = groups;
        _detours = detours;
        _slots = detours.Slots;
        _runner = runner;
        _shifter = new PairwiseShifter(detours);
        _model = new QuadraticModel(detours, groups, runner);
        _solver = new QuadraticSolver(_model);
        _oldFlows = new double[_slots.Flow.Length];
        _oldCosts = new double[_slots.Flow.Length];
        _flowChanges = new double[_slots.Flow.Length];
    }

    /// <summary>
    /// Takes a few Newton steps, and stops once the excess cost among the routes is at most <paramref name="target"/>.
    /// </summary>
    /// <param name="thorough">
    /// Starts with a sweep on the true costs, and gives each quadratic model all its sweeps. This moves the flow
    /// that must shift far for a tiny saving, which hardly shows in a sweep's excess cost.
    /// </param>
    public void Equilibrate(double target, bool thorough)
    {
        _groups.Gather();
        _detours.Build();
        if (thorough)
            _shifter.Sweep(_groups.Flows);
        for (int step = 0; step < MaxNewtonSteps; step++)
        {
            _runner.Cancellation.ThrowIfCancellationRequested();
            double excess = _model.Expand();
            if (excess <= target)
                break;
            double share = thorough ? 0 : Math.Max(0.5 * target / excess, ModelShare);
            _solver.Minimise(share);
            double stepLength = TakeStep(_groups.Flows);

            // A short step means that the model is poor here, and the true costs do better.
            if (stepLength < 0.5)
                _shifter.Sweep(_groups.Flows);
        }

        _groups.Scatter();
    }

    // Moves along the model's shifts as far as the true objective keeps falling. Returns the share taken.
    private double TakeStep(double[] flows)
    {
        Array.Copy(_slots.Flow, _oldFlows, _detours.SlotCount);
        Array.Copy(_slots.Cost, _oldCosts, _detours.SlotCount);

        // Summed again from the shifts, since the quadratic solver's long steps magnify the rounding in its own sums.
        Array.Clear(_flowChanges, 0, _detours.SlotCount);
        double initialSlope = 0;
        foreach (ref QuadraticModel.Row row in _model.Rows.AsSpan(0, _model.RowCount))
        {
            initialSlope += row.Excess * row.Shift;
            if (row.Shift != 0)
                row.Terms.AddShift(_model.Terms, row.Shift, _flowChanges);
        }

        bool isDescent = initialSlope < 0;
        if (!isDescent)
            return 0;
        double length = SearchLine(initialSlope);
        for (int i = 0; i < _model.RowCount && length > 0; i++)
        {
            ref QuadraticModel.Row row = ref _model.Rows[i];
            flows[_detours.Detours[i].Route] = Math.Max(row.Flow + length * row.Shift, 0);
            if (i == 0 || row.Main != _model.Rows[i - 1].Main)
                flows[row.Main] = (1 - length) * flows[row.Main] + length * _model.MainFlows[row.Main];
        }

        return length;
    }

    private double SearchLine(double initialSlope)
    {
        double length = 1;
        for (int trial = 0; trial < MaxStepTrials; trial++)
        {
            double rise = MoveLinks(length);
            double slope = initialSlope + rise;
            if (slope <= -0.25 * initialSlope)
                return length;
            length *= Math.Max(initialSlope / (initialSlope - slope), 0.1);
        }

        MoveLinks(0);
        return 0;
    }

    // Sets the link flows at this step length. Returns how much the objective's slope along the step has risen.
    private double MoveLinks(double length)
    {
        double[] changes = _flowChanges;
        double rise = 0;
        for (int slot = 1; slot < _detours.SlotCount; slot++)
        {
            if (changes[slot] == 0)
                continue;
            _slots.SetFlow(slot, _oldFlows[slot] + length * changes[slot]);
            rise += (_slots.Cost[slot] - _oldCosts[slot]) * changes[slot];
        }

        return rise;
    }
}
