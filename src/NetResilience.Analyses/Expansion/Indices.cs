namespace NetResilience.Analyses.Expansion;

internal static class Indices
{
    /// <summary>The indices of the positive scores, highest score first. Ties keep their order.</summary>
    public static IEnumerable<int> ByScore(double[] scores) =>
        Enumerable.Range(0, scores.Length).Where(index => scores[index] > 0).OrderByDescending(index => scores[index]);
}
