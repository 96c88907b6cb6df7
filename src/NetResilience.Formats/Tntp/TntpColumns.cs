namespace NetResilience.Formats.Tntp;

/// <summary>Where a TNTP network file keeps each value. <paramref name="Toll"/> is −1 if it has none.</summary>
internal sealed record TntpColumns(
    int Count,
    int From,
    int To,
    int Capacity,
    int Length,
    int FreeFlowTime,
    int B,
    int Power,
    int Toll
)
{
    private static readonly TntpColumns Standard = new(Count: 10, 0, 1, 2, 3, 4, 5, 6, Toll: 8);

    /// <summary>The fewest fields that a row can have.</summary>
    public int Needed { get; } = 1 + Enumerable.Max([From, To, Capacity, Length, FreeFlowTime, B, Power]);

    /// <summary>The layout of the last comment that names all the needed columns, or else the standard one.</summary>
    public static TntpColumns FromHeader(IEnumerable<string> comments) =>
        comments.Select(Parse).LastOrDefault(columns => columns is not null) ?? Standard;

    private static TntpColumns? Parse(string comment)
    {
        char separator = comment.Trim().Contains('\t') ? '\t' : ' ';
        string[] names = [.. comment.Split(separator).Select(Simplify).Where(name => name.Length > 0)];
        int Find(params string[] spellings) => Array.FindIndex(names, name => spellings.Contains(name));
        int[] at =
        [
            Find("initnode", "tail", "tailnode", "from", "fromnode"),
            Find("termnode", "head", "headnode", "to", "tonode"),
            Find("capacity"),
            Find("length"),
            Find("freeflowtime", "fft", "fftt", "ftime"),
            Find("b", "alpha"),
            Find("power", "beta"),
        ];
        return Array.Exists(at, index => index < 0)
            ? null
            : new TntpColumns(names.Length, at[0], at[1], at[2], at[3], at[4], at[5], at[6], Find("toll"));
    }

    // "Free Flow Time (min)" and "free_flow_time" both become "freeflowtime".
    private static string Simplify(string name) =>
        new string(Array.FindAll(name.Split('(')[0].ToCharArray(), char.IsLetter)).ToLowerInvariant();
}
