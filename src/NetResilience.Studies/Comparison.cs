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
internal sealed record Finding(Cell Ours, string Rule, bool Agrees, string? Evidence)
{
    public static Finding Of(PublishedFigure published, double ours, Tolerance tolerance, string? evidence)
    {
        Band band = tolerance(published);
        return new Finding(ours, band.Rule, ours >= band.Low && ours <= band.High, evidence);
    }
}

/// <summary>A published figure beside ours.</summary>
/// <param name="Finding">Null if the run did not work the figure out.</param>
/// <param name="Obstacle">Why the two say nothing about each other, however close they are.</param>
internal sealed record Comparison(PublishedFigure Published, Finding? Finding, string? Obstacle)
{
    public Verdict Verdict =>
        Obstacle is not null || Finding is null ? Verdict.CannotBeCompared
        : Finding.Agrees ? Verdict.Reproduces
        : Verdict.Differs;

    /// <summary>Null where none was applied.</summary>
    public string? Tolerance => Verdict == Verdict.CannotBeCompared ? null : Finding!.Rule;

    public string Why =>
        $"{Obstacle ?? (Verdict == Verdict.Reproduces ? "Within the tolerance." : "Outside the tolerance.")} {Finding?.Evidence}".TrimEnd();
}
