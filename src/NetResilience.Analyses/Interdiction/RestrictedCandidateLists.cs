namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// Picks the targets that a heuristic should try adding to a closure. Beside the busiest, it lists the hardest
/// to bypass: by turns the one whose detour the closure has made dearer by most, and the one whose detour is dearest.
/// </summary>
internal sealed class RestrictedCandidateLists(ClosureSolver solver, DetourFlow detours, int length)
{
    // On a large network only this many of the busiest targets are tried with a detour.
    private const int MostDetours = 256;

    private readonly Targets _targets = solver.Targets;
    private readonly Dictionary<int, double> _undamagedHarm = [];

    /// <param name="solved">The solver's last.</param>
    public ClosureScore After(ClosureOutcome solved)
    {
        Closure closure = solved.Closure;
        double spent = _targets.CostOf(closure);
        int[] busiest =
        [
            .. _targets
                .All.Except(closure.Links)
                .Where(target => _targets.Affords(spent + _targets.CostOf(target)))
                .OrderByDescending(target => _targets.LinksOf(target).Sum(link => solver.Kernel.Flows[link])),
        ];
        detours.Reset(solver.CapacitiesUnder(closure), solver.Kernel.Flows, solved.UnservedDemand);
        (int Target, double Harm)[] harms =
        [
            .. busiest.Take(MostDetours).Select(target => (target, detours.Harm(target))),
        ];
        IEnumerable<int> Descending(Func<int, double> less) =>
            harms
                .OrderByDescending(one =>
                    (one.Harm - less(one.Target)) / (_targets.HasBudget ? _targets.CostOf(one.Target) : 1)
                )
                .Select(one => one.Target);
        int[] Allowed(IEnumerable<int> ordered, int count) =>
            [.. ordered.Where(target => !solver.IsCutSet(closure.With(target))).Take(count)];

        // Every start begins with nothing closed, so that list is long.
        if (closure.Links.IsEmpty)
            return new ClosureScore(solved, Allowed(busiest, length), Allowed(Descending(_ => 0), MostDetours));
        detours.Reset(
            solver.CapacitiesUnder(Closure.None),
            solver.Baseline.Flows,
            solver.Baseline.Summary.UnservedDemand
        );
        IEnumerable<int> byTurns = Descending(UndamagedHarm)
            .Zip(Descending(_ => 0))
            .SelectMany(pair => (int[])[pair.First, pair.Second])
            .Distinct();
        return new ClosureScore(solved, Allowed(busiest, length), Allowed(byTurns, length));
    }

    private double UndamagedHarm(int target) =>
        _undamagedHarm.TryGetValue(target, out double harm) ? harm : _undamagedHarm[target] = detours.Harm(target);
}
