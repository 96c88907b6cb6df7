namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>
/// The exact search that suits a problem. One that has not ended in a tenth of its time first proves a ceiling,
/// which takes less work and is what a stopped search then reports. An instance runs one search.
/// </summary>
/// <param name="spared">Targets that may not be closed.</param>
/// <param name="incumbents">What is known of the other targets' closures; it is added to.</param>
/// <param name="floor">Closures with a lower value need not be found.</param>
internal sealed class ClosureProof(
    ClosureProblem problem,
    Closure spared,
    Incumbents incumbents,
    double floor = double.NegativeInfinity
)
{
    /// <summary>The ceiling, as a multiple of the worst value known.</summary>
    public const double CeilingFactor = 8;

    private const double ShareBeforeCeiling = 0.1;

    // Kept apart, so that a time limit which the search keeps changes nothing in its result.
    private readonly Incumbents _aboveCeiling = Incumbents.Empty(1);

    /// <summary>Once it has finished, the incumbents lack no closure or cut set that they have room for.</summary>
    public async Task<ProofProgress> RunAsync()
    {
        var floors = new Floors(floor, CutOff: 0);
        if (problem.Context.TimeLeft is null)
            return await SearchAsync(problem, incumbents, floors).ConfigureAwait(false);

        Incumbents early = incumbents.Copy();
        ClosureProblem briefly = problem with { Context = problem.Context.WithShareOfTime(ShareBeforeCeiling) };
        ProofProgress first = await SearchAsync(briefly, early, floors).ConfigureAwait(false);
        if (first.IsFinished)
        {
            incumbents.Adopt(early);
            return first;
        }

        // The search begins again, so that it takes the same steps as one without a limit. A journal has the first.
        double ceiling = await ProveCeilingAsync(Math.Max(floor, early.Worst.FirstOrDefault()?.Value ?? 0))
            .ConfigureAwait(false);
        ProofProgress proof = problem.Context.TimeIsUp
            ? first
            : await SearchAsync(problem, incumbents, floors).ConfigureAwait(false);
        if (proof.IsFinished)
            return proof;
        incumbents.Adopt(early);
        incumbents.Merge(_aboveCeiling);
        double bound = Math.Min(ceiling, Math.Min(first.OpenBound, proof.OpenBound));
        return new ProofProgress(IsFinished: false, bound, Math.Max(first.ShareSettled, proof.ShareSettled));
    }

    /// <summary>A value that no closure within bounds exceeds. It is loose, or infinite, if time runs out.</summary>
    /// <param name="known">The value of some closure.</param>
    public async Task<double> ProveCeilingAsync(double known)
    {
        var floors = new Floors(CeilingFactor * known, CutOff: double.PositiveInfinity);
        ClosureProblem worstAlone = problem with { Space = problem.Space with { Keep = 1 } };
        ProofProgress proof = await SearchAsync(worstAlone, _aboveCeiling, floors).ConfigureAwait(false);
        return Math.Max(Math.Max(floors.Value, _aboveCeiling.LeastListed()), proof.OpenBound);
    }

    private Task<ProofProgress> SearchAsync(ClosureProblem posed, Incumbents found, Floors floors)
    {
        if (ClusterBranchAndBound.Suits(posed))
            return new ClusterBranchAndBound(posed, spared, found, floors).RunAsync();
        int[] targets = [.. posed.Targets.All.Except(spared.Links)];
        return new ClosureBranchAndBound(posed, targets, found, floors.Value, floors.WantsCutSets).RunAsync();
    }
}
