using System.Runtime.CompilerServices;
using NetResilience.Assignment.Routes;

namespace NetResilience.Assignment.Pricing;

/// <summary>
/// The cost of the way to a step, and its key: the sum of a random number for each of its links.
/// Shared links cancel in the difference of two keys, so that names the choice between two routes.
/// </summary>
internal struct Price
{
    public double Cost;
    public long Key;
}

/// <summary>The price of every step of one origin.</summary>
internal sealed class StepPrices(double[] linkCosts, long[] linkKeys)
{
    private Price[] _prices = [new() { Cost = double.PositiveInfinity }, default];

    public ref Price this[int step]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _prices.At(step);
    }

    /// <summary>Valid until a step is added.</summary>
    public Span<Price> All => _prices;

    // Six bits are spare, so that differences seldom wrap round and keys can be ordered by them.
    public static long[] DrawKeys(int linkCount)
    {
        long[] keys = new long[linkCount];
        for (int link = 0; link < linkCount; link++)
            keys[link] = Mix(link + 1) >> 6;
        return keys;
    }

    /// <summary>Scrambles the bits, one to one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Mix(long value)
    {
        const long Odd = 0x2545F4914F6CDD1D;
        value *= Odd;
        value = (value ^ (value >>> 32)) * Odd;
        return value ^ (value >>> 29);
    }

    /// <summary>Prices the steps from <paramref name="first"/> on.</summary>
    public void Update(OriginRoutes origin, int first = OriginRoutes.FirstStep)
    {
        Arrays.Reserve(ref _prices, origin.StepCount);
        Span<Price> prices = _prices;
        Span<Step> steps = origin.Steps;
        Span<double> costs = linkCosts;
        Span<long> keys = linkKeys;
        for (int step = first, end = origin.StepCount; step < end; step++)
        {
            int link = steps.At(step).Link;
            ref Price parent = ref prices.At(steps.At(step).Parent);
            prices.At(step).Cost = parent.Cost + costs.At(link);
            prices.At(step).Key = parent.Key + keys.At(link);
        }
    }
}
