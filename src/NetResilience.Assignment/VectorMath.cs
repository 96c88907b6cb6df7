using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NetResilience.Assignment;

/// <summary>
/// Arithmetic on arrays, four elements at a time. The width is fixed, not the processor's, so sums
/// run in one order everywhere: the runtime emulates what the hardware lacks.
/// </summary>
internal static class VectorMath
{
    public const int Width = 4;

    public static int RoundUp(int count) => (count + Width - 1) / Width * Width;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Load(this double[] array, int index)
    {
        Debug.Assert(index + Width <= array.Length);
        return Vector256.LoadUnsafe(ref array.At(index));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(this double[] array, int index, Vector256<double> values)
    {
        Debug.Assert(index + Width <= array.Length);
        values.StoreUnsafe(ref array.At(index));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Total(this Vector256<double> values) => (values[0] + values[1]) + (values[2] + values[3]);

    /// <summary>target += source, in the first <paramref name="count"/> elements.</summary>
    public static void Add(double[] target, double[] source, int count)
    {
        int i = 0;
        for (; i + Width <= count; i += Width)
            target.Store(i, target.Load(i) + source.Load(i));
        for (; i < count; i++)
            target[i] += source[i];
    }
}
