using NetResilience.Analyses.Interdiction;
using NetResilience.Networks;

namespace NetResilience.Analyses.Fortification;

/// <summary>
/// The three policies of Starita and Scaparra (2020), section 5.3. Each gives its plans for 1, 2 … targets,
/// and stops short if time runs out. A plan must be attacked before the next is asked for.
/// </summary>
internal static class Policies
{
    /// <summary>NRI-P. Links that alone cut trips off are passed over, unless that has a price.</summary>
    public static async IAsyncEnumerable<Closure> TopRankedAsync(ClosureProblem problem, int most)
    {
        LinkLoss[] losses = await Rankings.LossesAsync(problem, withImportance: false).ConfigureAwait(false);
        if (losses.Length < problem.Targets.All.Length)
            yield break;
        for (int count = 1; count <= most; count++)
            yield return new Closure([.. Rankings.Order(losses, loss => loss.Nri).Take(count).Order()]);
    }

    /// <summary>UEIM-P1. These closures serve as plans, so the attacker's budget does not bind them.</summary>
    public static async IAsyncEnumerable<Closure> WorstClosuresAsync(ClosureProblem problem, int most)
    {
        SearchSpace unbudgeted = problem.Space with { Budget = double.PositiveInfinity };
        var evaluator = new ClosureEvaluator(problem.Model, unbudgeted, most, Grasp.ListLength, problem.Context);
        for (int count = 1; count <= most; count++)
        {
            await Grasp.Full(count, problem.Rules).SearchAsync(evaluator).ConfigureAwait(false);
            if (evaluator.RanOutOfTime)
                yield break;
            yield return evaluator.Incumbents.Worst[0].Closure;
        }
    }

    /// <summary>UEIM-P2, Algorithm 4.</summary>
    public static IEnumerable<Closure> OneAtATime(Attacker attacker, int most, long seed)
    {
        // GRASP's starts have the streams from 0 upwards.
        var random = new SeededRandom(seed, stream: -1);
        Closure plan = Closure.None;
        for (int count = 1; count <= most; count++)
        {
            Closure worst = attacker.WorstKnown(plan).Closure;
            if (!worst.Links.IsEmpty)
                plan = plan.With(random.Pick(worst.Links));
            yield return plan;
        }
    }
}
