using NetResilience.Analyses.Protection.Capped;
using NetResilience.Analyses.Work;
using static System.FormattableString;

namespace NetResilience.Analyses.Protection;

/// <summary>The exact method of the capped model, whose scenarios the workers solve only to a local optimum.</summary>
internal sealed class CappedProof(ProtectionProblem problem, PlanEvaluator evaluator, AnalysisContext context)
{
    // SCIP's plan counts as proven if its own evaluation is this near to SCIP's bound.
    private const double ProofTolerance = 1e-5;

    // Of a time limit. The rest is for the plans that its own is compared with.
    private const double ProgramShare = 0.8;

    /// <summary>True if the time limit ended the valuing of some damage.</summary>
    public bool RanOutOfTime { get; private set; }

    /// <summary>Solves the big-M program.</summary>
    /// <param name="start">A plan within the budget, which is kept unless SCIP finds a better one.</param>
    public async Task<FoundPlan> SolveAsync(double[] start)
    {
        double[]? known = await evaluator.TryObjectivesAsync(problem, [start], context);
        if (known is null)
            return FoundPlan.OutOfTime(start);

        context.Report("big-M program", 0, 1);
        var found = new FoundPlan(start, ResultStatus.Heuristic, "SCIP ended without a plan, so nothing is proven");
        foreach (double? scale in BigMProgram.Scales(problem.Model, known[0]))
        {
            BigMOutcome outcome = await new BigMProgram(problem, scale).SolveAsync(
                context.TimeLeft * ProgramShare,
                context.Cancellation
            );
            if (outcome.Plan is not null)
                found = await AdoptAsync(outcome, found.Plan);
            else if (outcome.RanOutOfTime)
                found = FoundPlan.OutOfTime(found.Plan);
            if (found.Status != ResultStatus.Heuristic)
                break;
        }

        return found;
    }

    /// <summary>Has the evaluator value each damage at its proven least cost. False if one is not proven.</summary>
    public async Task<bool> ValueExactlyAsync(IEnumerable<Damage> cases)
    {
        bool areProven = true;
        foreach (Damage damage in cases.Distinct())
        {
            bool isSolved = await evaluator.SolveAsync([damage], context);
            if (!isSolved || context.TimeIsUp)
            {
                RanOutOfTime = true;
                return false;
            }

            areProven &= await ValueExactlyAsync(damage);
        }

        return areProven;
    }

    private async Task<bool> ValueExactlyAsync(Damage damage)
    {
        foreach (double? scale in BigMProgram.Scales(problem.Model, evaluator[damage].Objective))
        {
            var program = new BigMProgram(problem.Unprotected(damage), scale);
            BigMOutcome outcome = await program.SolveAsync(context.TimeLeft / 2, context.Cancellation);
            if (outcome.Plan is not null)
                await evaluator.SuggestAsync(damage, outcome.HeldBack[0]);
            if (Math.Abs(GapOf(outcome, evaluator[damage].Objective)) <= ProofTolerance)
                return true;
            if (outcome.RanOutOfTime)
            {
                RanOutOfTime = true;
                break;
            }
        }

        return false;
    }

    // The better of SCIP's plan and the incumbent, with what SCIP's bound proves of it.
    private async Task<FoundPlan> AdoptAsync(BigMOutcome outcome, double[] incumbent)
    {
        double[] plan = outcome.Plan!;
        foreach ((int index, Disaster disaster) in problem.Disasters.Index())
            await evaluator.SuggestAsync(problem.Remaining(disaster.Damage, plan), outcome.HeldBack[index]);

        double[] objectives = (await evaluator.TryObjectivesAsync(problem, [plan, incumbent], context.Untimed()))!;
        return Judge(outcome, objectives[0] <= objectives[1] ? plan : incumbent, objectives.Min());
    }

    private static double GapOf(BigMOutcome outcome, double objective) =>
        objective > 0 ? (objective - outcome.Bound.GetValueOrDefault()) / objective : 0;

    // Compares SCIP's bound with the true objective of the plan.
    private static FoundPlan Judge(BigMOutcome outcome, double[] plan, double objective)
    {
        double gap = GapOf(outcome, objective);
        if (gap < -ProofTolerance)
        {
            const string Untrusted =
                "SCIP's bound is above the true objective of a plan, so its numbers are not trusted and "
                + "nothing is proven";
            return new FoundPlan(plan, ResultStatus.Heuristic, Untrusted);
        }

        if (gap <= ProofTolerance)
            return new FoundPlan(plan, ResultStatus.Optimal) { LowerBound = outcome.Bound };
        if (outcome.RanOutOfTime)
            return FoundPlan.OutOfTime(plan) with { LowerBound = outcome.Bound };

        string warning = Invariant(
            $"the plan costs {gap:P3} more than SCIP's bound when its equilibria are solved exactly"
        );
        return new FoundPlan(plan, ResultStatus.Heuristic, warning) { LowerBound = outcome.Bound };
    }
}
