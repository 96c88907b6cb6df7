using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Interdiction.Exact;

namespace NetResilience.Analyses.Fortification;

/// <summary>Looks for the worst closure that a plan leaves, and remembers every closure and cut set met on the way.</summary>
/// <param name="mostProtected">The size of the largest plan.</param>
internal sealed class Attacker(ClosureProblem problem, int mostProtected)
{
    private readonly ClosureBook _book = problem.NewBook(Grasp.ListLength + mostProtected);
    private readonly HashSet<ClosureOutcome> _proving = [problem.NothingClosed];
    private readonly Dictionary<Closure, (Proof Proof, Findings Findings)> _proofs = [];

    /// <summary>Every closure whose value is known, in no set order.</summary>
    public IEnumerable<ClosureOutcome> Known => _book.Outcomes.Union(_proving);

    public long Unconverged => _book.Findings.Unconverged + _proofs.Values.Sum(proof => proof.Findings.Unconverged);

    public ClosureOutcome WorstKnown(Closure plan) =>
        Known.Where(outcome => Spares(outcome.Closure, plan)).Min(Findings.WorstFirst)!;

    /// <summary>How far the proof of this plan's worst closure came; null if none was begun.</summary>
    public Proof? ProofOf(Closure plan) =>
        _proofs.TryGetValue(plan, out (Proof Proof, Findings) found) ? found.Proof : null;

    public IEnumerable<CutSet> CutSets(Closure plan) =>
        (
            _proofs.TryGetValue(plan, out (Proof, Findings Findings) found) ? found.Findings : _book.Findings
        ).CutSets.Where(cut => Spares(cut.Closure, plan));

    /// <summary>Runs GRASP against the plan. Returns false if time ran out.</summary>
    public async Task<bool> SearchAsync(Closure plan)
    {
        await (Grasp.Full(problem.Size, problem.Rules) with { Spared = plan }).SearchAsync(_book).ConfigureAwait(false);
        return !_book.RanOutOfTime;
    }

    /// <summary>Makes sure that the plan's worst closure is known. Returns false if time ran out.</summary>
    public async Task<bool> ProveAsync(Closure plan)
    {
        if (ProofOf(plan) is { } earlier)
            return earlier.IsFinished;
        var findings = Findings.Empty(problem.Space.Keep);
        Proof proof = await new BranchAndBound(problem.Model, problem.Space, problem.Size, problem.Context)
            .SearchAsync([.. problem.Targets.All.Except(plan.Links)], findings, floor: WorstKnown(plan).Value)
            .ConfigureAwait(false);
        _proving.UnionWith(findings.Worst);
        _proofs.Add(plan, (proof, findings));
        return proof.IsFinished;
    }

    private static bool Spares(Closure closure, Closure plan) => !closure.Links.Any(plan.Links.Contains);
}
