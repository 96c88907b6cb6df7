namespace NetResilience.Studies;

/// <summary>How much of the paper's experiments <see cref="GridStudy"/> reruns.</summary>
/// <param name="Sides">Of the small grids, in nodes.</param>
/// <param name="Draws">The random grids of each side and level of demand.</param>
internal sealed record GridEffort(
    int[] Sides,
    int Draws,
    int MostClosures,
    int Starts,
    int Seeds,
    int[] LargeSides,
    int LargeStarts,
    int MostProtected
)
{
    public static GridEffort Full { get; } =
        new(
            Sides: [4, 5, 6],
            Draws: 4,
            MostClosures: 4,
            Starts: InterdictionPaper.UsualStarts,
            Seeds: 5,
            LargeSides: [8, 10],
            LargeStarts: 12,
            MostProtected: 4
        );

    public static GridEffort Quick { get; } =
        new(
            Sides: [4],
            Draws: 1,
            MostClosures: 2,
            Starts: 50,
            Seeds: 2,
            LargeSides: [],
            LargeStarts: 12,
            MostProtected: 1
        );
}
