namespace NetResilience.Assignment.Equilibration;

/// <summary>Brings the flows on the routes found so far close to equilibrium, by Newton steps across all pairs.</summary>
internal sealed class Balancer
{
    private const int MaxNewtonSteps = 4;
    private const int MaxStepTrials = 6;

    // Each quadratic model is solved to this share of its excess cost: it is only a model.
    private const double ModelShare = 0.03;

    private readonly LinkState _links;
    private readonly DetourSet _detours;
    private readonly PairwiseShifter _shifter;
    private readonly QuadraticModel _model;
    private readonly QuadraticSolver _solver;
    private double[] _flowChanges = [], _oldFlows = [], _oldCosts = [];

    public Balancer(LinkState links)
    {
        _links = links;
        _detours = new DetourSet(links);
        _shifter = new PairwiseShifter(links, _detours);
        _model = new QuadraticModel(links, _detours);
        _solver = new QuadraticSolver(_model);
    }

    /// <summary>Works until the excess cost among the routes of <paramref name="pairs"/> is below <paramref name="target"/>, or its steps are spent.</summary>
    /// <param name="thorough">
    /// Spends every sweep on each model. Flow that must travel far for a tiny saving hardly shows in the
    /// excess cost of a sweep, and is otherwise left where it is.
    /// </param>
    public void Balance(RouteSet routes, List<int> pairs, double target, bool thorough, CancellationToken cancellation)
    {
        _detours.Build(routes, pairs);
        _shifter.Sweep(routes);
        for (int step = 0; step < MaxNewtonSteps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            double excess = _model.Expand(routes);
            if (excess <= target)
                break;
            _solver.Minimise(thorough ? 0 : Math.Max(0.5 * target / excess, ModelShare));

            // A short step means that the model is poor here, and the true costs do better.
            if (TakeStep(routes) < 0.5)
                _shifter.Sweep(routes);
        }

        foreach (int pair in pairs)
            routes.RemoveEmpty(pair);
    }

    // Moves along the model's shifts as far as the true objective keeps falling. Returns the share taken.
    private double TakeStep(RouteSet routes)
    {
        int slots = _model.SlotCount;
        Arrays.Reserve(ref _flowChanges, slots);
        Arrays.Reserve(ref _oldFlows, slots);
        Arrays.Reserve(ref _oldCosts, slots);
        for (int slot = 0; slot < slots; slot++)
            (_flowChanges[slot], _oldFlows[slot], _oldCosts[slot]) = (0, _links.Flow[_detours.InvolvedLinks[slot]], _links.Cost[_detours.InvolvedLinks[slot]]);

        double initialSlope = 0;
        foreach (ref QuadraticModel.Row row in _model.Rows.AsSpan(0, _model.RowCount))
        {
            initialSlope += row.Excess * row.Shift;
            if (row.Shift != 0)
                _model.SpreadFlow(row, _flowChanges);
        }

        double length = initialSlope < 0 ? SearchLine(initialSlope) : 0;
        for (int i = 0; i < _model.RowCount && length > 0; i++)
        {
            ref QuadraticModel.Row row = ref _model.Rows[i];
            ref Detour detour = ref _detours.Detours[i];
            routes[detour.Route].Flow = Math.Max(row.Flow + length * row.Shift, 0);
            if (i == 0 || row.Main != _model.Rows[i - 1].Main)
                routes[detour.MainRoute].Flow = (1 - length) * routes[detour.MainRoute].Flow + length * _model.MainFlows[row.Main];
        }

        return length;
    }

    private double SearchLine(double initialSlope)
    {
        double length = 1;
        for (int trial = 0; trial < MaxStepTrials; trial++)
        {
            double slope = initialSlope + MoveLinks(length);
            if (slope <= -0.25 * initialSlope)
                return length;
            length *= Math.Max(initialSlope / (initialSlope - slope), 0.1);
        }

        MoveLinks(0);
        return 0;
    }

    // Returns how much the objective's slope along the step has risen.
    private double MoveLinks(double length)
    {
        double rise = 0;
        for (int slot = 0; slot < _model.SlotCount; slot++)
        {
            if (_flowChanges[slot] == 0)
                continue;
            int link = _detours.InvolvedLinks[slot];
            _links.SetFlow(link, _oldFlows[slot] + length * _flowChanges[slot]);
            rise += (_links.Cost[link] - _oldCosts[slot]) * _flowChanges[slot];
        }

        return rise;
    }
}
