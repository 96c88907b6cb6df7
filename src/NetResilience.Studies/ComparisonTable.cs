namespace NetResilience.Studies;

/// <summary>Takes a study's figures, and sets each beside the published one. Not thread-safe.</summary>
internal sealed class ComparisonTable
{
    private readonly IReadOnlyList<PublishedFigure> _published;
    private readonly Dictionary<PublishedFigure, Comparison> _added;
    private readonly string? _noVerdictReason;

    public ComparisonTable(IReadOnlyList<PublishedFigure> published)
        : this(published, [], null) { }

    private ComparisonTable(
        IReadOnlyList<PublishedFigure> published,
        Dictionary<PublishedFigure, Comparison> added,
        string? noVerdictReason
    )
    {
        _published = published;
        _added = added;
        _noVerdictReason = noVerdictReason;
    }

    /// <summary>A view of the same table. Figures that are added through it are shown, but get no verdict.</summary>
    /// <param name="reason">Null changes nothing. If this view has a reason already, that one stays.</param>
    public ComparisonTable WithoutVerdicts(string? reason) => new(_published, _added, _noVerdictReason ?? reason);

    /// <summary>Null if the paper has no such figure.</summary>
    public PublishedFigure? Find(string exhibit, string item) =>
        _published.SingleOrDefault(figure => figure.Exhibit == exhibit && figure.Item == item);

    public void AddNumber(string exhibit, string item, double ours, Tolerance tolerance, string? evidence = null) =>
        Add(exhibit, item, published => OurFigure.Of(published, ours, tolerance, evidence));

    /// <param name="rule">Says when <paramref name="agrees"/> is true of the published text.</param>
    public void AddText(
        string exhibit,
        string item,
        string ours,
        string rule,
        Func<string, bool> agrees,
        string? evidence = null
    ) => Add(exhibit, item, published => new OurFigure(ours, rule, agrees(published.Value), evidence));

    public void AddText(string exhibit, string item, string ours, string? evidence = null) =>
        AddText(exhibit, item, ours, "equal", published => published == ours, evidence);

    /// <summary>For a statement that the paper makes in words.</summary>
    public void AddClaim(string exhibit, string item, bool holds, string rule, string? evidence = null) =>
        AddText(exhibit, item, holds ? "yes" : "no", rule, published => holds == (published == "yes"), evidence);

    /// <summary>Says why the run leaves out those figures of an exhibit that have not been added.</summary>
    public void Skip(string exhibit, string reason)
    {
        foreach (PublishedFigure figure in _published.Where(figure => figure.Exhibit == exhibit))
            _added.TryAdd(figure, new Comparison(figure, null, reason));
    }

    /// <summary>One for every published figure, in the paper's order.</summary>
    /// <param name="whyMissing">For those that were not added.</param>
    public Comparison[] Rows(string whyMissing)
    {
        Comparison Row(PublishedFigure figure) =>
            _added.GetValueOrDefault(figure) ?? new Comparison(figure, null, figure.NoVerdictReason ?? whyMissing);
        return [.. _published.Select(Row)];
    }

    private void Add(string exhibit, string item, Func<PublishedFigure, OurFigure> ours)
    {
        PublishedFigure figure = Find(exhibit, item)
            ?? throw new ArgumentException($"{exhibit} has no published figure '{item}'.", nameof(item));
        _added.Add(figure, new Comparison(figure, ours(figure), _noVerdictReason ?? figure.NoVerdictReason));
    }
}
