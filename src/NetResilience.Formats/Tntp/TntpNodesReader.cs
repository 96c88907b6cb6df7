using NetResilience.Formats.Geo;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tntp;

/// <summary>Reads a TNTP node file: rows of node, X and Y, under an optional header.</summary>
public static class TntpNodesReader
{
    /// <summary>The network with its nodes placed.</summary>
    /// <exception cref="InputException">The file is missing or malformed.</exception>
    public static Network Read(string path, Network network, InputLog log) =>
        Read(new TextFile(path, log), network, log);

    internal static Network Read(TextFile file, Network network, InputLog log)
    {
        using var lines = new TntpLines(file);
        var numbers = new NodeNumbers(network.FindNode);
        var placer = new NodePlacer(file.Path, network);
        var lineOfNode = new Dictionary<int, int>();
        string? line = lines.Next();
        if (line is not null && char.IsLetter(line.TrimStart()[0]))
            line = lines.Next();
        for (; line is not null; line = lines.Next())
        {
            string[] fields = TntpLines.Fields(line, 3);
            if (fields.Length < 3)
                throw lines.Error($"expected a node, X and Y, not {Wording.Quote(line)}");
            var position = new Position(lines.Finite(fields[1], "X"), lines.Finite(fields[2], "Y"));
            int? node = numbers.Find(lines.NodeNumber(fields[0], "the node"));
            if (node is { } known && !lineOfNode.TryAdd(known, lines.Number))
                throw lines.Error($"node {fields[0]} is already placed on line {lineOfNode[known]}");
            placer.Place(node, lines.Number, position);
        }

        return placer.Finish(network.Info, log);
    }
}
