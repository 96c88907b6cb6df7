namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// Picks the targets that a heuristic should try adding to a closure: the busiest, and the hardest to bypass. The
/// second list alternates between the detours that the closure has made dearer by most, and the dearest detours.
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
        int[] busiest = BusiestFirst(closure);
        detours.Reset(solver.CapacitiesUnder(closure), solver.Kernel.Flows, solved.UnservedDemand);
        (int Target, double Harm)[] harms =
        [
            .. busiest.Take(MostDetours).Select(target => (target, detours.Harm(target))),
        ];
        IEnumerable<int> hardest = closure.Links.IsEmpty ? MostHarmFirst(harms) : Alternate(harms);

        // Every start begins with nothing closed, so that list is long.
        int hardestLength = closure.Links.IsEmpty ? MostDetours : length;
        return new ClosureScore(solved, Allowed(closure, busiest, length), Allowed(closure, hardest, hardestLength));
    }

    private int[] BusiestFirst(Closure closure)
    {
        double spent = _targets.CostOf(closure);
        IEnumerable<int> open = _targets.All.Except(closure.Links);
        IEnumerable<int> affordable = open.Where(target => _targets.Affords(spent + _targets.CostOf(target)));
        return [.. affordable.OrderByDescending(FlowOn)];
    }

    private double FlowOn(int target) => _targets.LinksOf(target).Sum(link => solver.Kernel.Flows[link]);

    // Under a budget, by harm for each unit of cost.
    private IEnumerable<int> MostHarmFirst(IEnumerable<(int Target, double Harm)> harms) =>
        harms
            .OrderByDescending(one => one.Harm / (_targets.HasBudget ? _targets.CostOf(one.Target) : 1))
            .Select(one => one.Target);

    private IEnumerable<int> Alternate((int Target, double Harm)[] harms)
    {
        Baseline undamaged = solver.Baseline;
        detours.Reset(solver.CapacitiesUnder(Closure.None), undamaged.Flows, undamaged.Summary.UnservedDemand);
        IEnumerable<int> byRise = MostHarmFirst(
            harms.Select(one => (one.Target, one.Harm - UndamagedHarm(one.Target)))
        );
        return byRise.Zip(MostHarmFirst(harms)).SelectMany(both => new[] { both.First, both.Second }).Distinct();
    }

    // The detours must hold the undamaged flow.
    private double UndamagedHarm(int target)
    {
        if (!_undamagedHarm.TryGetValue(target, out double harm))
        {
            harm = detours.Harm(target);
            _undamagedHarm.Add(target, harm);
        }

        return harm;
    }

    // The first targets that cut no trip off. The solver records the cut sets that are met on the way.
    private int[] Allowed(Closure closure, IEnumerable<int> ordered, int count) =>
        [.. ordered.Where(target => !solver.IsCutSet(closure.With(target))).Take(count)];
}
