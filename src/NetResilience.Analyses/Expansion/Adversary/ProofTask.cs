using MemoryPack;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <param name="Open">The nodes still to be searched. The rest has nothing worse than what is known or found.</param>
[MemoryPackable]
internal sealed partial record ProofResult(SubproblemResult Found, ProofNode[] Open);

/// <summary>A fixed number of nodes of the branch and bound that proves a plan's worst disruption.</summary>
/// <param name="Incumbent">The objective of the worst disruption so far.</param>
[MemoryPackable]
internal sealed partial record ProofTask(AdversaryProblem Adversary, double[] Added, ProofNode Root, double Incumbent)
{
    /// <summary>A node is pruned if its upper bound is within this share of the incumbent.</summary>
    public const double Tolerance = 1e-8;

    public static TaskKind<ProofTask, ProofResult> Kind { get; } =
        new("expansion-proof/1", (task, context) => task.Run(context));

    private ProofResult Run(WorkContext context)
    {
        using var evaluator = new DisruptionEvaluator(Adversary, Added, context);
        using RobustRouting? routing =
            Adversary.Flow == FlowModel.Blocks ? new RobustRouting(Adversary, Added, context) : null;
        return new AdversaryBranchAndBound(evaluator, routing, Incumbent).Run(Root);
    }
}
