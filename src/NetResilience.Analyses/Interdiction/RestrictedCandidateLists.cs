namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// Picks the targets that a heuristic should try adding to a closure: the busiest, and the hardest to bypass. The
/// second list alternates between the detours that the closure has made dearer by most, and the dearest detours.
/// </summary>
internal sealed class RestrictedCandidateLists(
    ClosureSolver solver,
    DetourFlow detours,
    Screening undamaged,
    int length
)
{
    // Every start begins with nothing closed, so that list is long.
    private const int FirstListLength = 256;

    // After a closure, detours are tried for so many of the busiest targets, of those that were hardest to bypass
    // before, and of those whose flow has risen most.
    private const int BusiestTried = 256;
    private const int HardestTried = 96;
    private const int RisenTried = 96;

    // Each of these takes a test of connectivity.
    private const int MostWithoutDetour = 64;

    private readonly Targets _targets = solver.Targets;

    /// <param name="solved">The solver's last.</param>
    public ClosureScore After(ClosureOutcome solved)
    {
        Closure closure = solved.Closure;
        int[] busiest = BusiestFirst(closure);
        (int Target, double Harm)[] harms = closure.Links.IsEmpty
            ? Array.ConvertAll(busiest, target => (target, undamaged.Harms[target]))
            : HarmsAfter(solved, busiest);

        // The solver records the cut sets that are met on the way. A target that has a detour makes none.
        (int Target, double Harm)[] estimated = Array.FindAll(harms, one => double.IsFinite(one.Harm));
        HashSet<int> hasDetour = [.. estimated.Select(one => one.Target)];
        bool IsAllowed(int target) => hasDetour.Contains(target) || !solver.IsCutSet(closure.With(target));
        IEnumerable<int> withoutDetour = harms.Select(one => one.Target).Except(hasDetour).Take(MostWithoutDetour);

        IEnumerable<int> hardest = Screening.Merge(
            closure.Links.IsEmpty ? MostHarmFirst(estimated) : Alternate(estimated),
            withoutDetour.Where(IsAllowed)
        );
        int hardestLength = closure.Links.IsEmpty ? FirstListLength : length;
        return new ClosureScore(solved, [.. busiest.Where(IsAllowed).Take(length)], [.. hardest.Take(hardestLength)]);
    }

    private int[] BusiestFirst(Closure closure)
    {
        double spent = _targets.CostOf(closure);
        IEnumerable<int> open = _targets.All.Except(closure.Links);
        IEnumerable<int> affordable = open.Where(target => _targets.Affords(spent + _targets.CostOf(target)));
        return [.. affordable.OrderByDescending(FlowOn)];
    }

    private double FlowOn(int target) => _targets.LinksOf(target).Sum(link => solver.Kernel.Flows[link]);

    private double RiseOn(int target) =>
        FlowOn(target) - _targets.LinksOf(target).Sum(link => solver.Baseline.Flows[link]);

    // Busiest first.
    private (int Target, double Harm)[] HarmsAfter(ClosureOutcome solved, int[] busiest)
    {
        HashSet<int> tried =
        [
            .. busiest.Take(BusiestTried),
            .. undamaged.MostPromisingFirst.Take(HardestTried),
            .. busiest.OrderByDescending(RiseOn).Take(RisenTried),
        ];
        detours.Reset(solver.CapacitiesUnder(solved.Closure), solver.Kernel.Flows, solved.UnservedDemand);
        return [.. busiest.Where(tried.Contains).Select(target => (target, detours.Harm(target)))];
    }

    // Under a budget, by harm for each unit of cost.
    private IEnumerable<int> MostHarmFirst(IEnumerable<(int Target, double Harm)> harms) =>
        harms
            .OrderByDescending(one => one.Harm / (_targets.HasBudget ? _targets.CostOf(one.Target) : 1))
            .Select(one => one.Target);

    private IEnumerable<int> Alternate((int Target, double Harm)[] harms)
    {
        IEnumerable<int> byRise = MostHarmFirst(
            harms.Select(one => (one.Target, one.Harm - undamaged.Harms[one.Target]))
        );
        return byRise.Zip(MostHarmFirst(harms)).SelectMany(both => new[] { both.First, both.Second }).Distinct();
    }
}
