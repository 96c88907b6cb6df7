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
}
