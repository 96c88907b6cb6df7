namespace NetResilience.Jobs;

internal static class Spelling
{
    /// <summary>"; did you mean 'x'?" for the nearest of the known words, or null if none is near.</summary>
    public static string? Suggestion(string word, IEnumerable<string> known)
    {
        int allowed = Math.Clamp((word.Length + 1) / 3, 1, 3);
        return known
            .Where(other => other != word && Math.Abs(other.Length - word.Length) <= allowed)
            .Select(other => (Word: other, Edits: EditDistance(word.ToLowerInvariant(), other.ToLowerInvariant())))
            .Where(near => near.Edits <= allowed)
            .OrderBy(near => near.Edits)
            .ThenBy(near => near.Word, StringComparer.Ordinal)
            .Select(near => $"; did you mean '{near.Word}'?")
            .FirstOrDefault();
    }

    // Letters added, dropped, replaced, or swapped with a neighbour.
    private static int EditDistance(string from, string to)
    {
        int[] twoAbove = [];
        int[] above = [.. Enumerable.Range(0, to.Length + 1)];
        for (int i = 1; i <= from.Length; i++)
        {
            int[] row = new int[to.Length + 1];
            row[0] = i;
            for (int j = 1; j <= to.Length; j++)
            {
                int replaced = above[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
                row[j] = Math.Min(Math.Min(above[j], row[j - 1]) + 1, replaced);
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                    row[j] = Math.Min(row[j], twoAbove[j - 2] + 1);
            }

            twoAbove = above;
            above = row;
        }

        return above[^1];
    }
}
