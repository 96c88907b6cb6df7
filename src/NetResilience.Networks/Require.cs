using System.Runtime.CompilerServices;

namespace NetResilience.Networks;

internal static class Require
{
    public static double NonNegative(double value, [CallerArgumentExpression(nameof(value))] string? name = null) =>
        value >= 0 && double.IsFinite(value)
            ? value + 0.0 // Turns −0 into 0, so that equal models have equal hashes.
            : throw new ArgumentOutOfRangeException(name, value, "Must be finite and not negative.");
}
