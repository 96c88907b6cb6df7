using System.Runtime.InteropServices;

namespace NetResilience.Analyses;

/// <summary>Compares plans, or disruptions, by their content.</summary>
internal sealed class SequenceEquality : IEqualityComparer<int[]>
{
    public static SequenceEquality Comparer { get; } = new();

    public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(int[] obj)
    {
        var hash = new HashCode();
        hash.AddBytes(MemoryMarshal.AsBytes(obj.AsSpan()));
        return hash.ToHashCode();
    }
}
