using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace NetResilience.Assignment.ShortestPaths;

/// <summary>
/// A node's distance from each origin of a batch. No operation mixes two elements, so vector
/// hardware of any width, and the runtime's scalar fallback, give bit-identical results.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal struct DistanceVector
{
    public const int Width = 16;

    private Vector256<double> _a;
    private Vector256<double> _b;
    private Vector256<double> _c;
    private Vector256<double> _d;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public DistanceVector(double value) => _a = _b = _c = _d = Vector256.Create(value);

    /// <summary>
    /// Lowers each element to that of <paramref name="from"/> plus <paramref name="weight"/>, where that is less.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Relax(in DistanceVector from, double weight)
    {
        var step = Vector256.Create(weight);
        _a = Vector256.MinNative(_a, from._a + step);
        _b = Vector256.MinNative(_b, from._b + step);
        _c = Vector256.MinNative(_c, from._c + step);
        _d = Vector256.MinNative(_d, from._d + step);
    }

    /// <summary>The same, and writes <paramref name="label"/> for each element that was lowered.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Relax(
        in DistanceVector from,
        double weight,
        int label,
        ref Vector256<int> lowLabels,
        ref Vector256<int> highLabels
    )
    {
        DistanceVector before = this;
        Relax(from, weight);
        Vector256<int> labels = Vector256.Create(label);
        lowLabels = Vector256.ConditionalSelect(Lowered(_a, before._a, _b, before._b), labels, lowLabels);
        highLabels = Vector256.ConditionalSelect(Lowered(_c, before._c, _d, before._d), labels, highLabels);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> Lowered(
        Vector256<double> first,
        Vector256<double> firstBefore,
        Vector256<double> second,
        Vector256<double> secondBefore
    ) =>
        Vector256.Narrow(
            Vector256.LessThan(first, firstBefore).AsInt64(),
            Vector256.LessThan(second, secondBefore).AsInt64()
        );
}
