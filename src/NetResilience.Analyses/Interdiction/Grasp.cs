using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// Multi-start GRASP with the single-arc swap (Starita and Scaparra 2020, Algorithms 1 and 2).
/// All starts advance together, a link a round, so that they share their equilibria.
/// </summary>
/// <param name="EliteCount">p, which the paper leaves open.</param>
internal sealed record Grasp(int Closures, int Starts, int EliteCount, long Seed)
{
    /// <summary>
    /// The longest restricted candidate list, n₁. An evaluator's lists must be this long, plus the number of spared
    /// targets.
    /// </summary>
    public const int ListLength = 12;

    // How many of each list a swap tries. The first is the paper's m.
    private const int BusiestSwaps = 4;
    private const int HardestSwaps = 6;

    private const int BriefStarts = 12;
    private const int BriefEliteCount = 6;
    private const int HastyStarts = 3;

    /// <summary>Targets that may not be closed.</summary>
    public Closure Spared { get; init; } = Closure.None;

    /// <summary>Closures that get a start of their own, beside those that begin with nothing closed.</summary>
    public IReadOnlyList<Closure> Seeds { get; init; } = [];

    /// <summary>No pass of swaps begins once they have taken this many equilibria.</summary>
    public double MostSwapSolves { get; init; } = double.PositiveInfinity;

    /// <summary>A few dozen equilibria, so that there is a closure of full size if time runs out.</summary>
    public Grasp Hasty => this with { Starts = Math.Min(Starts, HastyStarts), EliteCount = 1, Seeds = [] };

    /// <summary>The shorter search that goes before this one; null if this one is short enough.</summary>
    public Grasp? Prelude =>
        Starts switch
        {
            > BriefStarts => this with { Starts = BriefStarts, EliteCount = BriefEliteCount },
            > HastyStarts => Hasty,
            _ => null,
        };

    /// <summary>The paper's number of starts.</summary>
    public static int DefaultStarts(int closures) => closures <= 3 ? 500 : 5000;

    public static Grasp Full(int closures, ClosureRules rules) =>
        new(closures, rules.Starts ?? DefaultStarts(closures), EliteCount: 50, rules.Seed);

    /// <summary>A small part of the work, for where a good closure is enough.</summary>
    public static Grasp Brief(int closures, ClosureRules rules) =>
        new(closures, rules.Starts ?? BriefStarts, BriefEliteCount, rules.Seed);

    /// <summary>What is found is in the evaluator's incumbents. Ends early once time is up.</summary>
    public async Task SearchAsync(ClosureEvaluator evaluator)
    {
        // No start is complete before the last round, so a long search begins with a shorter one in case time runs out.
        if (Closures > 1 && Prelude is { } prelude)
            await (prelude with { MostSwapSolves = MostSwapSolves / 4 }).SearchAsync(evaluator).ConfigureAwait(false);

        Closure[] constructed = await ConstructAsync(evaluator).ConfigureAwait(false);
        Closure[] elite = SelectElite(evaluator, constructed);
        var searched = new HashSet<Closure>();
        double mostSolved = evaluator.Incumbents.SetsSolved + MostSwapSolves;
        for (int pass = 1; !searched.IsSupersetOf(elite) && evaluator.Incumbents.SetsSolved < mostSolved; pass++)
        {
            Closure[] fresh = TakeUnsearched(elite, searched);
            Closure[] neighbours = await LocalSearchAsync(evaluator, fresh, pass).ConfigureAwait(false);
            elite = SelectElite(evaluator, [.. elite, .. neighbours]);
        }
    }

    /// <summary>
    /// After time has run out, adds links to the worst closure found for as long as they make it worse.
    /// </summary>
    public async Task CompleteAsync(ClosureEvaluator evaluator)
    {
        Closure? extended = null;
        Closure? worst = evaluator.Incumbents.Worst.FirstOrDefault()?.Closure;
        while (worst is not null && worst != extended && worst.Links.Length < Closures)
        {
            bool isScored = await evaluator.ScoreInOvertimeAsync([worst]).ConfigureAwait(false);
            if (!isScored)
                return;

            int[] targets = [.. Restrict(evaluator[worst].Hardest, 2), .. Restrict(evaluator[worst].Busiest, 1)];
            await evaluator.ScoreInOvertimeAsync(targets.Select(worst.With)).ConfigureAwait(false);
            extended = worst;
            worst = evaluator.Incumbents.Worst[0].Closure;
        }
    }

    // Algorithm 1: each start adds a target a round, drawn from its busiest. Empty if time ran out.
    private async Task<Closure[]> ConstructAsync(ClosureEvaluator evaluator)
    {
        SeededRandom[] streams = [.. Enumerable.Range(0, Starts).Select(start => new SeededRandom(Seed, start))];
        Closure[] drawn = [.. streams.Select(_ => Closure.None)];
        SystematicStart[] systematic =
        [
            .. Seeds.Select(seed => new SystematicStart(seed, Digits: 0)),
            .. Enumerable.Range(0, Starts).Select(start => new SystematicStart(Closure.None, start)),
        ];
        Closure[] Constructed() => [.. systematic.Select(start => start.Closure), .. drawn];

        await evaluator.ScoreAsync("undamaged", Constructed()).ConfigureAwait(false);
        for (int step = 1; step <= Closures && !evaluator.RanOutOfTime; step++)
        {
            for (int start = 0; start < Starts; start++)
            {
                int[] busiest = Restrict(evaluator[drawn[start]].Busiest, BusiestCount(step));
                if (busiest.Length > 0)
                    drawn[start] = drawn[start].With(streams[start].Pick(busiest));
            }

            for (int start = 0; start < systematic.Length; start++)
            {
                int[] hardest = Restrict(evaluator[systematic[start].Closure].Hardest, HardestCount(step));
                if (hardest.Length > 0 && systematic[start].Closure.Links.Length < step)
                    systematic[start] = systematic[start].Extend(hardest);
            }

            await evaluator.ScoreAsync($"choosing link {step} of {Closures}", Constructed()).ConfigureAwait(false);
        }

        return evaluator.RanOutOfTime ? [] : Constructed();
    }

    // Algorithm 2: scores and returns every single swap of the closures. The paper swaps only for busy links; here
    // those hardest to bypass are tried too, and a closure that a budget has kept short may grow. Empty if time ran
    // out.
    private async Task<Closure[]> LocalSearchAsync(ClosureEvaluator evaluator, Closure[] closures, int pass)
    {
        Closure[] reduced =
        [
            .. closures.SelectMany(closure => closure.Links.Select(closure.Without)),
            .. closures.Where(closure => closure.Links.Length < Closures),
        ];
        await evaluator.ScoreAsync($"swap {pass}: reopening", reduced).ConfigureAwait(false);
        if (evaluator.RanOutOfTime)
            return [];
        Closure[] neighbours = [.. reduced.SelectMany(closure => Extensions(closure, evaluator[closure]))];
        await evaluator.ScoreAsync($"swap {pass}: closing", neighbours).ConfigureAwait(false);
        return evaluator.RanOutOfTime ? [] : neighbours;
    }

    // The incumbents that the next pass swaps. There are none once time is up, which ends the search.
    private Closure[] SelectElite(ClosureEvaluator evaluator, Closure[] scored) =>
        evaluator.RanOutOfTime ? [] : [.. evaluator.WorstFirst(scored).Take(EliteCount)];

    private static Closure[] TakeUnsearched(Closure[] elite, HashSet<Closure> searched)
    {
        Closure[] fresh = Array.FindAll(elite, closure => !searched.Contains(closure));
        searched.UnionWith(fresh);
        return fresh;
    }

    // n_ν falls linearly from 12 for the first link to 2 for the fourth.
    private static int BusiestCount(int step) =>
        step switch
        {
            1 => ListLength,
            2 => 9,
            3 => 5,
            _ => 2,
        };

    // The worst closures are often of links that matter little alone and are each other's detour.
    // So a systematic start begins almost anywhere, and then keeps to the top of the list.
    private static int HardestCount(int step) =>
        step switch
        {
            1 => 96,
            2 => 3,
            _ => 2,
        };

    private int[] Restrict(int[] targets, int count) =>
        [.. targets.Where(target => !Spared.Links.Contains(target)).Take(count)];

    private IEnumerable<Closure> Extensions(Closure closure, ClosureScore score)
    {
        int[] targets = [.. Restrict(score.Busiest, BusiestSwaps), .. Restrict(score.Hardest, HardestSwaps)];
        return targets.Select(closure.With);
    }

    /// <summary>
    /// The twin of one of the paper's random starts, which chooses among the targets that are hardest to bypass. Its
    /// choices are the digits of its number in a mixed radix, so that no two twins make the same ones.
    /// </summary>
    private readonly record struct SystematicStart(Closure Closure, int Digits)
    {
        public SystematicStart Extend(int[] candidates) =>
            new(Closure.With(candidates[Digits % candidates.Length]), Digits / candidates.Length);
    }
}
