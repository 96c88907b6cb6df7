using System.Runtime.CompilerServices;

namespace NetResilience.Networks;

internal static class Require
{
    /// <summary>Returns the value, with −0 turned into 0, so that equal models have equal hashes.</summary>
    public static double NonNegative(double value, [CallerArgumentExpression(nameof(value))] string? name = null)
    {
        if (value < 0 || !double.IsFinite(value))
            throw new ArgumentOutOfRangeException(name, value, "Must be finite and not negative.");
        return value + 0.0;
    }
}
