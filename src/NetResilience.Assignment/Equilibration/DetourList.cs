namespace NetResilience.Assignment.Equilibration;

/// <summary>
/// A route, seen as a departure from the main route of its group. Only the links that the two do
/// not share matter to a shift between them.
/// </summary>
internal struct Detour
{
    public TermRange Terms;

    /// <summary>Indices into <see cref="ChoiceGroupSet.Flows"/>.</summary>
    public int Route;
    public int MainRoute;

    /// <summary>The difference in cost from links of constant cost, which have no terms.</summary>
    public double ConstantExcess;
}

/// <summary>Detours and their terms. Those of one group are adjacent.</summary>
internal class DetourList
{
    private Detour[] _detours = [];
    private Term[] _terms = [];

    public int Count { get; private set; }

    public int TermCount { get; private set; }

    public Detour[] Detours => _detours;

    public Term[] Terms => _terms;

    public void Clear()
    {
        Count = 0;
        TermCount = 0;
    }

    /// <summary>Returns the new detour's terms, to be filled in.</summary>
    public Span<Term> Add(int route, int mainRoute, double constantExcess, int terms)
    {
        int start = TermCount;
        Resize(Count + 1, checked(start + terms));
        _detours[Count - 1] = new Detour
        {
            Terms = new TermRange(start, TermCount),
            Route = route,
            MainRoute = mainRoute,
            ConstantExcess = constantExcess,
        };
        return _terms.AsSpan(start, terms);
    }

    protected void Resize(int count, int termCount)
    {
        Count = count;
        TermCount = termCount;
        Arrays.Reserve(ref _detours, count);
        Arrays.Reserve(ref _terms, termCount);
    }
}
