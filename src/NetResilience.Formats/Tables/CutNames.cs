using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>Matches the cells of a header that a shapefile has cut to ten letters.</summary>
/// <param name="known">By spelling.</param>
/// <param name="matches">By cell; those that are null may be filled in.</param>
internal sealed class CutNames(
    Dictionary<string, ColumnMatch> known,
    ColumnRequest request,
    string[] cells,
    ColumnMatch?[] matches
)
{
    private const int Letters = 10;

    public void Complete()
    {
        for (int index = 0; index < cells.Length; index++)
        {
            if (matches[index] is null && cells[index].Length == Letters)
                matches[index] = Completion(cells[index]);
        }

        for (int index = 1; index < cells.Length; index++)
            SplitDirections(index);
    }

    // The one column, of those that the header lacks, whose name begins so.
    private ColumnMatch? Completion(string cut)
    {
        string start = ColumnNames.Simplify(cut);
        if (start.Length < Letters - 3 || cut.Any(letter => !char.IsLetterOrDigit(letter) && letter != '_'))
            return null;
        bool IsTaken(string column) =>
            matches.Any(match =>
                match is not null && (match.Column == column || ColumnMatcher.Undirected(match.Column) == column)
            );
        ColumnMatch[] fitting =
        [
            .. known
                .Where(name => name.Key.StartsWith(start, StringComparison.Ordinal) && !IsTaken(name.Value.Column))
                .Select(name => name.Value),
        ];

        // A name that fits fits with either direction after it too.
        ColumnMatch[] plain = Array.FindAll(fitting, match => !match.Column.Contains(':'));
        if ((plain.Length > 0 ? plain : fitting).DistinctBy(match => match.Column).ToArray() is not [ColumnMatch only])
            return null;
        bool hasOneLetterOfSuffix = cut[^2] == '_' && known.ContainsKey(start[..^1]);
        return hasOneLetterOfSuffix ? Guess(only, start) : only with { Rank = ColumnMatch.Cut };
    }

    // capacity_a may be capacity_ab or capacity_am. It is taken only as a direction beside the other, or else alone.
    private ColumnMatch? Guess(ColumnMatch match, string start)
    {
        string stem = start[..^1];
        string[] alike =
        [
            .. cells
                .Select(ColumnNames.Simplify)
                .Where(name => name.StartsWith(stem, StringComparison.Ordinal))
                .Order(StringComparer.Ordinal),
        ];
        string[] expected = match.Column.Contains(':') ? [stem + "a", stem + "b"] : [start];
        return alike.SequenceEqual(expected) ? match with { Rank = ColumnMatch.Guessed } : null;
    }

    // Where two names are cut alike, as travel_time_ab and travel_time_ba are, GDAL ends the second on "_1". They are
    // taken to come in the order of the header's other directions.
    private void SplitDirections(int second)
    {
        string firstCell = cells[second - 1];
        bool isSecond = firstCell.Length == Letters && cells[second] == $"{firstCell[..^2]}_1";
        if (!isSecond || matches[second - 1] is not { } first || !request.Directional.Contains(first.Column))
            return;
        int FirstWith(string direction) =>
            Array.FindIndex(matches, other => other?.Column.EndsWith(direction, StringComparison.Ordinal) == true);
        if (FirstWith(Link.Backward) < 0)
            return;

        bool isForwardFirst = FirstWith(Link.Forward) < FirstWith(Link.Backward);
        matches[second - 1] = first with
        {
            Column = first.Column + (isForwardFirst ? Link.Forward : Link.Backward),
            Rank = ColumnMatch.Guessed,
        };
        matches[second] = first with
        {
            Column = first.Column + (isForwardFirst ? Link.Backward : Link.Forward),
            Rank = ColumnMatch.Guessed,
        };
    }
}
