namespace NetResilience.Analyses;

internal static class Subsets
{
    /// <summary>
    /// How many non-empty subsets of <paramref name="count"/> items have at most <paramref name="most"/>.
    /// </summary>
    public static double Count(int count, int most)
    {
        double total = 0;
        double ofSize = 1;
        for (int size = 1; size <= Math.Min(most, count); size++)
        {
            ofSize = ofSize * (count - size + 1) / size;
            total += ofSize;
        }
        return total;
    }
}
