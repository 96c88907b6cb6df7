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
    /// The file is missing or malformed, or names a node that the network lacks.
    /// </exception>
    public static Demand Read(string path, Network network, InputLog log) =>
        Read(new TextFile(path, log), network, log);

    internal static Demand Read(TextFile file, Network network, InputLog log)
    {
        using var lines = new TntpLines(file);
        var blocks = new OriginBlocks(lines, network);
        while (lines.Next() is { } line)
            blocks.ReadLine(line);
        if (blocks.Count == 0)
            throw new InputException(file.Path, null, "the file has no trips");

        var demand = new Demand(blocks.Pairs);
        CompareWithHeader(file.Path, lines, demand, blocks.Count, log);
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

    /// <summary>
    /// Gathers the OD pairs of a file's data lines, and refuses an origin or a pair that is repeated.
    /// </summary>
    private sealed class OriginBlocks(TntpLines lines, Network network)
    {
        private readonly NodeNumbers _nodes = new(new Zones(network).Find);
        private readonly Dictionary<int, int> _lineOfOrigin = [];

        // By destination. Blocks are numbered from 1.
        private readonly (int Block, int Line)[] _lastSeen = new (int, int)[network.Nodes.Length];
        private int _origin;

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
                ReadOnlySpan<char> entry = entries[range].Trim();
                if (!entry.IsEmpty)
                    ReadEntry(entry);
            }
        }

        // Returns the rest of the line, which may hold entries.
        private ReadOnlySpan<char> BeginBlock(ReadOnlySpan<char> line)
        {
            ReadOnlySpan<char> rest = line[Origin.Length..].TrimStart();
            int space = rest.IndexOfAny(' ', '\t');
            int end = space >= 0 ? space : rest.Length;
            _origin = _nodes.Find(lines, rest[..end], "origin");
            if (!_lineOfOrigin.TryAdd(_origin, lines.Number))
                throw lines.Error($"origin {IdOf(_origin)} already has a block, on line {_lineOfOrigin[_origin]}");
            return rest[end..];
        }

        private void ReadEntry(ReadOnlySpan<char> entry)
        {
            int colon = entry.IndexOf(':');
            if (colon < 0)
                throw lines.Error($"expected 'destination : volume', not {Wording.Quote(entry)}");
            int destination = _nodes.Find(lines, entry[..colon], "destination");
            if (_lastSeen[destination].Block == Count)
                throw RepeatedPairError(destination);
            _lastSeen[destination] = (Count, lines.Number);

            double volume = lines.NonNegative(entry[(colon + 1)..], "volume");
            if (volume > 0)
                Pairs.Add(new TripPair(_origin, destination, volume));
            if (Pairs.Count > InputLimits.Pairs)
                throw lines.Error(Wording.OverLimit(InputLimits.Pairs, "pairs"));
        }

        private string IdOf(int node) => network.Nodes[node].Id;

        private InputException RepeatedPairError(int destination)
        {
            int line = _lastSeen[destination].Line;
            return lines.Error($"trips from {IdOf(_origin)} to {IdOf(destination)} are already given on line {line}");
        }

        private InputException NoOriginError(string line)
        {
            bool looksLikeLink = TntpLines.Fields(line, 0).Length >= 7 && !line.Contains(':');
            if (lines.Declared("NUMBER OF LINKS") is not null || looksLikeLink)
                return lines.Error("this is a network file, where a trips file is needed; are the two swapped?");
            return lines.Error($"expected 'Origin N', not {Wording.Quote(line)}");
        }
    }
}
