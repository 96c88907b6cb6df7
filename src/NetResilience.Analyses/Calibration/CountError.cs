using NetResilience.Networks;

namespace NetResilience.Analyses.Calibration;

/// <summary>How far a true flow may be from its count: the greater of some vehicles and a share of the count.</summary>
internal readonly record struct CountError(double Vehicles, double Share)
{
    private const int MostDecimals = 6;
    private const int MostZeros = 3;

    // Fewer different counts than this may all be multiples of ten by chance, or by design.
    private const int CountsThatShowTens = 8;

    public static CountError None => default;

    /// <summary>Half of the last digit that any count has; zero for counts that were not rounded.</summary>
    public static double RoundingOf(IEnumerable<Observation> observations)
    {
        double[] counts =
        [
            .. observations.SelectMany(observation => observation.Flows).Where(flow => flow > 0).Distinct(),
        ];
        int zeros = counts.Length >= CountsThatShowTens ? MostZeros : 0;
        double step = PortableMath.Pow(10, zeros);
        for (int decimals = -zeros; decimals <= MostDecimals; decimals++, step /= 10)
        {
            if (Array.TrueForAll(counts, count => Math.Abs(count - step * Math.Round(count / step)) <= 1e-14 * count))
                return Math.Round(step / 2, MostDecimals + 1);
        }

        return 0;
    }

    public double Of(double count) => Math.Max(Vehicles, Share * count);

    public double Least(double count) => Math.Max(count - Of(count), 0);

    public double Most(double count) => count + Of(count);
}
