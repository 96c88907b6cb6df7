using System.Numerics;
using System.Runtime.CompilerServices;

namespace NetResilience.Assignment.ShortestPaths;

/// <summary>
/// The one operation of a tree sweep, on a node's distances from <see cref="TreeBatch.Width"/> origins.
/// It only adds and takes minima within a lane, so every implementation gives the same bits.
/// </summary>
internal interface ILanes
{
    /// <summary>distances[to] = min(distances[to], distances[from] + weight), in each lane.</summary>
    static abstract void Relax(double[] distances, int from, int to, double weight);

    /// <summary>Relaxes a node along the descending side of each of its arcs.</summary>
    static abstract void Descend(double[] distances, int node, int[] heads, double[] weights, int firstArc, int endArc);
}

internal readonly struct VectorLanes : ILanes
{
    public static bool IsSupported => Vector.IsHardwareAccelerated && TreeBatch.Width % (4 * Vector<double>.Count) == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Relax(double[] distances, int from, int to, double weight)
    {
        ref double source = ref distances.At(from * TreeBatch.Width);
        ref double target = ref distances.At(to * TreeBatch.Width);
        var step = new Vector<double>(weight);
        for (nuint lane = 0; lane < TreeBatch.Width; lane += (nuint)Vector<double>.Count)
            Vector.MinNative(Vector.LoadUnsafe(ref target, lane), Vector.LoadUnsafe(ref source, lane) + step).StoreUnsafe(ref target, lane);
    }

    // The node's distances stay in four registers across its arcs.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Descend(double[] distances, int node, int[] heads, double[] weights, int firstArc, int endArc)
    {
        nuint count = (nuint)Vector<double>.Count;
        for (int lane = 0; lane < TreeBatch.Width; lane += 4 * Vector<double>.Count)
        {
            ref double target = ref distances.At(node * TreeBatch.Width + lane);
            Vector<double> a = Vector.LoadUnsafe(ref target);
            Vector<double> b = Vector.LoadUnsafe(ref target, count);
            Vector<double> c = Vector.LoadUnsafe(ref target, 2 * count);
            Vector<double> d = Vector.LoadUnsafe(ref target, 3 * count);
            for (int arc = firstArc; arc < endArc; arc++)
            {
                ref double source = ref distances.At(heads.At(arc) * TreeBatch.Width + lane);
                var step = new Vector<double>(weights.At(2 * arc + 1));
                a = Vector.MinNative(a, Vector.LoadUnsafe(ref source) + step);
                b = Vector.MinNative(b, Vector.LoadUnsafe(ref source, count) + step);
                c = Vector.MinNative(c, Vector.LoadUnsafe(ref source, 2 * count) + step);
                d = Vector.MinNative(d, Vector.LoadUnsafe(ref source, 3 * count) + step);
            }

            a.StoreUnsafe(ref target);
            b.StoreUnsafe(ref target, count);
            c.StoreUnsafe(ref target, 2 * count);
            d.StoreUnsafe(ref target, 3 * count);
        }
    }
}

internal readonly struct ScalarLanes : ILanes
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Relax(double[] distances, int from, int to, double weight)
    {
        for (int lane = 0; lane < TreeBatch.Width; lane++)
        {
            ref double target = ref distances.At(to * TreeBatch.Width + lane);
            target = double.MinNative(target, distances.At(from * TreeBatch.Width + lane) + weight);
        }
    }

    public static void Descend(double[] distances, int node, int[] heads, double[] weights, int firstArc, int endArc)
    {
        for (int arc = firstArc; arc < endArc; arc++)
            Relax(distances, heads.At(arc), node, weights.At(2 * arc + 1));
    }
}
