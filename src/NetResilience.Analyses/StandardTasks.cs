using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Interdiction.Exact;
using NetResilience.Analyses.Ranking;
using NetResilience.Analyses.Robustness;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses;

public static class StandardTasks
{
    /// <summary>The tasks of every analysis in this library.</summary>
    public static TaskCatalog Catalog { get; } = new(
    [
        ScenarioTask.Kind,
        LongestTripTask.Kind,
        AssignTask.Kind,
        BranchTask.Kind,
        ClosureListTask.Kind,
        ClosureRangeTask.Kind,
        LinkLossTask.Kind,
        RetentionTask.Kind,
    ]);
}
