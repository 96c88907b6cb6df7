namespace NetResilience.Testing;

public static class ResultText
{
    /// <summary>The text of a <c>result.json</c> up to <c>run</c>, its last field: what equal runs share.</summary>
    public static string WithoutRun(string json) => json[..json.IndexOf("\n  \"run\": {", StringComparison.Ordinal)];
}
