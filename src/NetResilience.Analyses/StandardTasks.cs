using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses;

public static class StandardTasks
{
    /// <summary>The tasks of every analysis in this library.</summary>
    public static TaskCatalog Catalog { get; } = new(
    [
        AssignTask.Kind,
        ClosureListTask.Kind,
        ClosureRangeTask.Kind,
    ]);
}
