namespace NetResilience.Cli.Studies;

/// <summary>Takes a study's figures, and sets each beside the published one. Not thread-safe.</summary>
internal sealed class Scorecard
{
    private readonly IReadOnlyList<PublishedFigure> _published;
    private readonly Dictionary<PublishedFigure, Comparison> _entered;
    private readonly string? _obstacle;

    public Scorecard(IReadOnlyList<PublishedFigure> published)
        : this(published, [], null) { }

    private Scorecard(
        IReadOnlyList<PublishedFigure> published,
        Dictionary<PublishedFigure, Comparison> entered,
        string? obstacle
    ) => (_published, _entered, _obstacle) = (published, entered, obstacle);

    /// <summary>The same card, through which figures are shown but get no verdict, for this reason or an earlier one. Null changes nothing.</summary>
    public Scorecard Barred(string? obstacle) => new(_published, _entered, _obstacle ?? obstacle);

    /// <summary>Null if the paper has no such figure.</summary>
    public PublishedFigure? Find(string exhibit, string item) =>
        _published.SingleOrDefault(figure => figure.Exhibit == exhibit && figure.Item == item);

    public void Number(string exhibit, string item, double ours, Tolerance tolerance, string? evidence = null) =>
        Enter(exhibit, item, published => Finding.Of(published, ours, tolerance, evidence));

    /// <param name="rule">Says when <paramref name="agrees"/> is true of the published text.</param>
    public void Text(
        string exhibit,
        string item,
        string ours,
        string rule,
        Func<string, bool> agrees,
        string? evidence = null
    ) => Enter(exhibit, item, published => new Finding(ours, rule, agrees(published.Value), evidence));

    public void Text(string exhibit, string item, string ours, string? evidence = null) =>
        Text(exhibit, item, ours, "equal", published => published == ours, evidence);

    /// <summary>A statement that the paper makes in words.</summary>
    public void Claim(string exhibit, string item, bool holds, string rule, string? evidence = null) =>
        Text(exhibit, item, holds ? "yes" : "no", rule, published => holds == (published == "yes"), evidence);

    /// <summary>Gives the reason why the run leaves out what is not yet entered of an exhibit.</summary>
    public void Skip(string exhibit, string reason)
    {
        foreach (PublishedFigure figure in _published.Where(figure => figure.Exhibit == exhibit))
            _entered.TryAdd(figure, new Comparison(figure, null, reason));
    }

    /// <summary>One for every published figure, in the paper's order.</summary>
    /// <param name="whyMissing">For those that were not entered.</param>
    public Comparison[] Comparisons(string whyMissing) =>
        [
            .. _published.Select(figure =>
                _entered.GetValueOrDefault(figure) ?? new Comparison(figure, null, figure.Obstacle ?? whyMissing)
            ),
        ];

    private void Enter(string exhibit, string item, Func<PublishedFigure, Finding> find)
    {
        PublishedFigure figure = Find(exhibit, item)
            ?? throw new ArgumentException($"{exhibit} has no published figure '{item}'.", nameof(item));
        _entered.Add(figure, new Comparison(figure, find(figure), _obstacle ?? figure.Obstacle));
    }
}
