namespace NetResilience.Formats.Tables;

/// <summary>What a header cell stands for.</summary>
/// <param name="Spelling">The name that it matched, in letters and digits alone.</param>
/// <param name="Rank">Where several cells stand for one column, the lowest wins.</param>
/// <param name="Unit">As <see cref="ColumnNames.Unit"/> spells it, if it is one that is known.</param>
internal sealed record ColumnMatch(string Column, string Spelling, int Rank, string? Unit = null)
{
    /// <summary>The rank of a column that the user named.</summary>
    public const int Chosen = 0;

    public const int OwnName = 1;
    public const int Synonym = 2;
    public const int BareId = 3;
    public const int LesserSynonym = 4;

    /// <summary>The rank of a name that a shapefile has cut to ten letters.</summary>
    public const int Cut = 100;

    /// <summary>As <see cref="Cut"/>, where what is left could as well be of another name.</summary>
    public const int Guessed = 101;
}
