using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NetResilience.Assignment;

internal static class Arrays
{
    /// <summary>An element, for inner loops. Only debug builds, which the tests use, check the index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref T At<T>(this T[] array, int index)
        where T : struct =>
#if DEBUG
        ref array[index];
#else
        ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(array), (nuint)(uint)index);
#endif

    /// <summary>The same for a span, which also saves the check for null in the hottest loops.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref T At<T>(this Span<T> span, int index)
        where T : struct =>
#if DEBUG
        ref span[index];
#else
        ref Unsafe.Add(ref MemoryMarshal.GetReference(span), (nuint)(uint)index);
#endif

    /// <summary>An array that starts on a cache line, so that no vector in it straddles two.</summary>
    public static ArraySegment<double> Aligned(int length)
    {
        const int CacheLine = 64;
        double[] array = GC.AllocateUninitializedArray<double>(length + CacheLine / sizeof(double), pinned: true);
        nint address = Marshal.UnsafeAddrOfPinnedArrayElement(array, 0);
        int paddingBytes = (int)(-address & (CacheLine - 1));
        return new ArraySegment<double>(array, paddingBytes / sizeof(double), length);
    }

    /// <summary>An array with a new object in each element.</summary>
    public static T[] Create<T>(int length, Func<T> create)
    {
        var array = new T[length];
        for (int i = 0; i < length; i++)
            array[i] = create();
        return array;
    }

    /// <summary>
    /// Grows a buffer, keeping its contents; the rest is undefined. Buffers never shrink, so a warm solver allocates
    /// nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Reserve<T>(ref T[] buffer, int length)
    {
        if (buffer.Length < length)
            buffer = Grown(buffer, length);
    }

    /// <summary>
    /// Groups the items 0 … keys.Length − 1 by key, in order; key k owns Items[First[k] … First[k + 1]).
    /// </summary>
    public static (int[] First, int[] Items) GroupByKey(ReadOnlySpan<int> keys, int keyCount)
    {
        int[] first = new int[keyCount + 1];
        foreach (int key in keys)
            first[key + 1]++;
        for (int key = 0; key < keyCount; key++)
            first[key + 1] += first[key];
        int[] next = [.. first];
        int[] items = new int[keys.Length];
        for (int item = 0; item < keys.Length; item++)
            items[next[keys[item]]++] = item;
        return (first, items);
    }

    // Not cleared, so its pages cost nothing until a thread first writes to them.
    private static T[] Grown<T>(T[] buffer, int length)
    {
        T[] grown = GC.AllocateUninitializedArray<T>((int)Math.Min(length * 3L / 2 + 16, Array.MaxLength));
        buffer.CopyTo(grown, 0);
        return grown;
    }
}
