using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NetResilience.Assignment.Equilibration;

/// <summary>
/// Minimises a <see cref="QuadraticModel"/> while no route's flow goes negative.
/// </summary>
/// <remarks>
/// Gauss–Seidel converges slowly when OD pairs trade flow across the same steep link. So each sweep is
/// followed by the best step in the plane of that sweep and the step before it. Without bounds this is
/// preconditioned conjugate gradients; unlike them, it goes on when a route's flow reaches zero.
/// </remarks>
internal sealed class QuadraticSolver(QuadraticModel model)
{
    private const int MaxSweeps = 60;
    private const int MaxBacktracks = 4;

    // Beyond this the terms outgrow the caches, so rows that are idle at a bound are retired after the first pass.
    private const int ManyRows = 20_000;

    // The rows not yet retired, with their shifts in the last sweep and in the step before it.
    private Active[] _active = [];
    private int _activeCount;

    // Vectors of link space: the present point, the last sweep, the step before it, and the step being tried.
    private double[] _x = [];
    private double[] _swept = [];
    private double[] _previous = [];
    private double[] _tried = [];

    private struct Active
    {
        public int Row;
        public double Swept;
        public double Previous;
        public double Tried;
    }

    /// <summary>
    /// Sweeps until the excess cost has fallen to this <paramref name="share"/>, or the sweeps run out. The shifts are
    /// left in the model's rows.
    /// </summary>
    public void Minimise(double share)
    {
        Reset();
        double target = 0;
        int length = model.Length;
        for (int sweep = 0; sweep < MaxSweeps; sweep++)
        {
            Array.Copy(_x, _swept, length);

            // A sweep sees less excess than there is, since early rows remove it for later ones. So it is compared only
            // with the first sweep's.
            double excess = Relax(from: 0, to: _activeCount, direction: 1);
            if (sweep == 0)
                target = share * excess;
            if (excess <= target)
                return;
            if (sweep == 0 && share > 0 && _activeCount > ManyRows)
                RetireIdleRows();
            Relax(from: _activeCount - 1, to: -1, direction: -1);
            for (int slot = 0; slot < length; slot += VectorMath.Width)
                _swept.Store(slot, _x.Load(slot) - _swept.Load(slot));
            Extrapolate(retire: sweep > 0 || share > 0);
        }
    }

    private void Reset()
    {
        Arrays.Reserve(ref _active, model.RowCount);
        _activeCount = model.RowCount;
        for (int row = 0; row < _activeCount; row++)
            _active[row] = new Active { Row = row };
        Arrays.Reserve(ref _x, model.Length);
        Arrays.Reserve(ref _swept, model.Length);
        Arrays.Reserve(ref _previous, model.Length);
        Arrays.Reserve(ref _tried, model.Length);
        Array.Clear(_x, 0, model.Length);
        Array.Clear(_previous, 0, model.Length);
    }

    // One Gauss–Seidel pass: minimises over each row in turn. Returns the excess cost that it saw.
    private double Relax(int from, int to, int direction)
    {
        QuadraticModel.Row[] rows = model.Rows;
        double[] mainFlows = model.MainFlows;
        Active[] actives = _active;
        Span<Term> terms = model.Terms;
        Span<double> slopes = model.Slopes;
        Span<double> x = _x;
        double excess = 0;
        for (int i = from; i != to; i += direction)
        {
            ref Active active = ref actives.At(i);
            ref QuadraticModel.Row row = ref rows.At(active.Row);
            ref double main = ref mainFlows.At(row.Main);
            double gradient = row.Excess + row.Terms.ExcessChange(terms, slopes, x);
            double own = row.Flow + row.Shift;
            excess += double.MaxNative(gradient * own, -gradient * main);
            double step = Clamp(-gradient * row.InverseCurvature, -own, main);
            if (step == 0)
                continue;
            row.Shift = step == -own ? -row.Flow : row.Shift + step;
            main -= step;
            active.Swept += step;
            row.Terms.AddShift(terms, step, x);
        }

        return excess;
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
        (double a, double b) = BestStepInPlane(sweptSlope, previousSlope);
        bool stepped = Backtrack(a, b);
        for (int i = 0; i < _activeCount; i++)
        {
            ref Active active = ref _active.At(i);
            active.Previous = active.Swept + (stepped ? active.Tried : 0);
            active.Swept = 0;
        }

        (_previous, _swept) = (_swept, _previous);
        if (stepped)
            VectorMath.Add(_previous, _tried, model.Length);
    }

    // The step a × swept + b × previous that minimises the model, ignoring bounds. If the two directions are
    // almost parallel, it follows the sweep alone.
    private (double A, double B) BestStepInPlane(double sweptSlope, double previousSlope)
    {
        (double xs, double xp, double ss, double sp, double pp) = Products();
        sweptSlope += xs;
        previousSlope += xp;
        double determinant = ss * pp - sp * sp;
        bool spansPlane = determinant > 1e-12 * ss * pp;
        if (!spansPlane)
            return (-sweptSlope / ss, 0);
        double a = (previousSlope * sp - sweptSlope * pp) / determinant;
        double b = (sweptSlope * sp - previousSlope * ss) / determinant;
        return (a, b);
    }

    // Tries ever shorter steps. Returns true if one was taken.
    private bool Backtrack(double a, double b)
    {
        if (!double.IsFinite(a) || !double.IsFinite(b))
            return false;
        for (int attempt = 0; attempt < MaxBacktracks; attempt++)
        {
            bool stepped = TryStep(a, b);
            if (stepped)
                return true;
            a /= 4;
            b /= 4;
        }

        return false;
    }

    // The inner products, weighted by the slopes, of the point x, the sweep s and the previous step p.
    private (double XS, double XP, double SS, double SP, double PP) Products()
    {
        double[] slopes = model.Slopes;
        double[] point = _x;
        double[] swept = _swept;
        double[] previous = _previous;
        Vector256<double> xs = default;
        Vector256<double> xp = default;
        Vector256<double> ss = default;
        Vector256<double> sp = default;
        Vector256<double> pp = default;
        for (int slot = 0, length = model.Length; slot < length; slot += VectorMath.Width)
        {
            Vector256<double> x = point.Load(slot);
            Vector256<double> s = swept.Load(slot);
            Vector256<double> p = previous.Load(slot);
            Vector256<double> weightedS = slopes.Load(slot) * s;
            Vector256<double> weightedP = slopes.Load(slot) * p;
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
        double swept = 0;
        double previous = 0;
        int kept = 0;
        for (int i = 0; i < _activeCount; i++)
        {
            Active active = _active.At(i);
            ref QuadraticModel.Row row = ref model.Rows.At(active.Row);
            if (IsAtBound(row))
            {
                bool isIdle = active.Swept == 0 && active.Previous == 0;
                if (active.Swept != 0)
                    row.Terms.AddShift(model.Terms, -active.Swept, _swept);
                if (active.Previous != 0)
                    row.Terms.AddShift(model.Terms, -active.Previous, _previous);
                active.Swept = 0;
                active.Previous = 0;
                if (isIdle && retire)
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
        QuadraticModel.Row[] rows = model.Rows;
        double[] mainFlows = model.MainFlows;
        double[] tried = _tried;
        double[] x = _x;
        double[] slopes = model.Slopes;
        int length = model.Length;
        for (int slot = 0; slot < length; slot += VectorMath.Width)
            tried.Store(slot, a * _swept.Load(slot) + b * _previous.Load(slot));

        double change = 0;
        double mainLeft = 0;
        int main = -1;
        for (int i = 0; i < _activeCount; i++)
        {
            ref Active active = ref _active.At(i);
            ref QuadraticModel.Row row = ref rows.At(active.Row);
            if (row.Main != main)
            {
                main = row.Main;
                mainLeft = mainFlows.At(main);
            }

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
