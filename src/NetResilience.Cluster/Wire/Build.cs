using System.Runtime.InteropServices;
using System.Security.Cryptography;
using NetResilience.Assignment;
using NetResilience.Networks.Generators;

namespace NetResilience.Cluster.Wire;

internal static class Build
{
    public const int Protocol = 1;

    private static readonly Lazy<string> Described = new(() =>
    {
        ReadOnlySpan<double> flows = Equilibrium.Solve(SquareGrid.Generate(3, seed: 1)).Flows.AsSpan();
        string digits = Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(flows)))[..8];
        return $"{typeof(Build).Assembly.GetName().Version!.ToString(3)} (protocol {Protocol}, kernel {digits})";
    });

    /// <summary>
    /// Processes work together only if this is equal. It has a hash of a small equilibrium, so that
    /// two builds of one version whose results are not bit-identical are kept apart.
    /// </summary>
    public static string Current => Described.Value;
}
