using NetResilience.Networks;

namespace NetResilience.Formats.Tntp;

internal static class TntpMetadata
{
    private static readonly (string Tag, double Neutral, string Option)[] Factors =
    [
        ("TOLL FACTOR", 0, "toll-weight"),
        ("DISTANCE FACTOR", 0, "distance-weight"),
        ("DEMAND MULTIPLIER", 1, "demand-scale"),
    ];

    /// <summary>Some solvers take these settings from the file; here they are options, and the user is told.</summary>
    public static void WarnOfUnappliedFactors(string path, TntpLines lines, InputLog log)
    {
        foreach ((string tag, double neutral, string option) in Factors)
        {
            if (lines.Declared(tag) is { } factor && factor.Value != neutral)
            {
                log.Warn(
                    path,
                    factor.Line,
                    $"<{tag}> is not taken from the file; {new FieldName(option)} {factor.Value} applies it"
                );
            }
        }
    }
}
