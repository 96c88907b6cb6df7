using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// Multi-start GRASP with the single-arc swap (Starita and Scaparra 2020, Algorithms 1 and 2).
/// All starts advance together, a link a round, so that they share their equilibria.
/// </summary>
/// <param name="EliteCount">p, which the paper leaves open.</param>
internal sealed record Grasp(int Closures, int Starts, int EliteCount, long Seed)
{
    /// <summary>The longest candidate list, n₁. A evaluator needs lists this long, and longer by the targets that are spared.</summary>
    public const int ListLength = 12;

    // m, and its like for the second list.
    private const int BusiestSwaps = 4;
    private const int HardestSwaps = 6;

    private const int BriefStarts = 12;
    private const int BriefEliteCount = 6;

    /// <summary>Targets that may not be closed.</summary>
    public Closure Spared { get; init; } = Closure.None;

    /// <summary>The paper's number of starts.</summary>
    public static int DefaultStarts(int closures) => closures <= 3 ? 500 : 5000;

    public static Grasp Full(int closures, ClosureRules rules) =>
        new(closures, rules.Starts ?? DefaultStarts(closures), EliteCount: 50, rules.Seed);

    /// <summary>A small part of the work, for where a good closure is enough.</summary>
    public static Grasp Brief(int closures, ClosureRules rules) =>
        new(closures, rules.Starts ?? BriefStarts, BriefEliteCount, rules.Seed);

    /// <summary>What is found is in the evaluator.</summary>
    public async Task SearchAsync(ClosureEvaluator evaluator)
    {
        // No start has all its links before the last round, so a long search begins with a brief one, in case time runs out.
        if (Closures > 3 && Starts > BriefStarts)
        {
            await (this with { Starts = BriefStarts, EliteCount = BriefEliteCount })
                .SearchAsync(evaluator)
                .ConfigureAwait(false);
        }

        SeededRandom[] streams = [.. Enumerable.Range(0, Starts).Select(start => new SeededRandom(Seed, start))];
        Closure[] drawn = [.. streams.Select(_ => Closure.None)];

        // Each of the paper's starts has a twin that chooses among the links that are hardest to bypass.
        // A twin draws nothing: the digits of its number are its choices, so no two twins waste effort on the same.
        (Closure Closure, int Digits)[] twins = [.. drawn.Select((closure, start) => (closure, start))];
        IEnumerable<Closure> built = drawn.Concat(twins.Select(twin => twin.Closure));
        if (!await evaluator.ScoreAsync("undamaged", built).ConfigureAwait(false))
            return;
        for (int step = 1; step <= Closures; step++)
        {
            for (int start = 0; start < Starts; start++)
            {
                if (First(evaluator[drawn[start]].Busiest, BusiestCount(step)) is { Length: > 0 } busiest)
                    drawn[start] = drawn[start].With(streams[start].Pick(busiest));
                (Closure closure, int digits) = twins[start];
                if (First(evaluator[closure].Hardest, HardestCount(step)) is { Length: > 0 } hardest)
                    twins[start] = (closure.With(hardest[digits % hardest.Length]), digits / hardest.Length);
            }

            if (!await evaluator.ScoreAsync($"choosing link {step} of {Closures}", built).ConfigureAwait(false))
                return;
        }

        await SwapAsync(evaluator, [.. evaluator.WorstFirst(built).Take(EliteCount)]).ConfigureAwait(false);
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
    // So a twin starts almost anywhere, and then keeps to the top of the list.
    private static int HardestCount(int step) =>
        step switch
        {
            1 => 96,
            2 => 3,
            _ => 2,
        };

    private int[] First(int[] targets, int count) =>
        [.. targets.Where(target => !Spared.Links.Contains(target)).Take(count)];

    // The paper swaps once, and only for busy links. Here swapping goes on while it brings new closures
    // into the elite list, and tries the links that are hardest to bypass too. A closure that a budget
    // has kept short may also grow.
    private async Task SwapAsync(ClosureEvaluator evaluator, Closure[] elite)
    {
        IEnumerable<Closure> Extensions(Closure closure) =>
            First(evaluator[closure].Busiest, BusiestSwaps)
                .Concat(First(evaluator[closure].Hardest, HardestSwaps))
                .Select(closure.With);
        var swapped = new HashSet<Closure>();
        for (int pass = 1; elite.Where(swapped.Add).ToArray() is { Length: > 0 } fresh; pass++)
        {
            Closure[] reduced =
            [
                .. fresh.SelectMany(closure => closure.Links.Select(closure.Without)),
                .. fresh.Where(closure => closure.Links.Length < Closures),
            ];
            if (!await evaluator.ScoreAsync($"swap {pass}: reopening", reduced).ConfigureAwait(false))
                return;
            Closure[] neighbours = [.. reduced.SelectMany(Extensions)];
            if (!await evaluator.ScoreAsync($"swap {pass}: closing", neighbours).ConfigureAwait(false))
                return;
            elite = [.. evaluator.WorstFirst(elite.Concat(neighbours)).Take(EliteCount)];
        }
    }
}
