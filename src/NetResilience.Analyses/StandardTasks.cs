using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Calibration;
using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Expansion.Adversary;
using NetResilience.Analyses.Expansion.Benders;
using NetResilience.Analyses.Expansion.Flow;
using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Interdiction.Exact;
using NetResilience.Analyses.Interdiction.Top;
using NetResilience.Analyses.Protection;
using NetResilience.Analyses.Protection.Capped;
using NetResilience.Analyses.Protection.Hedging;
using NetResilience.Analyses.Ranking;
using NetResilience.Analyses.Restoration;
using NetResilience.Analyses.Restoration.Exact;
using NetResilience.Analyses.Robustness;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses;

public static class StandardTasks
{
    /// <summary>The tasks of every analysis in this library.</summary>
    public static TaskCatalog Catalog { get; } =
        new([
            ScenarioTask.Kind,
            LongestTripTask.Kind,
            AssignTask.Kind,
            SubproblemTask.Kind,
            UpperBoundTask.Kind,
            MasterTask.Kind,
            ProofTask.Kind,
            TrafficTask.Kind,
            BranchTask.Kind,
            BranchTask.ValuesKind,
            ClusterTask.Kind,
            NearbyPlansTask.Kind,
            ClosureListTask.Kind,
            ClosureRangeTask.Kind,
            HedgingTask.Kind,
            CappedTask.Kind,
            CappedTask.FlowsKind,
            OptimumCutTask.Kind,
            FitTask.Kind,
            ObserveTask.Kind,
            RangeTask.Kind,
            EstimateTask.Kind,
            FinerTask.Kind,
            LinkLossTask.Kind,
            LinkLossTask.CheckedKind,
            Screening.OrderKind,
            PlanEquilibriumTask.Kind,
            PlanListTask.Kind,
            RepairBranchTask.Kind,
            RetentionTask.Kind,
        ]);
}
