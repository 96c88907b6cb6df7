using NetResilience.Analyses.Fortification;
using NetResilience.Analyses.Interdiction;
using NetResilience.Assignment;
using NetResilience.Networks;
using NetResilience.Reports;

namespace NetResilience.Studies;

/// <summary>One network of Starita and Scaparra (2020), and the searches that their experiments run on it.</summary>
/// <param name="Name">In the paper's style, such as 16-1h.</param>
internal sealed record ClosureSearches(string Name, TrafficModel Model, StudyRun Run, long Seed)
{
    /// <summary>The number of closures that every plan of protection faces.</summary>
    private const int ClosuresAgainstPlans = 3;

    public double Gap { get; init; } = StoppingRule.DefaultGap;

    public string Ids(IEnumerable<int> links) => string.Join(' ', links.Select(link => Model.Network.Links[link].Id));

    public Task<InterdictionResult> ExactAsync(int closures) =>
        SearchAsync(
            new InterdictionOptions(closures) { Method = InterdictionMethod.Exact, CompareWithRankings = false }
        );

    public Task<InterdictionResult> GraspAsync(int closures, int starts, bool withRankings = false) =>
        SearchAsync(new InterdictionOptions(closures) { Starts = starts, CompareWithRankings = withRankings });

    /// <summary>The paper's RG, with as many equilibria as its GRASP needs for these starts.</summary>
    public Task<InterdictionResult> GreedyAsync(int closures, int graspStarts)
    {
        double equilibria = graspStarts * (closures + 1.0);
        double equilibriaPerStart = 1 + (closures - 1.0) * Model.Network.Links.Length;
        var options = new InterdictionOptions(closures)
        {
            Method = InterdictionMethod.Greedy,
            Starts = (int)Math.Ceiling(equilibria / equilibriaPerStart),
            CompareWithRankings = false,
        };
        return SearchAsync(options);
    }

    public Task<FortificationResult> ProtectAsync(FortificationMethod method, int mostProtected, int starts)
    {
        var options = new FortificationOptions(ClosuresAgainstPlans, mostProtected)
        {
            Method = method,
            Starts = starts,
            Keep = 1,
            Seed = Seed,
            Gap = Gap,
        };
        return Run.AnalyseAsync(
            $"{Name}, policy {Names.Of(method)}",
            context => FortificationAnalysis.RunAsync(Model, options, context),
            found => (found.Status, found.Warnings)
        );
    }

    private Task<InterdictionResult> SearchAsync(InterdictionOptions options) =>
        Run.AnalyseAsync(
            $"{Name}, {options.Closures} closed, {Names.Of(options.Method)}",
            context => InterdictionAnalysis.RunAsync(Model, options with { Keep = 1, Seed = Seed, Gap = Gap }, context),
            found => (found.Status, found.Warnings)
        );
}
