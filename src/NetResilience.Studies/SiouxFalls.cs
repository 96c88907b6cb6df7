using System.Security.Cryptography;
using System.Text;
using NetResilience.Networks;

namespace NetResilience.Studies;

/// <summary>Knows TNTP's Sioux Falls by its content, from whatever files it was read.</summary>
internal static class SiouxFalls
{
    public const string Name = "sioux-falls";

    private const string Fingerprint = "2fa7af4d7c13303e6482189e0f31f182fd6330d9c4b4544862633b91caab3c21";

    /// <summary>Why figures from this model are no reproduction; null if it is that network, with its trips.</summary>
    public static string? Obstacle(TrafficModel model) =>
        FingerprintOf(model) == Fingerprint
            ? null
            : "The network given, with its trips, is not TNTP's Sioux Falls, which the paper uses.";

    // Seven digits, so that the reader's last ones play no part.
    private static string FingerprintOf(TrafficModel model)
    {
        string Node(int node) =>
            model.Network.Nodes[node].Id + (model.Network.Nodes[node].AllowsThroughTraffic ? "" : "*");
        IEnumerable<string> lines = model
            .Network.Links.Select(link =>
                $"{link.Id} {Node(link.From)} {Node(link.To)} {link.Capacity:G7} {link.Delay.FreeFlowTime:G7} {link.Delay.DelayAtCapacity:G7} {link.Delay.Power:G7} {model.FixedCost(link):G7}"
            )
            .Concat(
                model.Demand.Pairs.Select(pair => $"{Node(pair.Origin)} {Node(pair.Destination)} {pair.Volume:G7}")
            );
        return Convert.ToHexStringLower(
            SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', lines.Order(StringComparer.Ordinal))))
        );
    }
}
