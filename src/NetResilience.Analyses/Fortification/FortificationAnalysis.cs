using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Interdiction.Exact;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Fortification;

/// <summary>Chooses the links to protect so that the worst closure of the others does least harm.</summary>
public static class FortificationAnalysis
{
    public static async Task<FortificationResult> RunAsync(
        TrafficModel model,
        FortificationOptions options,
        AnalysisContext context
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegative(options.Protect);
        ClosureProblem problem = await ClosureProblem.OpenAsync(model, options, context).ConfigureAwait(false);
        int most = Math.Min(options.Protect, problem.Targets.All.Length);
        var attacker = new Attacker(problem, most);
        List<Step> steps = [new Step(Closure.None)];
        bool finished =
            await attacker.SearchAsync(Closure.None).ConfigureAwait(false)
            && await PlanAsync(problem, options.Method, attacker, steps, most).ConfigureAwait(false);

        // The plan asked for is proven first, and the smaller ones, which only draw the curve, after it.
        bool wantsProof = options.Method == FortificationMethod.Exact;
        for (
            int count = most;
            wantsProof && finished && count >= 0 && (count == most || steps[count + 1].IsSettled);
            count--
        )
        {
            steps[count] = await PlayAsync(attacker, count, prove: true, context).ConfigureAwait(false)
                ?? steps[count] with
                {
                    IsSettled = false,
                };
        }

        finished &= !wantsProof || steps[^1].IsSettled;

        var warnings = new List<string>();
        (bool converged, bool isTight) = problem.Accuracy(attacker.Unconverged, wantsProof, warnings);
        bool IsProven(Step step) =>
            wantsProof
            && isTight
            && step.IsSettled
            && attacker.ProofOf(step.Plan) is { IsFinished: true }
            && attacker.WorstKnown(step.Plan).Value == step.LowerBound;
        if (!finished)
        {
            warnings.Add(
                steps.Count > most
                    ? "the time limit ended the proof; the plan is the best found until then"
                    : $"the time limit ended the search at a plan of {steps.Count - 1}, not {most}"
            );
        }
        else if (IsProven(steps[^1]) && !steps.All(IsProven))
        {
            warnings.Add("the plan is proven, but the time limit left some of the smaller plans unproven");
        }

        Closure plan = steps[^1].Plan;
        ClosureOutcome worst = attacker.WorstKnown(plan);
        ProofProgress? proof = attacker.ProofOf(plan);
        AssignResult damaged = await problem.SolveAsync(worst.Closure).ConfigureAwait(false);
        return new FortificationResult
        {
            Status =
                !finished || !converged ? ResultStatus.Limit
                : IsProven(steps[^1]) ? ResultStatus.Optimal
                : ResultStatus.Heuristic,
            Steps =
            [
                .. steps.Select(
                    (step, count) =>
                        new FortificationStep(
                            count,
                            problem.Targets.Expand(step.Plan).Links,
                            problem.Targets.Expand(attacker.WorstKnown(step.Plan)),
                            IsProven(step)
                        )
                ),
            ],
            CutSets = [.. attacker.CutSets(plan).Select(problem.Targets.Expand)],
            CutSetsAreComplete = proof is { IsFinished: true } || options.UnservedCost is not null,
            Undamaged = problem.Undamaged,
            Damaged = damaged,
            LowerBound = isTight && steps.Count > most ? steps[^1].LowerBound : null,
            UpperBound =
                isTight && proof is { OpenBound: < double.PositiveInfinity }
                    ? Math.Max(worst.Value, proof.OpenBound)
                    : null,
            Warnings = [.. warnings],
        };
    }

    // Adds a step for each count up to the most, each tried by GRASP. Returns false if time ran out.
    private static async Task<bool> PlanAsync(
        ClosureProblem problem,
        FortificationMethod method,
        Attacker attacker,
        List<Step> steps,
        int most
    )
    {
        if (method is FortificationMethod.Exact or FortificationMethod.Grasp)
        {
            while (
                steps.Count <= most
                && await PlayAsync(attacker, steps.Count, prove: false, problem.Context).ConfigureAwait(false)
                    is { IsSettled: true } step
            )
            {
                steps.Add(step);
            }

            return steps.Count > most;
        }

        IAsyncEnumerable<Closure> plans = method switch
        {
            FortificationMethod.Nri => Policies.TopRankedAsync(problem, most),
            FortificationMethod.P1 => Policies.WorstClosuresAsync(problem, most),
            _ => Policies.OneAtATime(attacker, most, problem.Rules.Seed).ToAsyncEnumerable(),
        };
        await foreach (Closure plan in plans.ConfigureAwait(false))
        {
            if (!await attacker.SearchAsync(plan).ConfigureAwait(false))
                break;
            steps.Add(new Step(plan));
        }

        return steps.Count > most;
    }

    // The best plan against the known closures is attacked, until an attack finds nothing worse than was known.
    // If time runs out, gives the last plan that GRASP could not beat, unsettled, or null if there was none.
    private static async Task<Step?> PlayAsync(Attacker attacker, int count, bool prove, AnalysisContext context)
    {
        Step? standing = null;
        while (
            Defender.BestPlan(attacker.Known, count, context) is ({ } plan, double value)
            && await attacker.SearchAsync(plan).ConfigureAwait(false)
        )
        {
            if (attacker.WorstKnown(plan).Value > value)
                continue;
            standing = new Step(plan, value);
            if (prove && !await attacker.ProveAsync(plan).ConfigureAwait(false))
                break;
            if (attacker.WorstKnown(plan).Value == value)
                return standing with { IsSettled = true };
        }

        return standing;
    }

    /// <param name="LowerBound">Every plan of this size leaves a closure with at least this value.</param>
    /// <param name="IsSettled">The last attack on the plan ran to its end, and found nothing above that.</param>
    private sealed record Step(Closure Plan, double? LowerBound = null, bool IsSettled = false);
}
