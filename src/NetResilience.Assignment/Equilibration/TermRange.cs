using System.Runtime.CompilerServices;

namespace NetResilience.Assignment.Equilibration;

/// <summary>
/// A link of a detour and one of its main route. Walking both sides together halves the iterations, and
/// lets the processor overlap their sums. The shorter side is padded with a link of zero cost.
/// </summary>
internal struct Term
{
    public int Own;
    public int Main;
}

/// <summary>The terms of one detour: [Start … End) of an array.</summary>
internal readonly record struct TermRange(int Start, int End)
{
    /// <summary>
    /// How much the detour's excess rises, to first order, when the links' flows change by <paramref name="x"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ExcessChange(Span<Term> terms, Span<double> slopes, Span<double> x)
    {
        double sum = 0;
        for (int i = Start, end = End; i < end; i++)
        {
            int own = terms.At(i).Own;
            int main = terms.At(i).Main;
            sum += slopes.At(own) * x.At(own) - slopes.At(main) * x.At(main);
        }

        return sum;
    }

    /// <summary>
    /// Adds to <paramref name="x"/> the effect of shifting <paramref name="amount"/> onto the detour.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddShift(Span<Term> terms, double amount, Span<double> x)
    {
        for (int i = Start, end = End; i < end; i++)
        {
            int own = terms.At(i).Own;
            int main = terms.At(i).Main;
            x.At(own) += amount;
            x.At(main) -= amount;
        }
    }
}
