using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Interdiction.Exact;

namespace NetResilience.Analyses.Fortification;

/// <summary>
/// Looks for the worst closure that a plan leaves, and remembers every closure and cut set met on the way.
/// </summary>
/// <param name="mostProtected">The size of the largest plan.</param>
internal sealed class Attacker(ClosureProblem problem, int mostProtected)
{
    private readonly ClosureEvaluator _evaluator = problem.NewEvaluator(Grasp.ListLength + mostProtected);
    private readonly HashSet<ClosureOutcome> _fromProofs = [problem.NothingClosed];
    private readonly Dictionary<Closure, PlanProof> _proofs = [];
    private Closure[]? _worstSingles;

    /// <summary>While this is true, an attack is only a few dozen equilibria.</summary>
    public bool IsHasty { get; set; }

    /// <summary>Every closure whose value is known, in no set order.</summary>
    public IEnumerable<ClosureOutcome> Known => _evaluator.Outcomes.Union(_fromProofs);

    public long Unconverged =>
        _evaluator.Incumbents.Unconverged + _proofs.Values.Sum(proof => proof.Incumbents.Unconverged);

    public ClosureOutcome WorstKnown(Closure plan) =>
        Known.Where(outcome => Spares(outcome.Closure, plan)).Min(Incumbents.WorstFirst)!;

    /// <summary>How far the proof of this plan's worst closure came; null if none was begun.</summary>
    public ProofProgress? ProofOf(Closure plan) => _proofs.GetValueOrDefault(plan)?.Progress;

    public IEnumerable<CutSet> CutSets(Closure plan)
    {
        Incumbents incumbents = _proofs.GetValueOrDefault(plan)?.Incumbents ?? _evaluator.Incumbents;
        return incumbents.CutSets.Where(cut => Spares(cut.Closure, plan));
    }

    /// <summary>Runs GRASP against the plan. Returns false if time ran out.</summary>
    public async Task<bool> SearchAsync(Closure plan)
    {
        Grasp grasp = Grasp.Full(problem.Size, problem.Rules) with { Spared = plan };
        if (IsHasty)
        {
            grasp = grasp.Hasty;
        }
        else
        {
            // Any plan leaves one of these.
            _worstSingles ??= await WorstSingles
                .FindAsync(problem, _evaluator, mostProtected + 1)
                .ConfigureAwait(false);
            grasp = grasp with { Seeds = [.. _worstSingles.Where(single => Spares(single, plan)).Take(1)] };
        }

        await grasp.SearchAsync(_evaluator).ConfigureAwait(false);
        return !_evaluator.RanOutOfTime;
    }

    /// <summary>Makes sure that the plan's worst closure is known. Returns false if time ran out.</summary>
    public async Task<bool> ProveAsync(Closure plan)
    {
        if (ProofOf(plan) is { } earlier)
            return earlier.IsFinished;
        var incumbents = Incumbents.Empty(problem.Space.Keep);
        var search = new ClosureProof(problem, plan, incumbents, floor: WorstKnown(plan).Value);
        ProofProgress progress = await search.RunAsync().ConfigureAwait(false);
        _fromProofs.UnionWith(incumbents.Worst);
        _proofs.Add(plan, new PlanProof(progress, incumbents));
        return progress.IsFinished;
    }

    private static bool Spares(Closure closure, Closure plan) => !closure.Links.Any(plan.Links.Contains);

    private sealed record PlanProof(ProofProgress Progress, Incumbents Incumbents);
}
