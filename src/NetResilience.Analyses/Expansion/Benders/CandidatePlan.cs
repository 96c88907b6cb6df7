using NetResilience.Analyses.Expansion.Adversary;

namespace NetResilience.Analyses.Expansion.Benders;

/// <summary>How thoroughly a plan's subproblem has been solved. Each level includes those before it.</summary>
internal enum SearchEffort
{
    /// <summary>A few of the known disruptions.</summary>
    Screening,

    /// <summary>The paper's adversary and a few starts of the dual ascent.</summary>
    Quick,

    /// <summary>All the starts.</summary>
    Full,

    /// <summary>Branch and bound.</summary>
    Proof,
}

/// <summary>A plan, and what is known of its worst case.</summary>
internal sealed class CandidatePlan(int[] lanes)
{
    /// <summary>The lanes added, by link.</summary>
    public int[] Lanes => lanes;

    /// <summary><see cref="Lanes"/> in the form that cuts and subproblems take.</summary>
    public double[] Added { get; } = Array.ConvertAll(lanes, count => (double)count);

    public EvaluatedDisruption Worst { get; set; } = new([], double.NegativeInfinity);

    /// <summary>False if time ran out before it had faced any disruption.</summary>
    public bool HasWorst => double.IsFinite(Worst.Objective);

    /// <summary>The objective that the paper's adversary reaches alone.</summary>
    public double? PaperObjective { get; set; }

    /// <summary>The worst case is proven to be no smaller.</summary>
    public double LowerBound { get; set; }

    /// <summary>The worst case is proven to be no larger.</summary>
    public double UpperBound { get; set; } = double.PositiveInfinity;

    public SearchEffort Effort { get; set; }

    /// <summary>How many of the kept disruptions it has faced.</summary>
    public int Replayed { get; set; }
}
