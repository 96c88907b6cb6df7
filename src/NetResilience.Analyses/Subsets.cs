namespace NetResilience.Analyses;

internal static class Subsets
{
    /// <summary>The number of ways to choose from one to <paramref name="most"/> of so many.</summary>
    public static double Count(int count, int most)
    {
        double total = 0,
            ofSize = 1;
        for (int size = 1; size <= Math.Min(most, count); size++)
            total += ofSize = ofSize * (count - size + 1) / size;
        return total;
    }
}
