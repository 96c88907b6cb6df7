namespace NetResilience.Formats;

/// <summary>Sizes past which input is refused, far above the largest public networks.</summary>
public static class InputLimits
{
    /// <summary>Of a file as stored, and again once unpacked. The parts of a zip archive count together.</summary>
    public const int FileBytes = 1 << 30;

    public const int Nodes = 5_000_000;

    public const int Links = 20_000_000;

    /// <summary>OD pairs with trips.</summary>
    public const int Pairs = 100_000_000;

    /// <summary>Rows or columns of an OMX matrix.</summary>
    public const int MatrixZones = 10_000;

    /// <summary>Of one chunk of an OMX matrix, once unpacked.</summary>
    public const int ChunkBytes = 1 << 28;

    /// <summary>Characters in a cell of a table.</summary>
    public const int CellLength = 1 << 24;
}
