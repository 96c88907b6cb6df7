using System.Diagnostics;
using NetResilience.Assignment.Costs;
using NetResilience.Assignment.Equilibration;
using NetResilience.Assignment.Pricing;
using NetResilience.Assignment.Routes;
using NetResilience.Assignment.ShortestPaths;
using NetResilience.Networks;

namespace NetResilience.Assignment;

/// <summary>
/// Solves one model again and again under different capacities, reusing its memory.
/// A solve is a pure function of its arguments: earlier solves change no bit of its result.
/// Not thread-safe; give each thread its own. For a single solve see <see cref="Equilibrium.Solve"/>.
/// </summary>
public sealed class EquilibriumSolver
{
    // The least work in a pass, as origins × nodes, that gets its own thread and its own stripe of the loading.
    private const long MinWorkPerThread = 150_000;
    private const int MaxStripes = 16;

    // A looser gap would not feel the surcharges that break ties.
    private const double LoosestGapForTies = 1e-6;

    // The first breaks small ties too, and the last leaves no flow to move once it is lifted.
    private static readonly double[] TieSurcharges = [1e-3, 1e-5, 1e-12];

    private readonly TravelBehaviour _behaviour;
    private readonly ParallelRunner _runner;
    private readonly ModelLinks _links;
    private readonly RouteSet _routes;
    private readonly NetworkLoader _loader;
    private readonly RouteSearch _search;
    private readonly ChoiceGroupSet _groups;
    private readonly DetourSet _detours;
    private readonly RouteEquilibrator _equilibrator;
    private readonly double[] _connectivityCosts;
    private readonly bool _mayTie;
    private bool _isSolved;
    private Sensitivity? _sensitivity;

    public EquilibriumSolver(TrafficModel model, TravelBehaviour? behaviour = null)
        : this(model, behaviour, threads: 1) { }

    /// <param name="threads">
    /// The most threads that one solve uses; a small model uses fewer. Results are bit-identical for any number.
    /// </param>
    public EquilibriumSolver(TrafficModel model, TravelBehaviour? behaviour, int threads)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        behaviour ??= new TravelBehaviour();
        behaviour.Validate(model, nameof(behaviour));
        Model = model;
        _behaviour = behaviour;

        var hierarchy = Hierarchy.Of(model.Network);
        var trips = TripIndex.Of(model.Demand, hierarchy);
        int usefulThreads = UsefulThreads(trips, hierarchy);
        _runner = new ParallelRunner(Math.Min(threads, usefulThreads));
        _links = new ModelLinks(model, behaviour);
        _routes = new RouteSet(trips.OriginCount);
        _loader = new NetworkLoader(_routes, _links, _runner, stripes: Math.Min(usefulThreads, MaxStripes));
        _search = new RouteSearch(hierarchy, trips, _routes, _links, _loader, _runner);
        _groups = new ChoiceGroupSet(_routes, _search.Result, _runner);
        _detours = new DetourSet(_groups, _links, _runner);
        _equilibrator = new RouteEquilibrator(_groups, _detours, _runner);
        _connectivityCosts = new double[_links.RoadCount];
        _mayTie = TieCheck.MayTie(model, behaviour.UnservedCost);
    }

    public TrafficModel Model { get; }

    /// <summary>Each link's flow after the last solve.</summary>
    public ReadOnlySpan<double> Flows => _links.Flow.AsSpan(0, _links.RoadCount);

    /// <summary>
    /// The cost of each OD pair's cheapest route after the last solve; infinite if the OD pair is cut off.
    /// </summary>
    public ReadOnlySpan<double> PairCosts => _search.Result.PairCosts;

    /// <summary>
    /// How much the last iteration of the last solve changed the cost of all trips; zero if it needed none.
    /// </summary>
    public double LastChangeInCost { get; private set; }

    /// <summary>The OD pair's unserved trips after the last solve.</summary>
    public double UnservedDemand(int pair) => _search.Result.Unserved[pair];

    /// <param name="capacities">Of every link; zero closes it.</param>
    /// <param name="start">Route flows to start from, or null for a cold start.</param>
    public SolveSummary Solve(
        ReadOnlySpan<double> capacities,
        StoppingRule rule,
        WarmStart? start = null,
        CancellationToken cancellation = default
    )
    {
        long startedAt = Stopwatch.GetTimestamp();
        BeginSolve(capacities, rule, start, cancellation);
        LoadInitialRoutes(start);
        bool breaksTies = _mayTie && rule is { Target: null, MaxIterations: > 0, RelativeGap: <= LoosestGapForTies };
        int iterations = breaksTies ? BreakTies(capacities, rule, isWarm: start is not null, startedAt) : 0;
        Ending ending = Iterate(rule, iterations, isWarm: start is not null || breaksTies, startedAt);
        return FinishSolve(capacities, ending);
    }

    /// <summary>
    /// What <see cref="SolveSummary.CutOffDemand"/> would be, to the bit, for a small part of the cost
    /// of a solve. The last solve's results stay as they are.
    /// </summary>
    public double CutOffDemand(ReadOnlySpan<double> capacities)
    {
        Validate(capacities);
        for (int link = 0; link < capacities.Length; link++)
            _connectivityCosts[link] = capacities[link] == 0 ? double.PositiveInfinity : 1;
        return _search.CutOffDemand(_connectivityCosts);
    }

    /// <summary>A copy of the last solve's route flows.</summary>
    /// <exception cref="InvalidOperationException">No solve has finished.</exception>
    public WarmStart SaveWarmStart()
    {
        if (!_isSolved)
            throw new InvalidOperationException("There is no finished solve to save.");
        return new WarmStart(Model, _routes.Compact(), Flows.ToArray());
    }

    /// <summary>The derivatives of the last solve.</summary>
    /// <exception cref="InvalidOperationException">
    /// No solve has finished, or it is not a user equilibrium with fixed demand.
    /// </exception>
    public Sensitivity Differentiate()
    {
        if (!_isSolved || _behaviour.Objective != Objective.UserEquilibrium || _behaviour.ElasticDemand is not null)
            throw new InvalidOperationException("Only a finished user equilibrium with fixed demand has derivatives.");
        _sensitivity ??= new Sensitivity(Model, _links, _groups, _detours);
        _sensitivity.Refresh();
        return _sensitivity;
    }

    private static int UsefulThreads(TripIndex trips, Hierarchy hierarchy)
    {
        long work = (long)trips.OriginCount * hierarchy.NodeCount;
        return (int)Math.Clamp(work / MinWorkPerThread, 1, Math.Max(trips.BatchCount, 1));
    }

    private static StopReason? CheckConvergence(
        StoppingRule rule,
        GapMeasure gap,
        int iteration,
        bool hasStalled,
        long startedAt
    )
    {
        if (gap.Reached <= rule.RelativeGap)
            return StopReason.Converged;
        if (iteration >= rule.MaxIterations)
            return StopReason.IterationLimit;
        if (hasStalled)
            return StopReason.Stalled;
        if (Stopwatch.GetElapsedTime(startedAt) >= rule.TimeLimit)
            return StopReason.TimeLimit;
        return null;
    }

    // Goes on from the present routes, and from this count of iterations, until the rule says to stop.
    private Ending Iterate(StoppingRule rule, int iteration, bool isWarm, long startedAt)
    {
        var tolerances = new ToleranceSchedule(isWarm);
        bool hasHiddenPairs = false;
        double? lastPaid = null;
        for (; ; iteration++)
        {
            _loader.UpdateLinkFlows();
            StopReason? stop = CheckTarget(rule);
            bool isLast = stop is not null || iteration >= rule.MaxIterations;
            GapMeasure gap = _search.GenerateColumns(isLast ? PricingRule.MeasureOnly : tolerances.Pricing);
            LastChangeInCost = Math.Abs(gap.Paid - (lastPaid ?? gap.Paid));
            lastPaid = gap.Paid;
            if (!hasHiddenPairs && gap.HidesPairs(rule.RelativeGap))
            {
                hasHiddenPairs = true;
                tolerances = new ToleranceSchedule(isWarm: true);
            }

            tolerances.Update(hasHiddenPairs ? gap.Reached : gap.Relative);
            stop ??= CheckConvergence(rule, gap, iteration, tolerances.HasStalled, startedAt);
            if (stop is not null)
                return new Ending(gap.HidesPairs(rule.RelativeGap) ? gap.Reached : gap.Relative, iteration, stop.Value);

            // The total excess cost says nothing of hidden pairs, so it cannot end their equilibration.
            double target = hasHiddenPairs ? 0 : tolerances.TargetExcess(gap, rule.RelativeGap);
            _equilibrator.Equilibrate(target, thorough: hasHiddenPairs || tolerances.IsSlow);
        }
    }

    // Moves to the equilibrium that pays least for tolls, distance and unserved trips, by solving with a surcharge on
    // them. Lifting it moves no flow between routes that tie. Returns the iterations taken.
    private int BreakTies(ReadOnlySpan<double> capacities, StoppingRule rule, bool isWarm, long startedAt)
    {
        // A surcharge also moves flow to links whose cost is nearly flat, and only a finer gap brings that back.
        StoppingRule finer = rule with
        {
            RelativeGap = Math.Max(1e-3 * rule.RelativeGap, Math.Min(rule.RelativeGap, 1e-14)),
        };
        int iterations = 0;
        foreach (double surcharge in TieSurcharges)
        {
            _links.SetCapacities(capacities, surcharge);
            StoppingRule stage = surcharge == TieSurcharges[^1] ? finer : rule;
            iterations = Iterate(stage, iterations, isWarm || iterations > 0, startedAt).Iterations;
        }

        _links.SetCapacities(capacities);
        return iterations;
    }

    private StopReason? CheckTarget(StoppingRule rule) =>
        rule.Target is { } target && CurrentObjective() < target ? StopReason.Target : null;

    private void Validate(ReadOnlySpan<double> capacities)
    {
        if (capacities.Length != _links.RoadCount)
        {
            throw new ArgumentException(
                $"The network has {_links.RoadCount} links, not {capacities.Length}.",
                nameof(capacities)
            );
        }

        foreach (double capacity in capacities)
        {
            if (!(capacity >= 0 && double.IsFinite(capacity)))
                throw new ArgumentException("Capacities must be finite and not negative.", nameof(capacities));
        }
    }

    private void BeginSolve(
        ReadOnlySpan<double> capacities,
        StoppingRule rule,
        WarmStart? start,
        CancellationToken cancellation
    )
    {
        _isSolved = false;
        if (rule.Target is not null && _behaviour.ElasticDemand is not null)
            throw new ArgumentException("A target needs fixed demand.", nameof(rule));
        _runner.Cancellation = cancellation;
        Validate(capacities);
        if (start is not null && !start.Fits(Model))
            throw new ArgumentException("The warm start is of other links or another demand.", nameof(start));
        _links.SetCapacities(capacities);
    }

    private void LoadInitialRoutes(WarmStart? start)
    {
        if (start is null)
        {
            _search.LoadIncrementally();
            return;
        }

        _routes.StartFrom(start.Routes);
        _links.SetFlows(start.Flows);
        _search.RerouteBlockedTrips(start);
    }

    // The Beckmann objective, with the penalty for unserved trips.
    private double CurrentObjective() => _links.CostIntegral() + (_behaviour.UnservedCost ?? 0) * _loader.UnservedTrips;

    private SolveSummary FinishSolve(ReadOnlySpan<double> capacities, Ending ending)
    {
        CompensatedSum time = default;
        CompensatedSum fixedCost = default;
        CompensatedSum integral = default;
        CompensatedSum unserved = default;
        CompensatedSum cutOff = default;
        for (int index = 0; index < _links.RoadCount; index++)
        {
            Link link = Model.Network.Links[index];
            double flow = _links.Flow[index];
            if (flow == 0)
                continue;
            time.Add(flow * link.Delay.TravelTime(flow, capacities[index]));
            integral.Add(link.Delay.Integral(flow, capacities[index]));
            fixedCost.Add(flow * Model.FixedCost(link));
        }

        for (int pair = 0; pair < Model.Demand.Pairs.Length; pair++)
        {
            if (double.IsPositiveInfinity(_search.Result.PairCosts[pair]))
                cutOff.Add(Model.Demand.Pairs[pair].Volume);
            if (UnservedDemand(pair) > 0)
                unserved.Add(UnservedDemand(pair));
        }

        _isSolved = true;
        _runner.Cancellation = default;
        return new SolveSummary
        {
            TotalTravelTime = time.Value,
            FixedCost = fixedCost.Value,
            Beckmann = integral.Value + fixedCost.Value,
            UnservedDemand = unserved.Value,
            CutOffDemand = cutOff.Value,
            RelativeGap = ending.Gap,
            Iterations = ending.Iterations,
            StopReason = ending.Reason,
        };
    }

    private readonly record struct Ending(double Gap, int Iterations, StopReason Reason);
}
