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
/// A solve is a pure function of its arguments: what was solved before never shows in the digits.
/// Not thread-safe; give each thread its own. For a single solve see <see cref="Equilibrium.Solve"/>.
/// </summary>
public sealed class EquilibriumSolver
{
    // Origins × nodes: the least work in a pass that is worth a thread, or a stripe of its own.
    private const long WorkWorthSharing = 150_000;
    private const int MaxStripes = 16;

    private readonly TravelBehaviour _behaviour;
    private readonly ParallelRunner _runner;
    private readonly ModelLinks _links;
    private readonly RouteSet _routes;
    private readonly NetworkLoader _loader;
    private readonly RouteSearch _search;
    private readonly ChoiceGroupSet _groups;
    private readonly DetourSet _detours;
    private readonly RouteEquilibrator _equilibrator;
    private readonly double[] _passageCosts;
    private bool _isSolved;
    private Sensitivity? _sensitivity;

    public EquilibriumSolver(TrafficModel model, TravelBehaviour? behaviour = null)
        : this(model, behaviour, threads: 1) { }

    /// <param name="threads">The most threads that one solve uses; a small model uses fewer. Any number gives the same digits.</param>
    public EquilibriumSolver(TrafficModel model, TravelBehaviour? behaviour, int threads)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        (behaviour ??= new TravelBehaviour()).Validate(model, nameof(behaviour));
        (Model, _behaviour) = (model, behaviour);
        var hierarchy = Hierarchy.Of(model.Network);
        var trips = new TripIndex(model.Demand, hierarchy);
        int shares = (int)
            Math.Clamp(
                (long)trips.OriginCount * hierarchy.NodeCount / WorkWorthSharing,
                1,
                Math.Max(trips.BatchCount, 1)
            );
        _runner = new ParallelRunner(Math.Min(threads, shares));
        _links = new ModelLinks(model, behaviour);
        _routes = new RouteSet(trips.OriginCount);
        _loader = new NetworkLoader(_routes, _links, _runner, Math.Min(shares, MaxStripes));
        _search = new RouteSearch(hierarchy, trips, _routes, _links, _loader, _runner);
        _groups = new ChoiceGroupSet(_routes, _search.Result, _runner);
        _detours = new DetourSet(_groups, _links, _runner);
        _equilibrator = new RouteEquilibrator(_groups, _detours, _runner);
        _passageCosts = new double[_links.RoadCount];
    }

    public TrafficModel Model { get; }

    /// <summary>Each link's flow after the last solve.</summary>
    public ReadOnlySpan<double> Flows => _links.Flow.AsSpan(0, _links.RoadCount);

    /// <summary>The cost of each pair's cheapest route after the last solve; infinite if the pair is cut off.</summary>
    public ReadOnlySpan<double> PairCosts => _search.Result.PairCosts;

    /// <summary>The pair's trips that stay home after the last solve.</summary>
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
        long began = Stopwatch.GetTimestamp();
        _isSolved = false;
        if (rule.Target is not null && _behaviour.ElasticDemand is not null)
            throw new ArgumentException("A target needs fixed demand.", nameof(rule));
        _runner.Cancellation = cancellation;
        Load(capacities, start);
        var pace = new ToleranceSchedule(isWarm: start is not null);
        for (int iteration = 0; ; iteration++)
        {
            _loader.UpdateLinkFlows();
            bool isBelowTarget = rule.Target is { } enough && PresentObjective() < enough;
            GapMeasure gap = _search.Price(
                isBelowTarget || iteration >= rule.MaxIterations ? PricingRule.MeasureOnly : pace.Pricing
            );
            pace.Record(gap.Relative);
            StopReason? stop =
                isBelowTarget ? StopReason.Target
                : gap.Relative <= rule.RelativeGap ? StopReason.Converged
                : iteration >= rule.MaxIterations ? StopReason.IterationLimit
                : pace.HasStalled ? StopReason.Stalled
                : Stopwatch.GetElapsedTime(began) >= rule.TimeLimit ? StopReason.TimeLimit
                : null;
            if (stop is { } reason)
                return Summarise(capacities, gap, iteration, reason);
            _equilibrator.Equilibrate(pace.EquilibrationTarget(gap, rule.RelativeGap), thorough: pace.IsSlow);
        }
    }

    /// <summary>
    /// What <see cref="SolveSummary.CutOffDemand"/> would be, to the bit, for a small part of the cost
    /// of a solve. The last solve's results stay as they are.
    /// </summary>
    public double CutOffDemand(ReadOnlySpan<double> capacities)
    {
        Validate(capacities);
        for (int link = 0; link < capacities.Length; link++)
            _passageCosts[link] = capacities[link] == 0 ? double.PositiveInfinity : 1;
        return _search.CutOffDemand(_passageCosts);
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
    /// <exception cref="InvalidOperationException">No solve has finished, or it is not a user equilibrium with fixed demand.</exception>
    public Sensitivity Differentiate() =>
        _isSolved && _behaviour is { Objective: Objective.UserEquilibrium, ElasticDemand: null }
            ? (_sensitivity ??= new Sensitivity(Model, _links, _groups, _detours)).Refresh()
            : throw new InvalidOperationException(
                "Only a finished user equilibrium with fixed demand has derivatives."
            );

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

    private void Load(ReadOnlySpan<double> capacities, WarmStart? start)
    {
        Validate(capacities);
        if (start?.Fits(Model) == false)
            throw new ArgumentException("The warm start is of other links or another demand.", nameof(start));
        _links.SetCapacities(capacities);
        if (start is null)
        {
            _search.LoadIncrementally();
            return;
        }

        _routes.CopyFrom(start.Routes);
        _links.SetFlows(start.Flows);
        _search.RerouteBlockedTrips();
    }

    // The flow of a home link is minus the trips that travel.
    private double PresentObjective()
    {
        double atHome = Model.Demand.TotalVolume;
        foreach (double flow in _links.Flow.AsSpan(_links.RoadCount))
            atHome += flow;
        return _links.CostIntegral() + (_behaviour.UnservedCost ?? 0) * atHome;
    }

    private SolveSummary Summarise(ReadOnlySpan<double> capacities, GapMeasure gap, int iterations, StopReason reason)
    {
        CompensatedSum time = default,
            fixedCost = default,
            integral = default,
            unserved = default,
            cutOff = default;
        for (int index = 0; index < _links.RoadCount; index++)
        {
            (Link link, double flow) = (Model.Network.Links[index], _links.Flow[index]);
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
            RelativeGap = gap.Relative,
            Iterations = iterations,
            StopReason = reason,
        };
    }
}
