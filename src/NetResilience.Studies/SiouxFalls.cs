using System.Security.Cryptography;
using System.Text;
using NetResilience.Networks;

namespace NetResilience.Studies;

/// <summary>Recognises TNTP's Sioux Falls by its content, from whatever files it was read.</summary>
internal static class SiouxFalls
{
    public const string Name = "sioux-falls";

    private const string Fingerprint = "2fa7af4d7c13303e6482189e0f31f182fd6330d9c4b4544862633b91caab3c21";

    /// <summary>Why figures from this model are no reproduction; null if it is that network, with its trips.</summary>
    public static string? Mismatch(TrafficModel model) =>
        FingerprintOf(model) == Fingerprint
            ? null
            : "The network given, with its trips, is not TNTP's Sioux Falls, which the paper uses.";

    // Numbers are cut to seven digits, so that a file format's rounding plays no part.
    private static string FingerprintOf(TrafficModel model)
    {
        string NodeText(int index)
        {
            Node node = model.Network.Nodes[index];
            return node.AllowsThroughTraffic ? node.Id : $"{node.Id}*";
        }

        string LinkLine(Link link) =>
            $"{link.Id} {NodeText(link.From)} {NodeText(link.To)} {link.Capacity:G7} {link.Delay.FreeFlowTime:G7} "
            + $"{link.Delay.DelayAtCapacity:G7} {link.Delay.Power:G7} {model.FixedCost(link):G7}";
        string PairLine(TripPair pair) => $"{NodeText(pair.Origin)} {NodeText(pair.Destination)} {pair.Volume:G7}";

        string[] lines = [.. model.Network.Links.Select(LinkLine), .. model.Demand.Pairs.Select(PairLine)];
        string text = string.Join('\n', lines.Order(StringComparer.Ordinal));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
    }
}
