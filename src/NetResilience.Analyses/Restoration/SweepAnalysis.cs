using System.Collections.Immutable;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <summary>One set of damaged links.</summary>
/// <param name="Fronts">By rising budget.</param>
public sealed record SweepCase(ImmutableArray<int> Links, PlanOutcome Unrepaired, ImmutableArray<BudgetFront> Fronts);

/// <param name="Cases">Smaller sets first. If time ran out, only the first ones.</param>
/// <param name="Plans">Of all those cases, within the largest budget.</param>
/// <param name="Equilibria">The distinct capacity vectors that those plans give.</param>
public sealed record SweepResult(
    ResultStatus Status,
    ImmutableArray<SweepCase> Cases,
    long Plans,
    long Equilibria,
    ImmutableArray<string> Warnings
);

/// <summary>The whole Pareto front of every small set of damaged links (Zhao and Zhang 2020, section 5.3).</summary>
public static class SweepAnalysis
{
    /// <summary>The most damage sets, and the most plans of one set, that a sweep holds in memory.</summary>
    private const int MostHeld = 1_000_000;

    /// <exception cref="InputException">The sweep is empty or too large.</exception>
    public static void Check(Network network, SweepOptions options)
    {
        if (options.Damage.Count == 0 || options.Budgets.Count == 0 || options.MostDamaged < 1)
            throw new InputException("a sweep needs a candidate, a budget and at least one damaged link");
        if (Sweep.CountSets(options) > MostHeld)
        {
            throw new InputException(
                $"up to {options.MostDamaged} of {options.Damage.Count} links make over a million damage sets; "
                    + "damage fewer at once, or name fewer candidates"
            );
        }

        int CountOptions(LinkDamage damage) => options.Repairs.Count(repair => repair.Link == damage.Link);
        IEnumerable<LinkDamage> largestSet = options.Damage.OrderByDescending(CountOptions).Take(options.MostDamaged);
        RepairSpace space = new RepairProblem(network, largestSet, options.Repairs).Space;
        if (space.CountPlans(options.Budgets.Max(), MostHeld) > MostHeld)
        {
            throw new InputException(
                "a damage set has over a million plans; damage fewer links at once, or lower the budget"
            );
        }
    }

    public static async Task<SweepResult> RunAsync(TrafficModel model, SweepOptions options, AnalysisContext context)
    {
        Check(model.Network, options);
        context.Report("undamaged network", 0, 1);
        RepairSpace empty = new RepairProblem(model.Network, [], []).Space;
        var task = new PlanListTask(options.ToSettings(), empty, [empty.DoNothing()]);
        PlanOutcome[] undamaged = await context.RunAsync(PlanListTask.Kind, model, task).ConfigureAwait(false);
        var sweep = new Sweep(model, options, undamaged[0]);
        IEnumerable<LinkDamage[]> sets = Enumerable
            .Range(1, Math.Min(options.MostDamaged, options.Damage.Count))
            .SelectMany(size => Sets([.. options.Damage.OrderBy(damage => damage.Link)], size));

        // One set is solved whatever the time limit.
        await sweep.SolveAsync(sets.Take(1), context.Untimed()).ConfigureAwait(false);
        await sweep.SolveAsync(sets.Skip(1), context).ConfigureAwait(false);
        return sweep.Result();
    }

    // The subsets of this size, in lexicographic order.
    private static IEnumerable<LinkDamage[]> Sets(LinkDamage[] candidates, int size)
    {
        if (size == 0)
        {
            yield return [];
            yield break;
        }

        for (int first = 0; first <= candidates.Length - size; first++)
        {
            foreach (LinkDamage[] rest in Sets(candidates[(first + 1)..], size - 1))
                yield return [candidates[first], .. rest];
        }
    }
}
