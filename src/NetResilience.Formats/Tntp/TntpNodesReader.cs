using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tntp;

/// <summary>Reads a TNTP node file: rows of node, X and Y, under an optional header.</summary>
public static class TntpNodesReader
{
    /// <summary>The network with its nodes placed.</summary>
    /// <exception cref="InputException">The file is missing or malformed.</exception>
    public static Network Read(string path, Network network, InputLog log) => Read(new TextFile(path, log), network, log);

    internal static Network Read(TextFile file, Network network, InputLog log)
    {
        string path = file.Path;
        using var lines = new TntpLines(file);
        var numbers = new NodeNumbers(network.FindNode);
        Node[] nodes = [.. network.Nodes];
        var lineOfNode = new Dictionary<int, int>();
        var unknown = new List<int>();
        string? line = lines.Next();
        if (line is not null && char.IsLetter(line.TrimStart()[0]))
            line = lines.Next();
        for (; line is not null; line = lines.Next())
        {
            string[] fields = TntpLines.Fields(line, 3);
            if (fields.Length < 3)
                throw lines.Error($"expected a node, X and Y, not {Wording.Quote(line)}");
            var position = new Position(lines.Finite(fields[1], "X"), lines.Finite(fields[2], "Y"));
            if (numbers.Find(lines.NodeNumber(fields[0], "the node")) is not { } node)
                unknown.Add(lines.Number);
            else if (lineOfNode.TryAdd(node, lines.Number))
                nodes[node] = nodes[node] with { Position = position };
            else
                throw lines.Error($"node {fields[0]} is already placed on line {lineOfNode[node]}");
        }

        log.WarnOfLines(path, unknown, "the node is not in the network, so its position is not used");
        return new Network(nodes, network.Links) { Info = network.Info };
    }
}
