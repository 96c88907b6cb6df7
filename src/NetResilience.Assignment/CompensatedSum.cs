using System.Runtime.CompilerServices;

namespace NetResilience.Assignment;

/// <summary>A sum that carries its rounding error, so that a gap of 1e-12 between two totals is real.</summary>
internal struct CompensatedSum
{
    private double _sum;
    private double _error;

    public readonly double Value => _sum + _error;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double term)
    {
        double sum = _sum + term;
        double absorbed = sum - _sum;
        _error += (_sum - (sum - absorbed)) + (term - absorbed);
        _sum = sum;
    }
}
