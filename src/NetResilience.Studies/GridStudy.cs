using NetResilience.Analyses;
using NetResilience.Networks;
using NetResilience.Reports;

namespace NetResilience.Studies;

internal sealed record GridStudy()
    : Study(
        "grid-interdiction",
        InterdictionPaper.Citation,
        "how well heuristics find the worst closures of grids and of Berlin"
    )
{
    private const string OtherDraws = "The paper's random grids are not given; ours are other draws.";
    private const string Berlin = "Berlin";

    // The suffixes of a grid's name. The heavy form has the same links and more trips.
    private static readonly string[] DemandLevels = ["", "h"];

    // The reduced form needs no download: it passes over this network unless the user gave it.
    public override string UsualNetwork(bool isQuick) => isQuick ? "braess" : "berlin-tiergarten";

    public override async Task RunAsync(StudySetup setup, StudyRun run)
    {
        GridEffort effort = setup.IsQuick ? GridEffort.Quick : GridEffort.Full;
        run.Remarks.AddRange(Remarks(setup, effort));
        ComparisonTable gridTable = run.Comparisons.WithoutVerdicts(OtherDraws);

        SmallGrid[] grids = SmallGridsOf(setup, effort, run);
        foreach (SmallGrid grid in grids.DistinctBy(grid => grid.Side))
            NetworkStatistics.Compare(grid.Searches.Model, FamilyName(grid.Side), gridTable);
        await new SmallGrids(effort, run, gridTable).RunAsync(grids);

        var large = new LargeNetworks(effort, run);
        foreach (int side in effort.LargeSides)
            await RunLargeGridAsync(setup, side, large, run, gridTable);
        if (setup.IsUsersNetwork || !setup.IsQuick)
            await RunBerlinAsync(setup, large, run);
        if (!setup.IsQuick)
            run.Comparisons.Skip("Table 8", "Not rerun: eight protected links take too long.");
    }

    private static IEnumerable<string> Remarks(StudySetup setup, GridEffort effort)
    {
        yield return $"{OtherDraws} So our figures on grids reproduce nothing, however close they are.";
        if (setup.IsQuick)
        {
            yield return "Reduced form: two grids of 16 nodes, two closures, "
                + $"{effort.Starts} starts and {effort.Seeds} seeds, and no larger grid.";
        }
        else
        {
            yield return "Less effort than the paper: "
                + $"for four closures, one grid of each family and {effort.Starts} starts, not four and 5,000; "
                + $"for Figure 2, {effort.Seeds} seeds, not 50, on the grids of 16 nodes; "
                + $"on the large networks, {effort.LargeStarts} starts, a gap of {Names.Figure(LargeNetworks.Gap)} "
                + $"and up to {effort.MostProtected} protected links, not 8. "
                + "Optima are proven by branch and bound, in place of enumeration.";
        }

        yield return InterdictionPaper.GraspRemark;
        if (setup.IsUsersNetwork)
        {
            yield return "The network given takes Berlin's place.";
        }
        else if (!setup.IsQuick)
        {
            yield return "Berlin is TNTP's Berlin-Tiergarten, which has the size that the paper gives, "
                + "with its trips unscaled.";
        }
    }

    private static string FamilyName(int side) => $"{side * side}-x";

    private static TrafficModel RandomGrid(long seed, int side, int draw, string level)
    {
        int gridSeed = new SeededRandom(seed, 100 * side + draw).Next(int.MaxValue);
        return BuiltInNetworks.Find($"grid-{side}{level}", gridSeed)!;
    }

    private static SmallGrid[] SmallGridsOf(StudySetup setup, GridEffort effort, StudyRun run)
    {
        IEnumerable<SmallGrid> grids =
            from level in DemandLevels
            from side in effort.Sides
            from draw in Enumerable.Range(1, effort.Draws)
            let model = RandomGrid(setup.Seed, side, draw, level)
            select new SmallGrid(
                side,
                draw,
                new ClosureSearches($"{side * side}-{draw}{level}", model, run, setup.Seed)
            );
        return [.. grids];
    }

    private static async Task RunLargeGridAsync(
        StudySetup setup,
        int side,
        LargeNetworks large,
        StudyRun run,
        ComparisonTable table
    )
    {
        foreach (string level in DemandLevels)
        {
            string name = $"{side * side}{level}";
            TrafficModel model = RandomGrid(setup.Seed, side, draw: 1, level);
            if (level == DemandLevels[0])
                NetworkStatistics.Compare(model, FamilyName(side), table);
            await large.RunAsync(new ClosureSearches(name, model, run, setup.Seed), name, table);
        }
    }

    private static async Task RunBerlinAsync(StudySetup setup, LargeNetworks large, StudyRun run)
    {
        string? mismatch = setup.IsUsersNetwork ? "The network given stands in for Berlin." : null;
        ComparisonTable table = run.Comparisons.WithoutVerdicts(mismatch);
        NetworkStatistics.Compare(setup.Model, Berlin, table);

        ComparisonTable searchTable = table.WithoutVerdicts(
            "Both are of single random searches, ours with far fewer starts, "
                + "and the paper does not say how it scales Berlin's trips."
        );
        string name = setup.IsUsersNetwork ? "given" : Berlin;
        await large.RunAsync(new ClosureSearches(name, setup.Model, run, setup.Seed), Berlin, searchTable);
    }
}
