using System.ComponentModel;
using System.Globalization;
using System.Text.Json;

namespace NetResilience.Reports;

/// <summary>How values are spelt for users.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Names
{
    /// <summary><c>TimeLimit</c> becomes <c>time-limit</c>.</summary>
    public static string Of<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>A figure in a sentence, to about seven digits.</summary>
    public static string Figure(double value)
    {
        string format = Math.Abs(value) switch
        {
            >= 1e15 or (> 0 and < 1e-3) => "0.###e+0",
            >= 1e6 => "#,0",
            >= 1e3 => "#,0.##",
            _ => "0.####",
        };
        return value.ToString(format, CultureInfo.InvariantCulture);
    }
}
