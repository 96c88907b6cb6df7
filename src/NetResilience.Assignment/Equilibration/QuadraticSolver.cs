using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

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

    // Beyond this the terms outgrow the caches, and a second look at every row costs more than it finds.
    private const int ManyRows = 20_000;

    // The rows still in play, with their shifts in the last sweep and in the step before it.
    private Active[] _active = [];
    private int _activeCount;

    // Vectors of link space: the present point, the last sweep, the step before it, and the step being tried.
    private double[] _x = [],
        _swept = [],
        _previous = [],
        _tried = [];

    private struct Active
    {
        public int Row;
        public double Swept,
            Previous,
            Tried;
    }

    /// <summary>Leaves the shifts in the model's rows once their excess cost has fallen to a <paramref name="share"/> of itself, or its sweeps are spent.</summary>
    public void Minimise(double share)
    {
        Reset();
        (double target, int length) = (0, model.Length);
        for (int sweep = 0; sweep < MaxSweeps; sweep++)
        {
            Array.Copy(_x, _swept, length);

            // A sweep meets less excess than there is, since early rows clear it for later ones. So it is only compared with the first.
            double met = Relax(0, _activeCount, 1);
            target = sweep == 0 ? share * met : target;
            if (met <= target)
                return;
            if (sweep == 0 && share > 0 && _activeCount > ManyRows)
                RetireIdleRows();
            Relax(_activeCount - 1, -1, -1);
            for (int slot = 0; slot < length; slot += VectorMath.Width)
                _swept.Store(slot, _x.Load(slot) - _swept.Load(slot));
            Extrapolate(retire: sweep > 0 || share > 0);
        }
    }

    private void Reset()
    {
        Arrays.Reserve(ref _active, model.RowCount);
        for (_activeCount = 0; _activeCount < model.RowCount; _activeCount++)
            _active[_activeCount] = new Active { Row = _activeCount };
        Arrays.Reserve(ref _x, model.Length);
        Arrays.Reserve(ref _swept, model.Length);
        Arrays.Reserve(ref _previous, model.Length);
        Arrays.Reserve(ref _tried, model.Length);
        Array.Clear(_x, 0, model.Length);
        Array.Clear(_previous, 0, model.Length);
    }

    // Minimises over each row in turn. Returns the excess cost that it met.
    private double Relax(int from, int to, int direction)
    {
        (QuadraticModel.Row[] rows, double[] mainFlows, Active[] actives) = (model.Rows, model.MainFlows, _active);
        Span<Term> terms = model.Terms;
        Span<double> slopes = model.Slopes,
            x = _x;
        double met = 0;
        for (int i = from; i != to; i += direction)
        {
            ref Active active = ref actives.At(i);
            ref QuadraticModel.Row row = ref rows.At(active.Row);
            ref double main = ref mainFlows.At(row.Main);
            double gradient = row.Excess + row.Terms.ExcessChange(terms, slopes, x);
            double own = row.Flow + row.Shift;
            met += double.MaxNative(gradient * own, -gradient * main);
            double step = Clamp(-gradient * row.InverseCurvature, -own, main);
            if (step == 0)
                continue;
            row.Shift = step == -own ? -row.Flow : row.Shift + step;
            main -= step;
            active.Swept += step;
            row.Terms.AddShift(terms, step, x);
        }

        return met;
    }

    private void RetireIdleRows()
    {
        int kept = 0;
        foreach (Active active in _active.AsSpan(0, _activeCount))
        {
            if (active.Swept != 0 || !IsAtBound(model.Rows.At(active.Row)))
                _active.At(kept++) = active;
        }

        _activeCount = kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsAtBound(in QuadraticModel.Row row) => row.Shift == -row.Flow || model.MainFlows.At(row.Main) == 0;

    private void Extrapolate(bool retire)
    {
        (double sweptSlope, double previousSlope) = LeaveOutBoundRows(retire);
        (double xs, double xp, double ss, double sp, double pp) = Products();
        (sweptSlope, previousSlope) = (sweptSlope + xs, previousSlope + xp);
        double determinant = ss * pp - sp * sp;
        (double a, double b) =
            determinant > 1e-12 * ss * pp
                ? (
                    (previousSlope * sp - sweptSlope * pp) / determinant,
                    (sweptSlope * sp - previousSlope * ss) / determinant
                )
                : (-sweptSlope / ss, 0);
        bool stepped = false;
        for (
            int attempt = 0;
            attempt < MaxBacktracks && !stepped && double.IsFinite(a) && double.IsFinite(b);
            attempt++
        )
        {
            stepped = TryStep(a, b);
            (a, b) = (a / 4, b / 4);
        }

        for (int i = 0; i < _activeCount; i++)
        {
            ref Active active = ref _active.At(i);
            (active.Previous, active.Swept) = (active.Swept + (stepped ? active.Tried : 0), 0);
        }

        (_previous, _swept) = (_swept, _previous);
        if (stepped)
            VectorMath.Add(_previous, _tried, model.Length);
    }

    // The inner products, weighted by the slopes, of the point x, the sweep s and the previous step p.
    private (double XS, double XP, double SS, double SP, double PP) Products()
    {
        (double[] slopes, double[] point, double[] swept, double[] previous) = (model.Slopes, _x, _swept, _previous);
        Vector256<double> xs = default,
            xp = default,
            ss = default,
            sp = default,
            pp = default;
        for (int slot = 0, length = model.Length; slot < length; slot += VectorMath.Width)
        {
            Vector256<double> x = point.Load(slot),
                s = swept.Load(slot),
                p = previous.Load(slot);
            Vector256<double> weightedS = slopes.Load(slot) * s,
                weightedP = slopes.Load(slot) * p;
            xs += x * weightedS;
            xp += x * weightedP;
            ss += s * weightedS;
            sp += p * weightedS;
            pp += p * weightedP;
        }

        return (xs.Total(), xp.Total(), ss.Total(), sp.Total(), pp.Total());
    }

    // A row at a bound cannot go further, so it leaves both directions. If it did not move
    // either, it is retired until the next expansion. Returns the slope of excess · y along each direction.
    private (double Swept, double Previous) LeaveOutBoundRows(bool retire)
    {
        double swept = 0,
            previous = 0;
        int kept = 0;
        for (int i = 0; i < _activeCount; i++)
        {
            Active active = _active.At(i);
            ref QuadraticModel.Row row = ref model.Rows.At(active.Row);
            if (IsAtBound(row))
            {
                bool rests = active.Swept == 0 && active.Previous == 0;
                if (active.Swept != 0)
                    row.Terms.AddShift(model.Terms, -active.Swept, _swept);
                if (active.Previous != 0)
                    row.Terms.AddShift(model.Terms, -active.Previous, _previous);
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
        (QuadraticModel.Row[] rows, double[] mainFlows, double[] tried, double[] x) = (
            model.Rows,
            model.MainFlows,
            _tried,
            _x
        );
        (double[] slopes, int length) = (model.Slopes, model.Length);
        for (int slot = 0; slot < length; slot += VectorMath.Width)
            tried.Store(slot, a * _swept.Load(slot) + b * _previous.Load(slot));

        double change = 0,
            mainLeft = 0;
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
                row.Terms.AddShift(model.Terms, active.Tried - wanted, tried);
            mainLeft -= active.Tried;
            change += row.Excess * active.Tried;
        }

        Vector256<double> rise = default;
        for (int slot = 0; slot < length; slot += VectorMath.Width)
            rise += slopes.Load(slot) * tried.Load(slot) * (x.Load(slot) + 0.5 * tried.Load(slot));
        if (!(change + rise.Total() < 0))
            return false;

        for (int i = 0; i < _activeCount; i++)
        {
            ref Active active = ref _active.At(i);
            ref QuadraticModel.Row row = ref rows.At(active.Row);
            row.Shift = active.Tried == -(row.Flow + row.Shift) ? -row.Flow : row.Shift + active.Tried;
            mainFlows.At(row.Main) -= active.Tried;
        }

        VectorMath.Add(x, tried, length);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Clamp(double value, double low, double high) =>
        double.MinNative(double.MaxNative(value, low), high);
}
