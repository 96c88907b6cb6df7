using System.Buffers;
using System.Collections.Immutable;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>Gives each cell of a header the column that it stands for.</summary>
internal sealed class ColumnMatcher
{
    private const int LongestHeader = 100;

    private static readonly SearchValues<char> Delimiters = SearchValues.Create(",;\t|");
    private static readonly string[] Directions = [Link.Forward, Link.Backward];

    private readonly ColumnRequest _request;
    private readonly Dictionary<string, ColumnMatch> _known = [];

    public ColumnMatcher(ColumnRequest request)
    {
        _request = request;
        foreach (string column in request.Columns)
            Learn(column, ColumnNames.Simplify(column), ColumnMatch.OwnName);
        foreach (string column in request.Columns)
        {
            foreach ((string spelling, int rank) in ColumnNames.OtherNames(column))
                Learn(column, spelling, rank);
        }

        if (request.IdColumn is { } id)
            Learn(id, "id", ColumnMatch.BareId);
    }

    /// <summary>A column less any direction: <c>capacity:ab</c> gives <c>capacity</c>.</summary>
    public static string Undirected(string column) => column.Split(':')[0];

    /// <summary>Null for a cell that stands for no column.</summary>
    /// <param name="onChosen">Gets each field for which the header has the user's column.</param>
    public ColumnMatch?[] Match(string[] cells, Action<string>? onChosen = null)
    {
        // Beside a column A, B is the link's other end and not the factor of the BPR function.
        bool hasColumnA = cells.Any(cell => cell is "a" or "A");
        ColumnMatch?[] matches = Array.ConvertAll(cells, cell =>
            Find(hasColumnA && cell is "b" or "B" ? "bnode" : cell)
        );
        new CutNames(_known, _request, cells, matches).Complete();
        foreach (
            (string field, string header) in _request.Choices?.HeaderByField
                ?? ImmutableDictionary<string, string>.Empty
        )
        {
            if (Find(field) is { } wanted && Choose(wanted, header, cells, matches))
                onChosen?.Invoke(field);
        }

        return matches;
    }

    // Under the wrong delimiter a whole header is one cell, which must not pass for its first name.
    private static bool HasDelimiterOutsideBrackets(string cell, int bracket)
    {
        int end = cell.IndexOfAny([')', ']']) + 1;
        string outside = bracket >= 0 && end > bracket ? cell.Remove(bracket, end - bracket) : cell;
        return outside.AsSpan().ContainsAny(Delimiters);
    }

    // The forms are "length (km)", "length" and "length_km".
    private static ColumnMatch? Find(string cell, Dictionary<string, ColumnMatch> known)
    {
        int bracket = cell.IndexOfAny(['(', '[', '%']);
        if (cell.Length > LongestHeader || HasDelimiterOutsideBrackets(cell, bracket))
            return null;
        if (bracket > 0 && known.TryGetValue(ColumnNames.Simplify(cell[..bracket]), out ColumnMatch? match))
            return match with { Unit = ColumnNames.Unit(cell[bracket..]) ?? cell[bracket..] };
        if (known.TryGetValue(ColumnNames.Simplify(cell), out match))
            return match;
        int lastWord = cell.LastIndexOfAny(['_', ' ']);
        string? unit = lastWord > 0 ? ColumnNames.Unit(cell[lastWord..]) : null;
        if (unit is not null && known.TryGetValue(ColumnNames.Simplify(cell[..lastWord]), out match))
            return match with { Unit = unit };
        return null;
    }

    // The unit at the end of a header of any name.
    private static string? UnitIn(string cell)
    {
        int start = cell.LastIndexOfAny(['(', '[', '_', ' ']);
        return start > 0 ? ColumnNames.Unit(cell[start..]) : null;
    }

    private ColumnMatch? Find(string cell) => Find(cell, _known);

    private void Learn(string column, string spelling, int rank) =>
        Learn(_known, new ColumnMatch(column, spelling, rank));

    private void Learn(Dictionary<string, ColumnMatch> known, ColumnMatch match)
    {
        known.TryAdd(match.Spelling, match);
        if (match.Spelling.Length < 2 || !_request.Directional.Contains(match.Column))
            return;
        foreach (string direction in Directions)
        {
            ColumnMatch directed = match with { Column = match.Column + direction };
            known.TryAdd(match.Spelling + direction[1..], directed);
            known.TryAdd(direction[1..] + match.Spelling, directed);
        }
    }

    // The user's column, or its two directions, displaces any other for the field. False if the header lacks it.
    private bool Choose(ColumnMatch field, string header, string[] cells, ColumnMatch?[] matches)
    {
        Dictionary<string, ColumnMatch> names = [];
        Learn(names, new ColumnMatch(field.Column, ColumnNames.Simplify(header), ColumnMatch.Chosen));
        ColumnMatch?[] chosen = Array.ConvertAll(cells, cell => Find(cell, names));
        if (Array.TrueForAll(chosen, match => match is null))
            return false;

        // A header that is spelt exactly so wins over those that add a unit to it.
        int exact = Array.IndexOf(cells, header);
        for (int index = 0; index < cells.Length; index++)
        {
            if (chosen[index] is { } match && (exact < 0 || index == exact))
            {
                matches[index] = match with { Unit = field.Unit ?? match.Unit ?? UnitIn(cells[index]) };
            }
            else if (
                matches[index] is { Rank: > ColumnMatch.Chosen } other
                && (other.Column == field.Column || Undirected(other.Column) == field.Column)
            )
            {
                matches[index] = null;
            }
        }

        return true;
    }
}
