using System.Globalization;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tntp;

/// <summary>Reads a TNTP network file. A link's id is its row number from 1.</summary>
public static class TntpNetworkReader
{
    private sealed record Row(long From, long To, double Capacity, DelayFunction Delay, double Length, double Toll);

    /// <exception cref="InputException">The file is missing or malformed.</exception>
    public static Network Read(string path, InputLog log) => Read(new TextFile(path, log), needsTolls: true, log);

    /// <param name="needsTolls">False to read a faulty toll as 0, with a warning.</param>
    internal static Network Read(TextFile file, bool needsTolls, InputLog log)
    {
        string path = file.Path;
        using var lines = new TntpLines(file);
        string? line = lines.Next() ?? throw new InputException(path, null, "the file has no links");
        if (TntpTripsReader.IsOriginLine(line))
            throw lines.Error("this is a trips file, where a network file is needed; are the two swapped?");
        RefuseAbove(InputLimits.Nodes, "NUMBER OF NODES", path, lines);
        RefuseAbove(InputLimits.Links, "NUMBER OF LINKS", path, lines);
        RefuseAbove(InputLimits.Nodes, "NUMBER OF ZONES", path, lines);

        if (file.HasMoreLinesThan(InputLimits.Links))
            throw new InputException(path, null, Wording.OverLimit(InputLimits.Links, "links"));

        var columns = TntpColumns.FromHeader(lines.HeaderComments);
        var readings = new Readings(needsTolls);
        var rows = new List<Row>();
        for (; line is not null; line = lines.Next())
        {
            if (rows.Count == InputLimits.Links)
                throw lines.Error(Wording.OverLimit(InputLimits.Links, "links"));
            rows.Add(ReadRow(lines, TntpLines.Fields(line, columns.Count), columns, readings));
        }

        readings.Report(path, log);
        if (lines.Declared("NUMBER OF LINKS") is { } declared && declared.Value != rows.Count)
            log.Warn(path, declared.Line, $"the header declares {declared.Value} links, but the file has {rows.Count}");
        TntpMetadata.WarnOfUnappliedFactors(path, lines, log);
        long[] numbers = NodeNumbers(path, rows, lines, log);
        double firstThroughNode = lines.Declared("FIRST THRU NODE")?.Value ?? 1;
        return Assemble(rows, numbers, firstThroughNode);
    }

    private static void RefuseAbove(int limit, string tag, string path, TntpLines lines)
    {
        if (lines.Declared(tag) is { } declared && declared.Value > limit)
            throw new InputException(path, declared.Line, $"<{tag}> is above the limit of {limit}");
    }

    private static Row ReadRow(TntpLines lines, string[] fields, TntpColumns columns, Readings readings)
    {
        if (fields.Length < columns.Needed)
        {
            throw lines.Error(
                $"a link needs {columns.Needed} fields (from, to, capacity, length, free-flow time, B, power), "
                    + $"but {Wording.Quote(string.Join(' ', fields))} has {fields.Length}"
            );
        }

        readings.NoteFieldCount(lines, fields.Length);
        long from = lines.NodeNumber(fields[columns.From], "the from node");
        long to = lines.NodeNumber(fields[columns.To], "the to node");
        double capacity = lines.NonNegative(fields[columns.Capacity], "capacity");
        string time = fields[columns.FreeFlowTime];
        if (capacity == 0)
            readings.ZeroCapacity.Add(lines.Number);
        if (time.ToLowerInvariant() is "inf" or "+inf" or "infinity")
        {
            readings.InfiniteTime.Add(lines.Number);
            capacity = 0;
            time = "0";
        }
        else if (time.Length == 0 && capacity == 0)
        {
            readings.EmptyTime.Add(lines.Number);
            time = "0";
        }

        double freeFlowTime = lines.NonNegative(time, "free-flow time");
        double b = lines.NonNegative(fields[columns.B], "B");
        if (!double.IsFinite(freeFlowTime * b))
            throw lines.Error("free-flow time × B is too large to compute with");
        double power = lines.NonNegative(fields[columns.Power], "power");
        bool hasToll = columns.Toll >= 0 && columns.Toll < fields.Length;
        double toll = hasToll ? readings.Toll(lines, fields[columns.Toll]) : 0;
        double length = lines.NonNegative(fields[columns.Length], "length");
        return new Row(from, to, capacity, DelayFunction.Bpr(freeFlowTime, b, power), length, toll);
    }

    // Nodes numbered within 1 … the declared count include those that no link uses, since trips may name them.
    private static long[] NodeNumbers(string path, List<Row> rows, TntpLines lines, InputLog log)
    {
        (double Value, int Line)? declared = lines.Declared("NUMBER OF NODES");
        static bool IsWithin(Row row, double count) =>
            Math.Min(row.From, row.To) >= 1 && Math.Max(row.From, row.To) <= count;
        if (declared?.Value is double count && rows.TrueForAll(row => IsWithin(row, count)))
        {
            long[] all = new long[(int)count];
            for (int node = 0; node < all.Length; node++)
                all[node] = node + 1;
            return all;
        }

        long[] used = [.. rows.Select(row => row.From).Concat(rows.Select(row => row.To)).Distinct().Order()];
        if (declared is (double other, int line) && used.Length != other)
            log.Warn(path, line, $"the header declares {other} nodes, but the links use {used.Length}");
        return used;
    }

    private static Network Assemble(List<Row> rows, long[] numbers, double firstThroughNode)
    {
        Node NodeOf(long number)
        {
            bool allowsThroughTraffic = firstThroughNode <= 1 || number >= firstThroughNode;
            return new Node(number.ToString(CultureInfo.InvariantCulture), allowsThroughTraffic);
        }

        Link LinkOf(Row row, int index)
        {
            string id = (index + 1).ToString(CultureInfo.InvariantCulture);
            int from = Array.BinarySearch(numbers, row.From);
            int to = Array.BinarySearch(numbers, row.To);
            return new Link(id, from, to, row.Capacity, row.Delay) { Length = row.Length, Toll = row.Toll };
        }

        return new Network(Array.ConvertAll(numbers, NodeOf), rows.Select(LinkOf));
    }

    /// <summary>The lines on which the reader had to choose a meaning.</summary>
    private sealed class Readings(bool needsTolls)
    {
        private readonly List<int> _faultyToll = [];
        private (int Count, int Line)? _firstRow;

        public List<int> ZeroCapacity { get; } = [];

        public List<int> InfiniteTime { get; } = [];

        public List<int> EmptyTime { get; } = [];

        // A row that lacks a value would shift every later column, and nothing says which value it is.
        public void NoteFieldCount(TntpLines lines, int count)
        {
            _firstRow ??= (count, lines.Number);
            if (count != _firstRow.Value.Count)
            {
                throw lines.Error(
                    $"this link has {count} fields, "
                        + $"but the one on line {_firstRow.Value.Line} has {_firstRow.Value.Count}"
                );
            }
        }

        public double Toll(TntpLines lines, string text)
        {
            if (needsTolls || PlainNumber.Parse(text) >= 0)
                return lines.NonNegative(text, "toll");
            _faultyToll.Add(lines.Number);
            return 0;
        }

        public void Report(string path, InputLog log)
        {
            log.WarnOfLines(
                path,
                _faultyToll,
                "the toll is no number of zero or more, and is read as 0; without a weight, tolls steer no driver"
            );
            log.WarnOfLines(path, InfiniteTime, "the free-flow time is infinite, so the link is read as closed");
            log.WarnOfLines(path, ZeroCapacity, "the capacity is 0, so the link is read as closed");
            log.WarnOfLines(
                path,
                EmptyTime,
                "the free-flow time is empty, which is accepted because the link is closed"
            );
        }
    }
}
