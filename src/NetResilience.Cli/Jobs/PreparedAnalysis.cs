using NetResilience.Analyses.Work;
using NetResilience.Formats;
using NetResilience.Networks;
using NetResilience.Reports;

namespace NetResilience.Cli.Jobs;

/// <summary>The model and the options that every analysis shares.</summary>
/// <param name="Log">Further input files are read through this, so that the job knows their hashes.</param>
internal sealed record JobInputs(
    TrafficModel Model,
    InputLog Log,
    long Seed,
    double Gap,
    double? UnservedCost,
    TimeSpan? TimeLimit
);

/// <summary>An analysis whose input has been read and checked.</summary>
internal sealed record PreparedAnalysis(Func<AnalysisContext, Task<Report>> RunAsync)
{
    /// <summary>True if the analysis draws random numbers, so that <c>--seed</c> applies.</summary>
    public bool UsesSeed { get; init; }

    /// <summary>True if there is nothing to spread or resume, so that a local run needs no actors and no journal.</summary>
    public bool IsSingleTask { get; init; }

    public PreparedAnalysis WithNotice(string? notice) =>
        notice is null
            ? this
            : this with
            {
                RunAsync = async context => await RunAsync(context) with { Notice = notice },
            };
}

/// <summary>A command line whose input has been read and checked.</summary>
/// <param name="IsRandom">True if a seed changes the analysis or its network.</param>
internal sealed record PreparedJob(
    JobRecord Record,
    PreparedAnalysis Analysis,
    IReadOnlyList<string> InputWarnings,
    bool IsRandom
);
