namespace NetResilience.Analyses.Protection.Capped;

/// <summary>Normal · x ≤ Limit.</summary>
internal sealed record HalfSpace(double[] Normal, double Limit);

/// <summary>
/// Minimises ½ Σ weight (x − target)² over a box and some half-spaces, by the dual method of Goldfarb and
/// Idnani (1983). OR-Tools reaches quadratic programs only through files, far too slowly for an inner loop.
/// </summary>
internal sealed class NearestPoint
{
    private const double Tolerance = 1e-11;

    private readonly double[] _point;
    private readonly double[] _stretch;
    private readonly double[] _upper;
    private readonly IReadOnlyList<HalfSpace> _spaces;

    // The active constraints, in which the bound on x[i] has index ~i, and the columns of the QR factors of their
    // stretched normals.
    private readonly List<(int Index, double Multiplier)> _active = [];
    private readonly List<double[]> _q = [];
    private readonly List<double[]> _r = [];

    private NearestPoint(double[] targets, double[] weights, double[] upper, IReadOnlyList<HalfSpace> spaces)
    {
        _point = [.. targets];
        _stretch = Array.ConvertAll(weights, weight => 1 / Math.Sqrt(weight));
        _upper = upper;
        _spaces = spaces;
    }

    /// <summary>The point, with 0 ≤ x ≤ upper, and the half-spaces' multipliers; null if there is none.</summary>
    public static (double[] Point, double[] Multipliers)? Find(
        double[] targets,
        double[] weights,
        double[] upper,
        IReadOnlyList<HalfSpace> spaces
    )
    {
        var search = new NearestPoint(targets, weights, upper, spaces);
        bool isFeasible = search.EnforceAll();
        if (!isFeasible)
            return null;

        double[] multipliers = new double[spaces.Count];
        foreach ((int index, double multiplier) in search._active.Where(entry => entry.Index >= 0))
            multipliers[index] = multiplier;
        return ([.. search._point.Select((value, i) => Math.Clamp(value, 0, upper[i]))], multipliers);
    }

    private bool EnforceAll()
    {
        int mostSteps = 20 * (_point.Length + _spaces.Count);
        for (int step = 0; ; step++)
        {
            int? violated = MostViolated();
            if (violated is null)
                return true;
            if (step > mostSteps)
                return false;
            bool isEnforced = Enforce(violated.Value, ConstraintAt(violated.Value));
            if (!isEnforced)
                return false;
        }
    }

    private int? MostViolated()
    {
        int? worst = null;
        double most = Tolerance;
        void Consider(int index, double violation)
        {
            if (violation > most && !_active.Exists(entry => entry.Index == index))
            {
                worst = index;
                most = violation;
            }
        }

        for (int i = 0; i < _spaces.Count; i++)
            Consider(i, (Vectors.Dot(_spaces[i].Normal, _point) - _spaces[i].Limit) / (1 + Math.Abs(_spaces[i].Limit)));
        for (int i = 0; i < _point.Length; i++)
            Consider(~i, Math.Max(-_point[i], _point[i] - _upper[i]) / (1 + _upper[i]));
        return worst;
    }

    // For a bound, the side that the point is beyond.
    private HalfSpace ConstraintAt(int index)
    {
        if (index >= 0)
            return _spaces[index];
        int variable = ~index;
        bool isBelow = _point[variable] < 0;
        double[] normal = new double[_point.Length];
        normal[variable] = isBelow ? -1 : 1;
        return new HalfSpace(normal, isBelow ? 0 : _upper[variable]);
    }

    // Moves onto the constraint along the active ones, releasing those whose multipliers reach zero on the way.
    private bool Enforce(int index, HalfSpace space)
    {
        double[] normal = [.. space.Normal.Select((value, i) => value * _stretch[i])];
        double multiplier = 0;
        while (true)
        {
            (double[] free, double[] along) = Orthogonalise(normal);
            double[] shares = BackSubstitute(along);

            double room = Vectors.Dot(free, free);
            double length =
                room > 1e-20 * Vectors.Dot(normal, normal)
                    ? (Vectors.Dot(space.Normal, _point) - space.Limit) / room
                    : double.PositiveInfinity;
            int released = -1;
            for (int i = 0; i < shares.Length; i++)
            {
                if (shares[i] > 0 && _active[i].Multiplier / shares[i] < length)
                {
                    length = _active[i].Multiplier / shares[i];
                    released = i;
                }
            }

            if (!double.IsFinite(length))
                return false;
            for (int i = 0; i < _point.Length; i++)
                _point[i] -= length * free[i] * _stretch[i];
            for (int i = 0; i < shares.Length; i++)
                _active[i] = _active[i] with { Multiplier = Math.Max(_active[i].Multiplier - length * shares[i], 0) };
            multiplier += length;
            if (released < 0)
            {
                _active.Add((index, multiplier));
                _q.Add(Array.ConvertAll(free, value => value / Math.Sqrt(room)));
                _r.Add([.. along, Math.Sqrt(room)]);
                return true;
            }

            Release(released);
        }
    }

    // Solves R x = along.
    private double[] BackSubstitute(double[] along)
    {
        double[] shares = [.. along];
        for (int i = shares.Length - 1; i >= 0; i--)
        {
            shares[i] /= _r[i][i];
            Vectors.AddScaled(shares.AsSpan(0, i), -shares[i], _r[i]);
        }

        return shares;
    }

    // Givens rotations make the remaining columns triangular again.
    private void Release(int place)
    {
        _active.RemoveAt(place);
        _r.RemoveAt(place);
        for (int i = place; i < _r.Count; i++)
        {
            double length = Math.Sqrt(_r[i][i] * _r[i][i] + _r[i][i + 1] * _r[i][i + 1]);
            double cosine = _r[i][i] / length;
            double sine = _r[i][i + 1] / length;
            void Rotate(ref double a, ref double b) => (a, b) = (cosine * a + sine * b, cosine * b - sine * a);
            for (int column = i; column < _r.Count; column++)
                Rotate(ref _r[column][i], ref _r[column][i + 1]);
            double[] first = _q[i];
            double[] second = _q[i + 1];
            for (int row = 0; row < first.Length; row++)
                Rotate(ref first[row], ref second[row]);
        }

        _q.RemoveAt(_r.Count);
    }

    // Gram-Schmidt, twice for accuracy.
    private (double[] Free, double[] Along) Orthogonalise(double[] normal)
    {
        double[] free = [.. normal];
        double[] along = new double[_q.Count];
        for (int i = 0; i < 2 * along.Length; i++)
        {
            double share = Vectors.Dot(_q[i % along.Length], free);
            if (share != 0)
                Vectors.AddScaled(free, -share, _q[i % along.Length]);
            along[i % along.Length] += share;
        }

        return (free, along);
    }
}
