using Xunit.Sdk;

namespace NetResilience.Testing;

public static class Approx
{
    /// <summary>
    /// Fails unless the two differ by at most <paramref name="relative"/> × |expected| + <paramref name="absolute"/>.
    /// </summary>
    public static void Equal(double expected, double actual, double relative, double absolute = 0, string context = "")
    {
        if (!(Math.Abs(expected - actual) <= relative * Math.Abs(expected) + absolute))
        {
            throw new XunitException(
                $"Expected {expected:R} within {relative} of itself and {absolute}, but got {actual:R}. {context}"
            );
        }
    }
}
