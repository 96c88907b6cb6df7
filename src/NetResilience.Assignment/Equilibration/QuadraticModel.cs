namespace NetResilience.Assignment.Equilibration;

/// <summary>
/// The objective to second order in the shifts y onto the detours: excess · y + ½ Σ slope × x², where
/// x is a link's change of flow. Working on it evaluates no cost function.
/// </summary>
internal sealed class QuadraticModel
{
    private const int RowsInPart = 1024;

    private readonly DetourSet _detours;
    private readonly ChoiceGroupSet _groups;
    private readonly ParallelRunner _runner;
    private readonly ParallelRunner.PartAction _expand;
    private Row[] _rows = [];
    private double[] _mainFlows = [];
    private double[] _excessOfPart = [];

    public QuadraticModel(DetourSet detours, ChoiceGroupSet groups, ParallelRunner runner)
    {
        _detours = detours;
        _groups = groups;
        _runner = runner;
        _expand = ExpandPart;
    }

    /// <summary>One detour.</summary>
    public struct Row
    {
        public TermRange Terms;

        /// <summary>Index into <see cref="MainFlows"/>, which the detours of a group share.</summary>
        public int Main;

        public double Excess;
        public double InverseCurvature;

        /// <summary>The route's flow before any shift, and the shift y onto it.</summary>
        public double Flow;
        public double Shift;
    }

    public int RowCount => _detours.Count;

    /// <summary>The length of a vector x, padded with zeros to whole SIMD vectors.</summary>
    public int Length => VectorMath.RoundUp(_detours.SlotCount);

    public Row[] Rows => _rows;

    public Term[] Terms => _detours.Terms;

    public double[] Slopes => _detours.Slots.Slope;

    /// <summary>What each main route has left after the shifts so far.</summary>
    public double[] MainFlows => _mainFlows;

    /// <summary>Expands at the present flows, with no shift yet. Returns the excess cost there.</summary>
    public double Expand()
    {
        int parts = (RowCount + RowsInPart - 1) / RowsInPart;
        Arrays.Reserve(ref _rows, RowCount);
        Arrays.Reserve(ref _mainFlows, _groups.Flows.Length);
        Arrays.Reserve(ref _excessOfPart, parts);
        _runner.Run(parts, _expand);
        double total = 0;
        foreach (double excess in _excessOfPart.AsSpan(0, parts))
            total += excess;
        return total;
    }

    private void ExpandPart(int part, int thread)
    {
        double[] flows = _groups.Flows;
        double total = 0;
        int first = part * RowsInPart;
        int end = Math.Min(first + RowsInPart, RowCount);
        for (int i = first; i < end; i++)
        {
            ref Detour detour = ref _detours.Detours.At(i);
            (double excess, double curvature) = _detours.Compare(detour);
            double flow = flows.At(detour.Route);
            double mainFlow = flows.At(detour.MainRoute);
            _mainFlows.At(detour.MainRoute) = mainFlow;
            _rows.At(i) = new Row
            {
                Terms = detour.Terms,
                Main = detour.MainRoute,
                Excess = excess,
                InverseCurvature = 1 / double.MaxNative(curvature, 1e-200),
                Flow = flow,
            };
            total += double.MaxNative(excess * flow, -excess * mainFlow);
        }

        _excessOfPart[part] = total;
    }
}
