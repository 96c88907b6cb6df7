using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Interdiction.Exact;

namespace NetResilience.Analyses.Fortification;

/// <summary>Looks for the worst closure that a plan leaves, and remembers every closure and cut set met on the way.</summary>
/// <param name="mostProtected">The size of the largest plan.</param>
internal sealed class Attacker(ClosureProblem problem, int mostProtected)
{
    private readonly ClosureEvaluator _evaluator = problem.NewEvaluator(Grasp.ListLength + mostProtected);
    private readonly HashSet<ClosureOutcome> _proving = [problem.NothingClosed];
    private readonly Dictionary<Closure, (ProofProgress ProofProgress, Incumbents Incumbents)> _proofs = [];

    /// <summary>Every closure whose value is known, in no set order.</summary>
    public IEnumerable<ClosureOutcome> Known => _evaluator.Outcomes.Union(_proving);

    public long Unconverged =>
        _evaluator.Incumbents.Unconverged + _proofs.Values.Sum(proof => proof.Incumbents.Unconverged);

    public ClosureOutcome WorstKnown(Closure plan) =>
        Known.Where(outcome => Spares(outcome.Closure, plan)).Min(Incumbents.WorstFirst)!;

    /// <summary>How far the proof of this plan's worst closure came; null if none was begun.</summary>
    public ProofProgress? ProofOf(Closure plan) =>
        _proofs.TryGetValue(plan, out (ProofProgress ProofProgress, Incumbents) found) ? found.ProofProgress : null;

    public IEnumerable<CutSet> CutSets(Closure plan) =>
        (
            _proofs.TryGetValue(plan, out (ProofProgress, Incumbents Incumbents) found)
                ? found.Incumbents
                : _evaluator.Incumbents
        ).CutSets.Where(cut => Spares(cut.Closure, plan));

    /// <summary>Runs GRASP against the plan. Returns false if time ran out.</summary>
    public async Task<bool> SearchAsync(Closure plan)
    {
        await (Grasp.Full(problem.Size, problem.Rules) with { Spared = plan })
            .SearchAsync(_evaluator)
            .ConfigureAwait(false);
        return !_evaluator.RanOutOfTime;
    }

    /// <summary>Makes sure that the plan's worst closure is known. Returns false if time ran out.</summary>
    public async Task<bool> ProveAsync(Closure plan)
    {
        if (ProofOf(plan) is { } earlier)
            return earlier.IsFinished;
        var incumbents = Incumbents.Empty(problem.Space.Keep);
        ProofProgress proof = await new ClosureBranchAndBound(
            problem.Model,
            problem.Space,
            problem.Size,
            problem.Context
        )
            .SearchAsync([.. problem.Targets.All.Except(plan.Links)], incumbents, floor: WorstKnown(plan).Value)
            .ConfigureAwait(false);
        _proving.UnionWith(incumbents.Worst);
        _proofs.Add(plan, (proof, incumbents));
        return proof.IsFinished;
    }

    private static bool Spares(Closure closure, Closure plan) => !closure.Links.Any(plan.Links.Contains);
}
