using System.Collections.Immutable;

namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>
/// Bounds the value of an equilibrium by the Beckmann objective of any feasible flow: value ≤ λ × Beckmann − M(λ)
/// for each of its lines. It holds for the closure that the lines were found at, and for all that contain it
/// and cut no more trips off.
/// docs/proofs.md has the proof.
/// </summary>
/// <param name="penalty">The price of the trips that the closure cuts off, which the lines leave out.</param>
internal sealed class ValueBound(ImmutableArray<(double Multiplier, double Offset)> lines, double penalty)
{
    // Far above the rounding in either term, and in the demand that a flow carries.
    private const double Margin = 1e-9;

    /// <summary>Bounds nothing.</summary>
    public static ValueBound WithoutLines(double penalty) => new([], penalty * (1 + Margin));

    /// <param name="multiplier">λ.</param>
    /// <param name="offset">At most M(λ), and not negative.</param>
    public ValueBound With(double multiplier, double offset) =>
        new(lines.Add((multiplier * (1 + Margin), offset * (1 - Margin))), penalty);

    /// <summary>The value less the price of the trips that are cut off.</summary>
    public double LessPenalty(double value) => value - penalty;

    public double ValueAtMost(double beckmann)
    {
        double least = double.PositiveInfinity;
        foreach ((double multiplier, double offset) in lines)
        {
            double value = multiplier * beckmann - offset;
            if (value < least)
                least = value;
        }

        return least + penalty;
    }

    /// <summary>
    /// A feasible flow with a Beckmann objective below this proves that the value is below <paramref name="value"/>.
    /// </summary>
    public double BeckmannLimit(double value)
    {
        double limit = double.NegativeInfinity;
        foreach ((double multiplier, double offset) in lines)
            limit = double.MaxNative(limit, (LessPenalty(value) + offset) / multiplier);
        return limit;
    }
}
