using System.Runtime.CompilerServices;
using NetResilience.Assignment.Routes;

namespace NetResilience.Assignment.Pricing;

/// <summary>
/// The cost of the route up to a step, and its key: the sum of a random number for each of its links.
/// Shared links cancel in the difference of two keys, so it identifies the links in which two routes differ.
/// </summary>
internal struct StepLabel
{
    public double Cost;
    public long Key;
}

/// <summary>The label of every step of one origin.</summary>
internal sealed class StepLabels(double[] linkCosts, long[] linkKeys)
{
    private StepLabel[] _labels = [new() { Cost = double.PositiveInfinity }, default];

    public ref StepLabel this[int step]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _labels.At(step);
    }

    /// <summary>Valid until a step is added.</summary>
    public Span<StepLabel> All => _labels;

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

    /// <summary>Labels the steps from <paramref name="first"/> on.</summary>
    public void Update(OriginRoutes origin, int first = OriginRoutes.FirstStep)
    {
        Arrays.Reserve(ref _labels, origin.StepCount);
        Span<Step> shared = origin.SharedSteps;
        if (first < shared.Length)
            Label(shared[first..], first);
        int firstOwn = Math.Max(first, shared.Length);
        Label(origin.OwnSteps[(firstOwn - shared.Length)..], firstOwn);
    }

    private void Label(Span<Step> steps, int first)
    {
        Span<StepLabel> labels = _labels;
        Span<StepLabel> written = labels[first..];
        Span<double> costs = linkCosts;
        Span<long> keys = linkKeys;
        for (int i = 0; i < steps.Length; i++)
        {
            int link = steps[i].Link;
            ref StepLabel parent = ref labels.At(steps[i].Parent);
            written.At(i).Cost = parent.Cost + costs.At(link);
            written.At(i).Key = parent.Key + keys.At(link);
        }
    }
}
