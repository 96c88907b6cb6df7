using System.Globalization;

namespace NetResilience.Formats.Tntp;

/// <summary>
/// Finds a network's nodes by the numbers that TNTP files give them, without making a string for each.
/// </summary>
internal sealed class NodeNumbers(Func<string, int?> find)
{
    private readonly Dictionary<long, int> _known = [];

    public int? Find(long number)
    {
        if (_known.TryGetValue(number, out int node))
            return node;
        int? found = find(number.ToString(CultureInfo.InvariantCulture));
        if (found is not null)
            _known[number] = found.Value;
        return found;
    }

    public int Find(TntpLines lines, ReadOnlySpan<char> text, string what) =>
        Find(lines.NodeNumber(text, what)) ?? throw lines.Error($"{what} {text.Trim()} is not a node of the network");
}
