using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// Multi-start GRASP with the single-arc swap (Starita and Scaparra 2020, Algorithms 1 and 2).
/// All starts advance together, a link a round, so that they share their equilibria.
/// </summary>
internal static class Grasp
{
    /// <summary>The longest candidate list, n₁.</summary>
    public const int BusiestCount = 12;

    // p, which the paper leaves open, and m.
    private const int EliteCount = 50;
    private const int SwapCandidates = 4;

    /// <summary>The paper's number of starts.</summary>
    public static int DefaultStarts(int closures) => closures <= 3 ? 500 : 5000;

    public static async Task SearchAsync(ClosureBook book, int closures, int starts, long seed)
    {
        SeededRandom[] streams = [.. Enumerable.Range(0, starts).Select(start => new SeededRandom(seed, start))];
        Closure[] built = [.. streams.Select(_ => Closure.None)];
        if (!await book.ScoreAsync("undamaged", built).ConfigureAwait(false))
            return;
        for (int step = 1; step <= closures; step++)
        {
            for (int start = 0; start < starts; start++)
            {
                if (book[built[start]].Busiest is { Length: > 0 } busiest)
                    built[start] = built[start].With(busiest[streams[start].Next(Math.Min(CandidateCount(step), busiest.Length))]);
            }

            if (!await book.ScoreAsync($"choosing link {step} of {closures}", built).ConfigureAwait(false))
                return;
        }

        await SwapAsync(book, [.. book.WorstFirst(built).Take(EliteCount)]).ConfigureAwait(false);
    }

    // n_ν falls linearly from 12 for the first link to 2 for the fourth.
    private static int CandidateCount(int step) => step switch { 1 => BusiestCount, 2 => 9, 3 => 5, _ => 2 };

    // The paper swaps once. Here swapping goes on while it brings new closures into the elite list.
    private static async Task SwapAsync(ClosureBook book, Closure[] elite)
    {
        var swapped = new HashSet<Closure>();
        for (int pass = 1; elite.Where(swapped.Add).ToArray() is { Length: > 0 } fresh; pass++)
        {
            Closure[] reduced = [.. fresh.SelectMany(closure => closure.Links.Select(closure.Without))];
            if (!await book.ScoreAsync($"swap {pass}: reopening", reduced).ConfigureAwait(false))
                return;
            Closure[] neighbours = [.. reduced.SelectMany(closure => book[closure].Busiest.Take(SwapCandidates).Select(closure.With))];
            if (!await book.ScoreAsync($"swap {pass}: closing", neighbours).ConfigureAwait(false))
                return;
            elite = [.. book.WorstFirst(elite.Concat(neighbours)).Take(EliteCount)];
        }
    }
}
