using NetResilience.Analyses.Expansion.Adversary;

namespace NetResilience.Analyses.Expansion.Planning;

/// <summary>How hard the adversary has tried. Each level includes those before it.</summary>
internal enum Scrutiny
{
    /// <summary>A few of the known disruptions.</summary>
    Screened,

    /// <summary>The paper's adversary and a few starts of the ascent.</summary>
    Attacked,

    /// <summary>All the starts.</summary>
    Searched,

    Proven,
}

/// <summary>A plan, and what is known of its worst case.</summary>
internal sealed class Assessment(int[] plan)
{
    public int[] Plan => plan;

    public double[] Added { get; } = Array.ConvertAll(plan, lanes => (double)lanes);

    public Blow Worst { get; set; } = new([], double.NegativeInfinity);

    /// <summary>What the paper's adversary reaches alone.</summary>
    public double? ByPaper { get; set; }

    /// <summary>The worst case is proven to be no smaller.</summary>
    public double Floor { get; set; }

    /// <summary>The worst case is proven to be no larger.</summary>
    public double Ceiling { get; set; } = double.PositiveInfinity;

    public Scrutiny Scrutiny { get; set; }

    /// <summary>How many of the kept disruptions it has faced.</summary>
    public int Replayed { get; set; }
}
