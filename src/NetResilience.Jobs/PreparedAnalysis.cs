using NetResilience.Analyses.Work;
using NetResilience.Networks;
using NetResilience.Reports;

namespace NetResilience.Jobs;

/// <summary>An analysis whose input has been read and checked, and which only needs workers.</summary>
public sealed record PreparedAnalysis(Func<AnalysisContext, Task<Report>> RunAsync)
{
    /// <summary>True if the analysis draws random numbers, so that a seed applies.</summary>
    public bool UsesSeed { get; init; }

    /// <summary>True if there is nothing to spread or resume: a local run then needs no actors or journal.</summary>
    public bool IsSingleTask { get; init; }

    /// <summary>Why the analysis is refused without a time limit; null if it can end by itself.</summary>
    public FieldText? WhyEndless { get; init; }
}
