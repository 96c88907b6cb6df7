using NetResilience.Analyses;
using NetResilience.Networks;

namespace NetResilience.Studies;

internal sealed record SiouxInterdictionStudy()
    : Study(
        "sioux-falls-interdiction",
        InterdictionPaper.Citation,
        "the worst closures of Sioux Falls, and how to protect against them"
    )
{
    private const string Congested = "Sioux";
    private const string Heavy = "Sioux-h";

    public override string UsualNetwork(bool isQuick) => SiouxFalls.Name;

    public override async Task RunAsync(StudySetup setup, StudyRun run)
    {
        int mostClosures = setup.IsQuick ? 2 : 8;
        int mostProtected = setup.IsQuick ? 1 : 8;
        int starts = setup.IsQuick ? 12 : InterdictionPaper.UsualStarts;
        string? mismatch = SiouxFalls.Mismatch(setup.Model);
        run.Remarks.AddRange(Remarks(setup, mismatch, mostClosures, starts));

        ComparisonTable table = run.Comparisons.WithoutVerdicts(mismatch is null ? null : "Not the paper's network.");
        string? whyTooBrief = setup.IsQuick ? "The reduced form searches too briefly." : null;
        ComparisonTable searchTable = table.WithoutVerdicts(whyTooBrief);
        TrafficModel congestedModel = BuiltInNetworks.ScaleDown(setup.Model, heavy: false);
        TrafficModel heavyModel = BuiltInNetworks.ScaleDown(setup.Model, heavy: true);
        var congested = new ClosureSearches(Congested, congestedModel, run, setup.Seed);
        var heavy = new ClosureSearches(Heavy, heavyModel, run, setup.Seed);
        var closures = new SiouxClosures(setup.Model.Network, mostClosures, starts, run, table, searchTable);
        var policies = new SiouxPolicies(mostProtected, starts, run, searchTable);
        run.Tables.Add(closures.Table);
        run.Tables.Add(policies.Table);

        NetworkStatistics.Compare(congested.Model, Congested, table);
        await SiouxRankings.CompareAsync(heavy.Model, run, table);
        await closures.RunAsync(congested, isHeavy: false);
        if (!setup.IsQuick)
            await policies.RunAsync(congested, isHeavy: false);
        await closures.RunAsync(heavy, isHeavy: true);
        await policies.RunAsync(heavy, isHeavy: true);
    }

    private static IEnumerable<string> Remarks(StudySetup setup, string? mismatch, int mostClosures, int starts)
    {
        string network = mismatch ?? "The network is TNTP's Sioux Falls, as in the paper.";
        yield return $"{network} Its Algorithm 3 scales the trips down to two levels, {Congested} and {Heavy}.";
        if (setup.IsQuick)
        {
            yield return $"Reduced form: up to {mostClosures} closures, not 8; one protected link, on {Heavy} alone; "
                + $"and {starts} starts of GRASP.";
        }
        else
        {
            yield return $"Up to {SiouxClosures.MostProven} closures are proven worst by branch and bound, "
                + "in place of the paper's enumeration. "
                + $"GRASP has {starts} starts, where the paper has 5,000 for over three closures.";
        }

        yield return InterdictionPaper.GraspRemark;
    }
}
