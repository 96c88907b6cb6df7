using System.Globalization;
using System.Numerics;
using NetResilience.Formats.Storage;
using NetResilience.Formats.Text;
using NetResilience.Networks;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace NetResilience.Formats.Omx;

/// <summary>
/// The matrices and zone labels of an Open Matrix file. Faults of the library are the caller's to report.
/// </summary>
internal sealed class OmxFile(StoredFile file) : IDisposable
{
    private const int RowsAtOnce = 32;

    private readonly NativeFile _file = H5File.Open(file.OpenSeekable());

    public string[] Matrices => Names("data");

    public string[] Lookups => Names("lookup");

    /// <summary>The number of zones.</summary>
    /// <exception cref="InputException">The matrix is not square, or is past a limit.</exception>
    public int SizeOf(string matrix)
    {
        ulong[] shape = Dataset("data", matrix).Space.Dimensions;
        if (shape is not [ulong rows, ulong columns] || rows != columns)
        {
            throw file.Error(
                $"the matrix {Wording.Quote(matrix)} is {string.Join(" by ", shape)}, where trips need a square"
            );
        }

        if (rows > InputLimits.MatrixZones)
        {
            throw file.Error(
                $"the matrix {Wording.Quote(matrix)} has {rows} zones, above the limit of {InputLimits.MatrixZones}"
            );
        }

        return (int)rows;
    }

    /// <summary>Row after row. A cell with the matrix's own mark for no value is NaN.</summary>
    public double[] Cells(string matrix)
    {
        int size = SizeOf(matrix);
        IH5Dataset dataset = Dataset("data", matrix);
        double[] cells = new double[size * size];

        // One chunk at a time: the library can mix up checksummed chunks that it holds together.
        bool isChunked = dataset.Layout.Class == H5DataLayoutClass.Chunked;
        int height = isChunked ? (int)dataset.Layout.Chunks[0] : RowsAtOnce;
        int width = isChunked ? (int)dataset.Layout.Chunks[1] : size;
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Math.Min(height, width));
        for (int top = 0; top < size; top += height)
        {
            for (int left = 0; left < size; left += width)
            {
                int rows = Math.Min(height, size - top);
                int columns = Math.Min(width, size - left);
                var chunk = new HyperslabSelection(
                    rank: 2,
                    starts: [(ulong)top, (ulong)left],
                    blocks: [(ulong)rows, (ulong)columns]
                );
                double[] values = Unpack(dataset, chunk);
                for (int row = 0; row < rows; row++)
                    Array.Copy(values, row * columns, cells, (top + row) * size + left, columns);
            }
        }

        if (NoValueOf(dataset) is { } noValue)
            cells.AsSpan().Replace(noValue, double.NaN);
        return cells;
    }

    /// <summary>Null unless the lookup has this many labels.</summary>
    public string[]? Labels(string lookup, int size)
    {
        IH5Dataset dataset = Dataset("lookup", lookup);
        if (dataset.Space.Dimensions is not [ulong count] || count != (ulong)size)
            return null;
        if (dataset.Type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength)
            return Array.ConvertAll(dataset.Read<string[]>(), label => label?.Trim('\0', ' ') ?? "");
        double[] numbers = Numbers(dataset.Type, new DatasetPart(dataset, Selection: null));
        return Array.ConvertAll(numbers, number => number.ToString("0.###############", CultureInfo.InvariantCulture));
    }

    public void Dispose() => _file.Dispose();

    private static double[] Widened<T>(T[] stored)
        where T : INumber<T>
    {
        double[] numbers = new double[stored.Length];
        for (int index = 0; index < stored.Length; index++)
            numbers[index] = double.CreateTruncating(stored[index]);
        return numbers;
    }

    private double[] Unpack(IH5Dataset dataset, HyperslabSelection chunk)
    {
        try
        {
            return Numbers(dataset.Type, new DatasetPart(dataset, chunk));
        }
        catch (Exception fault)
            when (fault.GetBaseException().Message.Contains("not find filter", StringComparison.Ordinal))
        {
            throw file.Error(
                "its compression is not zlib, which OMX prescribes; repack it: h5repack -f GZIP=1 FILE new.omx"
            );
        }
    }

    private double? NoValueOf(IH5Dataset dataset)
    {
        IH5Attribute? mark = dataset.AttributeExists("NA") ? dataset.Attribute("NA") : null;
        if (mark?.Type.Class is not (H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint))
            return null;
        if (Numbers(mark.Type, new AttributeValue(mark)) is not [double value] || value == 0)
            return null;
        return dataset.Type is { Class: H5DataTypeClass.FloatingPoint, Size: 4 } ? (float)value : value;
    }

    private double[] Numbers(IH5DataType type, IStoredValues values) =>
        (type.Class, type.Size, IsSigned: type.Class == H5DataTypeClass.FixedPoint && type.FixedPoint.IsSigned) switch
        {
            (H5DataTypeClass.FloatingPoint, 8, _) => values.Read<double>(),
            (H5DataTypeClass.FloatingPoint, 4, _) => Widened(values.Read<float>()),
            (H5DataTypeClass.FixedPoint, 8, true) => Widened(values.Read<long>()),
            (H5DataTypeClass.FixedPoint, 8, false) => Widened(values.Read<ulong>()),
            (H5DataTypeClass.FixedPoint, 4, true) => Widened(values.Read<int>()),
            (H5DataTypeClass.FixedPoint, 4, false) => Widened(values.Read<uint>()),
            (H5DataTypeClass.FixedPoint, 2, true) => Widened(values.Read<short>()),
            (H5DataTypeClass.FixedPoint, 2, false) => Widened(values.Read<ushort>()),
            (H5DataTypeClass.FixedPoint, 1, true) => Widened(values.Read<sbyte>()),
            (H5DataTypeClass.FixedPoint, 1, false) => Widened(values.Read<byte>()),
            _ => throw file.Error("it holds values that are neither whole numbers nor floats of 32 or 64 bits"),
        };

    private string[] Names(string group) =>
        _file.LinkExists(group)
            ?
            [
                .. _file
                    .Group(group)
                    .Children()
                    .OfType<IH5Dataset>()
                    .Select(dataset => dataset.Name)
                    .Order(NaturalOrder.Instance),
            ]
            : [];

    private IH5Dataset Dataset(string group, string name)
    {
        IH5Dataset dataset = _file.Group(group).Dataset(name);
        if (dataset.Layout.Class == H5DataLayoutClass.VirtualStorage)
            throw file.Error($"{Wording.Quote(name)} is a view of other files, which is not read");

        // The library looks up the chunks of such a matrix in the wrong order.
        if (dataset.Space.MaxDimensions is [not ulong.MaxValue, ulong.MaxValue])
        {
            throw file.Error(
                $"{Wording.Quote(name)} can grow by columns alone, which is not read; save it with a fixed shape"
            );
        }

        bool isChunked = dataset.Layout.Class == H5DataLayoutClass.Chunked;
        double chunkBytes = (isChunked ? dataset.Layout.Chunks : []).Aggregate(
            (double)dataset.Type.Size,
            (bytes, length) => bytes * length
        );
        if (chunkBytes > InputLimits.ChunkBytes)
        {
            throw file.Error(
                $"a chunk of {Wording.Quote(name)} unpacks to more than the limit of {InputLimits.ChunkBytes >> 20} MiB"
            );
        }

        return dataset;
    }

    // The library reads datasets and attributes alike, but through no common type.
    private interface IStoredValues
    {
        T[] Read<T>();
    }

    private sealed record DatasetPart(IH5Dataset Dataset, Selection? Selection) : IStoredValues
    {
        public T[] Read<T>() => Dataset.Read<T[]>(Selection);
    }

    private sealed record AttributeValue(IH5Attribute Attribute) : IStoredValues
    {
        public T[] Read<T>() => Attribute.Read<T[]>();
    }
}
