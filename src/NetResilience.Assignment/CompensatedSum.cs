using System.Runtime.CompilerServices;

namespace NetResilience.Assignment;

/// <summary>A sum that tracks its rounding error, so that two totals can be compared to a gap of 1e-12.</summary>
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
