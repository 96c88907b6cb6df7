using System.Runtime.CompilerServices;

namespace NetResilience.Assignment.Equilibration;

/// <summary>
/// Minimises a <see cref="QuadraticModel"/> while no route's flow goes negative.
/// </summary>
/// <remarks>
/// Relaxing one detour at a time crawls when pairs trade flow across the same steep link. So each
/// sweep is followed by the best step in the plane of that sweep and the step before it. Without
/// bounds this is preconditioned conjugate gradients; unlike them it survives a route running empty.
/// </remarks>
internal sealed class QuadraticSolver(QuadraticModel model)
{
    private const int MaxSweeps = 60;
    private const int MaxBacktracks = 4;

    // The rows still in play, with their shifts in the last sweep and in the step before it.
    private Active[] _active = [];
    private int _activeCount;

    // Vectors of link space: the present point, the last sweep, the step before it, and the step being tried.
    private double[] _z = [], _swept = [], _previous = [], _tried = [];

    private struct Active
    {
        public int Row;
        public double Swept, Previous, Tried;
    }

    /// <summary>Leaves the shifts in the model's rows once their excess cost has fallen to a <paramref name="share"/> of itself, or its sweeps are spent.</summary>
    public void Minimise(double share)
    {
        Reset();
        double target = 0;
        for (int sweep = 0; sweep < MaxSweeps; sweep++)
        {
            Array.Copy(_z, _swept, model.SlotCount);

            // A sweep meets less excess than there is, since early rows clear it for later ones. So it is only compared with the first.
            double met = Relax(0, _activeCount, 1);
            target = sweep == 0 ? share * met : target;
            if (met <= target)
                return;
            Relax(_activeCount - 1, -1, -1);
            for (int slot = 0; slot < model.SlotCount; slot++)
                _swept.At(slot) = _z.At(slot) - _swept.At(slot);
            Extrapolate(retire: sweep > 0);
        }
    }

    private void Reset()
    {
        Arrays.Reserve(ref _active, model.RowCount);
        for (_activeCount = 0; _activeCount < model.RowCount; _activeCount++)
            _active[_activeCount] = new Active { Row = _activeCount };
        Arrays.Reserve(ref _z, model.SlotCount);
        Arrays.Reserve(ref _swept, model.SlotCount);
        Arrays.Reserve(ref _previous, model.SlotCount);
        Arrays.Reserve(ref _tried, model.SlotCount);
        Array.Clear(_z, 0, model.SlotCount);
        Array.Clear(_previous, 0, model.SlotCount);
    }

    // Minimises over each row in turn. Returns the excess cost that it met.
    private double Relax(int from, int to, int direction)
    {
        (QuadraticModel.Row[] rows, double[] mainFlows, double[] z, Active[] actives) = (model.Rows, model.MainFlows, _z, _active);
        double met = 0;
        for (int i = from; i != to; i += direction)
        {
            ref Active active = ref actives.At(i);
            ref QuadraticModel.Row row = ref rows.At(active.Row);
            ref double main = ref mainFlows.At(row.Main);
            double gradient = model.Gradient(row, z);
            double own = row.Flow + row.Shift;
            met += double.MaxNative(gradient * own, -gradient * main);
            double step = Clamp(-gradient * row.InverseCurvature, -own, main);
            if (step == 0)
                continue;
            row.Shift = step == -own ? -row.Flow : row.Shift + step;
            main -= step;
            active.Swept += step;
            model.Spread(row, step, z);
        }

        return met;
    }

    private void Extrapolate(bool retire)
    {
        (double sweptSlope, double previousSlope) = LeaveOutBoundRows(retire);
        double ss = 0, sp = 0, pp = 0;
        for (int slot = 0; slot < model.SlotCount; slot++)
        {
            (double z, double s, double p) = (_z.At(slot), _swept.At(slot), _previous.At(slot));
            sweptSlope += z * s;
            previousSlope += z * p;
            ss += s * s;
            sp += s * p;
            pp += p * p;
        }

        double determinant = ss * pp - sp * sp;
        (double a, double b) = determinant > 1e-12 * ss * pp
            ? ((previousSlope * sp - sweptSlope * pp) / determinant, (sweptSlope * sp - previousSlope * ss) / determinant)
            : (-sweptSlope / ss, 0);
        bool stepped = false;
        for (int attempt = 0; attempt < MaxBacktracks && !stepped && double.IsFinite(a) && double.IsFinite(b); attempt++)
        {
            stepped = TryStep(a, b);
            (a, b) = (a / 4, b / 4);
        }

        for (int i = 0; i < _activeCount; i++)
        {
            ref Active active = ref _active.At(i);
            (active.Previous, active.Swept) = (active.Swept + (stepped ? active.Tried : 0), 0);
        }

        for (int slot = 0; slot < model.SlotCount; slot++)
            _previous.At(slot) = _swept.At(slot) + (stepped ? _tried.At(slot) : 0);
    }

    // A row at a bound cannot go further, so it leaves both directions. An empty route that did not
    // move is retired until the next expansion. Returns the slope of excess · y along each direction.
    private (double Swept, double Previous) LeaveOutBoundRows(bool retire)
    {
        double swept = 0, previous = 0;
        int kept = 0;
        for (int i = 0; i < _activeCount; i++)
        {
            Active active = _active.At(i);
            ref QuadraticModel.Row row = ref model.Rows.At(active.Row);
            bool isEmpty = row.Shift == -row.Flow;
            if (isEmpty || model.MainFlows.At(row.Main) == 0)
            {
                bool rests = isEmpty && active.Swept == 0 && active.Previous == 0;
                if (active.Swept != 0)
                    model.Spread(row, -active.Swept, _swept);
                if (active.Previous != 0)
                    model.Spread(row, -active.Previous, _previous);
                active.Swept = active.Previous = 0;
                if (rests && retire)
                    continue;
            }

            swept += row.Excess * active.Swept;
            previous += row.Excess * active.Previous;
            _active.At(kept++) = active;
        }

        _activeCount = kept;
        return (swept, previous);
    }

    // Takes the step a × swept + b × previous, cut off row by row at the bounds, if that lowers the objective.
    private bool TryStep(double a, double b)
    {
        (QuadraticModel.Row[] rows, double[] mainFlows, double[] tried, double[] z) = (model.Rows, model.MainFlows, _tried, _z);
        for (int slot = 0; slot < model.SlotCount; slot++)
            tried.At(slot) = a * _swept.At(slot) + b * _previous.At(slot);

        double change = 0, mainLeft = 0;
        int main = -1;
        for (int i = 0; i < _activeCount; i++)
        {
            ref Active active = ref _active.At(i);
            ref QuadraticModel.Row row = ref rows.At(active.Row);
            if (row.Main != main)
                mainLeft = mainFlows.At(main = row.Main);
            double wanted = a * active.Swept + b * active.Previous;
            active.Tried = Clamp(wanted, -(row.Flow + row.Shift), mainLeft);
            if (active.Tried != wanted)
                model.Spread(row, active.Tried - wanted, tried);
            mainLeft -= active.Tried;
            change += row.Excess * active.Tried;
        }

        for (int slot = 0; slot < model.SlotCount; slot++)
            change += tried.At(slot) * (z.At(slot) + 0.5 * tried.At(slot));
        if (!(change < 0))
            return false;

        for (int i = 0; i < _activeCount; i++)
        {
            ref Active active = ref _active.At(i);
            ref QuadraticModel.Row row = ref rows.At(active.Row);
            row.Shift = active.Tried == -(row.Flow + row.Shift) ? -row.Flow : row.Shift + active.Tried;
            mainFlows.At(row.Main) -= active.Tried;
        }

        for (int slot = 0; slot < model.SlotCount; slot++)
            z.At(slot) += tried.At(slot);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Clamp(double value, double low, double high) => double.MinNative(double.MaxNative(value, low), high);
}
