namespace NetResilience.Formats.Text;

/// <summary>Counts the lines that share a fault, and keeps only the few that a warning names.</summary>
internal sealed class LineTally
{
    private const int LinesNamed = 5;

    private readonly List<int> _first = [];

    public LineTally() { }

    public LineTally(IEnumerable<int> lines)
    {
        foreach (int line in lines)
            Add(line);
    }

    public int Count { get; private set; }

    /// <summary>The lowest lines, in order.</summary>
    public IReadOnlyList<int> First => _first;

    public void Add(int line)
    {
        Count++;
        if (_first.Count == LinesNamed && line >= _first[^1])
            return;
        _first.Add(line);
        _first.Sort();
        if (_first.Count > LinesNamed)
            _first.RemoveAt(LinesNamed);
    }
}
