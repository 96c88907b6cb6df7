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

    /// <exception cref="InputException">The file is missing or malformed, or names a node that the network lacks.</exception>
    public static Demand Read(string path, Network network, InputLog log) =>
        Read(new TextFile(path, log), network, log);

    internal static Demand Read(TextFile file, Network network, InputLog log)
    {
        string path = file.Path;
        using var lines = new TntpLines(file);
        var nodes = new NodeNumbers(new Zones(network).Find);
        var pairs = new List<TripPair>();
        var lineOfOrigin = new Dictionary<int, int>();
        var lastSeen = new (int Block, int Line)[network.Nodes.Length];
        int origin = -1;
        while (lines.Next() is { } line)
        {
            ReadOnlySpan<char> entries = line.AsSpan().Trim();
            if (IsOriginLine(entries))
            {
                entries = entries[Origin.Length..].TrimStart();
                int end = entries.IndexOfAny(' ', '\t') is >= 0 and int space ? space : entries.Length;
                origin = nodes.Find(lines, entries[..end], "origin");
                if (!lineOfOrigin.TryAdd(origin, lines.Number))
                {
                    throw lines.Error(
                        $"origin {network.Nodes[origin].Id} already has a block, on line {lineOfOrigin[origin]}"
                    );
                }

                entries = entries[end..];
            }
            else if (origin < 0)
            {
                throw lines.Error(
                    lines.Declared("NUMBER OF LINKS") is not null
                    || TntpLines.Fields(line, 0).Length >= 7 && !line.Contains(':')
                        ? "this is a network file, where a trips file is needed; are the two swapped?"
                        : $"expected 'Origin N', not {Wording.Quote(line)}"
                );
            }

            foreach (Range range in entries.Split(';'))
            {
                ReadOnlySpan<char> entry = entries[range].Trim();
                if (entry.IsEmpty)
                    continue;
                int colon = entry.IndexOf(':');
                if (colon < 0)
                    throw lines.Error($"expected 'destination : volume', not {Wording.Quote(entry)}");
                int destination = nodes.Find(lines, entry[..colon], "destination");
                if (lastSeen[destination].Block == lineOfOrigin.Count)
                {
                    throw lines.Error(
                        $"trips from {network.Nodes[origin].Id} to {network.Nodes[destination].Id} are already given on line {lastSeen[destination].Line}"
                    );
                }

                lastSeen[destination] = (lineOfOrigin.Count, lines.Number);
                if (lines.NonNegative(entry[(colon + 1)..], "volume") is > 0 and double volume)
                    pairs.Add(new TripPair(origin, destination, volume));
                if (pairs.Count > InputLimits.Pairs)
                    throw lines.Error(Wording.OverLimit(InputLimits.Pairs, "pairs"));
            }
        }

        if (origin < 0)
            throw new InputException(path, null, "the file has no trips");
        var demand = new Demand(pairs);
        double total = demand.TotalVolume + demand.IntrazonalVolume;
        if (
            lines.Declared("TOTAL OD FLOW") is { } declared
            && Math.Abs(declared.Value - total) > TotalTolerance * total
        )
        {
            log.Warn(
                path,
                declared.Line,
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"the header declares {declared.Value:G10} trips, but the file has {total:G10}"
                )
            );
        }

        if (lines.Declared("NUMBER OF ZONES") is { } zones && lineOfOrigin.Count > zones.Value)
        {
            log.Warn(
                path,
                zones.Line,
                $"the header declares {zones.Value} zones, but the file has {lineOfOrigin.Count} origins"
            );
        }

        TntpMetadata.WarnOfUnappliedFactors(path, lines, log);
        return demand;
    }

    internal static bool IsOriginLine(ReadOnlySpan<char> line) =>
        line.TrimStart().StartsWith(Origin, StringComparison.OrdinalIgnoreCase);
}
