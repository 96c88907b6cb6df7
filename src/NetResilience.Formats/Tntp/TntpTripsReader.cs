using System.Globalization;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tntp;

/// <summary>Reads a TNTP trips file: blocks of <c>Origin N</c> and then <c>destination : volume;</c> entries.</summary>
public static class TntpTripsReader
{
    private const string Origin = "Origin";

    // Totals in headers are often rounded to six digits.
    private const double TotalTolerance = 1e-5;

    /// <exception cref="InputException">
    /// The file is missing or malformed, or gives trips to a node that the network lacks.
    /// </exception>
    public static Demand Read(string path, Network network, InputLog log) =>
        Read(new TextFile(path, log), new Zones(network), log);

    internal static Demand Read(TextFile file, Zones zones, InputLog log)
    {
        using var lines = new TntpLines(file);
        var unknown = new UnknownZones(file.Path, zones);
        var blocks = new OriginBlocks(lines, zones, unknown);
        while (lines.Next() is { } line)
            blocks.ReadLine(line);
        if (blocks.Count == 0)
            throw new InputException(file.Path, null, "the file has no trips");

        var demand = new Demand(blocks.Pairs);
        unknown.Warn(log);
        CompareWithHeader(file.Path, lines, demand, blocks.Count, log);
        CompareWithZones(file.Path, lines, demand, zones, log);
        TntpMetadata.WarnOfUnappliedFactors(file.Path, lines, log);
        return demand;
    }

    internal static bool IsOriginLine(ReadOnlySpan<char> line) =>
        line.TrimStart().StartsWith(Origin, StringComparison.OrdinalIgnoreCase);

    private static void CompareWithHeader(string path, TntpLines lines, Demand demand, int origins, InputLog log)
    {
        double total = demand.TotalVolume + demand.IntrazonalVolume;
        if (lines.Declared("TOTAL OD FLOW") is { } trips && Math.Abs(trips.Value - total) > TotalTolerance * total)
            log.Warn(path, trips.Line, $"the header declares {trips.Value:G10} trips, but the file has {total:G10}");
        if (lines.Declared("NUMBER OF ZONES") is { } zones && origins > zones.Value)
            log.Warn(path, zones.Line, $"the header declares {zones.Value} zones, but the file has {origins} origins");
    }

    // The zones are the first nodes, unless the file numbers its nodes in a way of its own.
    private static void CompareWithZones(string path, TntpLines lines, Demand demand, Zones zones, InputLog log)
    {
        if (lines.Declared("NUMBER OF ZONES") is not (double count, int line) || count > zones.IsNamed.Length)
            return;
        string[] ids = [.. Enumerable.Range(1, (int)count).Select(zone => zone.ToString(CultureInfo.InvariantCulture))];
        if (!Array.TrueForAll(ids, zones.Has))
            return;
        bool[] isZone = new bool[zones.IsNamed.Length + zones.Areas.Count];
        foreach (string id in ids)
            isZone[zones.Take(id)!.Value] = true;

        double trips = 0;
        string? example = null;
        foreach (TripPair pair in demand.Pairs)
        {
            if (isZone[pair.Origin] && isZone[pair.Destination])
                continue;
            trips += pair.Volume;
            example ??= zones.IdOf(isZone[pair.Origin] ? pair.Destination : pair.Origin);
        }

        if (example is not null)
        {
            log.Warn(
                path,
                line,
                $"{Wording.Figure(trips)} trips start or end at a node that is not one of the {count} "
                    + $"zones, such as {example}; they travel all the same"
            );
        }
    }

    /// <summary>
    /// Gathers the OD pairs of a file's data lines, and refuses an origin or a pair that is repeated.
    /// </summary>
    private sealed class OriginBlocks(TntpLines lines, Zones zones, UnknownZones unknown)
    {
        private readonly NodeNumbers _nodes = new(zones.Take);
        private readonly Dictionary<long, int> _lineOfOrigin = [];

        // By destination. Blocks are numbered from 1.
        private (int Block, int Line)[] _lastSeen = new (int, int)[zones.IsNamed.Length];
        private long _origin;
        private int? _originNode;

        public List<TripPair> Pairs { get; } = [];

        public int Count => _lineOfOrigin.Count;

        public void ReadLine(string line)
        {
            ReadOnlySpan<char> entries = line.AsSpan().Trim();
            if (IsOriginLine(entries))
                entries = BeginBlock(entries);
            else if (Count == 0)
                throw NoOriginError(line);

            foreach (Range range in entries.Split(';'))
            {
                for (ReadOnlySpan<char> rest = entries[range].Trim(); !rest.IsEmpty; )
                    rest = ReadEntry(rest);
            }
        }

        // Returns the rest of the line, which may hold entries.
        private ReadOnlySpan<char> BeginBlock(ReadOnlySpan<char> line)
        {
            ReadOnlySpan<char> rest = line[Origin.Length..].TrimStart();
            int space = rest.IndexOfAny(' ', '\t');
            int end = space >= 0 ? space : rest.Length;
            _origin = lines.NodeNumber(rest[..end], "origin");
            _originNode = Find(_origin);
            if (!_lineOfOrigin.TryAdd(_origin, lines.Number))
                throw lines.Error($"origin {_origin} already has a block, on line {_lineOfOrigin[_origin]}");
            return rest[end..];
        }

        // Returns the entries that follow without a semicolon.
        private ReadOnlySpan<char> ReadEntry(ReadOnlySpan<char> entries)
        {
            int colon = entries.IndexOf(':');
            if (colon < 0)
                throw lines.Error($"expected 'destination : volume', not {Wording.Quote(entries)}");
            ReadOnlySpan<char> rest = entries[(colon + 1)..].TrimStart();
            int space = rest.Contains(':') ? rest.IndexOfAny(' ', '\t') : -1;
            int end = space >= 0 ? space : rest.Length;
            long destination = lines.NodeNumber(entries[..colon], "destination");
            Add(destination, lines.NonNegative(rest[..end], "volume"));
            return rest[end..].TrimStart();
        }

        private void Add(long number, double volume)
        {
            int? found = Find(number);
            if (volume > 0 && (_originNode is null || found is null))
            {
                throw lines.Error(
                    _originNode is null
                        ? $"origin {_origin} is not a node of the network"
                        : $"destination {number} is not a node of the network"
                );
            }

            if (_originNode is not { } origin || found is not { } destination)
                return;
            if (destination >= _lastSeen.Length)
                Array.Resize(ref _lastSeen, 2 * destination + 1);
            if (_lastSeen[destination].Block == Count)
            {
                throw lines.Error(
                    $"trips from {_origin} to {number} are already given on line {_lastSeen[destination].Line}"
                );
            }

            _lastSeen[destination] = (Count, lines.Number);
            if (volume > 0)
                Pairs.Add(new TripPair(origin, destination, volume));
            if (Pairs.Count > InputLimits.Pairs)
                throw lines.Error(Wording.OverLimit(InputLimits.Pairs, "pairs"));
        }

        private int? Find(long number) =>
            _nodes.Find(number)
            ?? unknown.Find(number.ToString(CultureInfo.InvariantCulture), hasTrips: false, lines.Number);

        private InputException NoOriginError(string line)
        {
            bool looksLikeLink = TntpLines.Fields(line, 0).Length >= 7 && !line.Contains(':');
            if (lines.Declared("NUMBER OF LINKS") is not null || looksLikeLink)
                return lines.Error("this is a network file, where a trips file is needed; are the two swapped?");
            return lines.Error($"expected 'Origin N', not {Wording.Quote(line)}");
        }
    }
}
