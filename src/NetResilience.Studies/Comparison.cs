using NetResilience.Reports;

namespace NetResilience.Studies;

internal enum Verdict
{
    Reproduces,
    Differs,
    CannotBeCompared,
}

/// <summary>Our counterpart of a published figure.</summary>
/// <param name="Rule">The tolerance in words.</param>
/// <param name="Agrees">Whether the two figures meet that rule.</param>
/// <param name="Evidence">Sentences on what lies behind our figure.</param>
internal sealed record OurFigure(Cell Value, string Rule, bool Agrees, string? Evidence)
{
    public static OurFigure Of(PublishedFigure published, double value, Tolerance tolerance, string? evidence)
    {
        AcceptedRange range = tolerance(published);
        return new OurFigure(value, range.Rule, value >= range.Low && value <= range.High, evidence);
    }
}

/// <summary>A published figure beside ours.</summary>
/// <param name="Ours">Null if the run did not work the figure out.</param>
/// <param name="NoVerdictReason">Why the two cannot be compared, however close they are.</param>
internal sealed record Comparison(PublishedFigure Published, OurFigure? Ours, string? NoVerdictReason)
{
    public Verdict Verdict
    {
        get
        {
            if (NoVerdictReason is not null || Ours is null)
                return Verdict.CannotBeCompared;
            return Ours.Agrees ? Verdict.Reproduces : Verdict.Differs;
        }
    }

    /// <summary>Null where none was applied.</summary>
    public string? Tolerance => Verdict == Verdict.CannotBeCompared ? null : Ours!.Rule;

    public string Why
    {
        get
        {
            string judgement = Verdict == Verdict.Reproduces ? "Within the tolerance." : "Outside the tolerance.";
            return $"{NoVerdictReason ?? judgement} {Ours?.Evidence}".TrimEnd();
        }
    }
}
