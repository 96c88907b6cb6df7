using System.Diagnostics;
using NetResilience.Assignment.Equilibration;
using NetResilience.Networks;

namespace NetResilience.Assignment;

/// <summary>
/// Solves one model again and again under different capacities, reusing its memory.
/// A solve is a pure function of its arguments: what was solved before never shows in the digits.
/// Not thread-safe; give each thread its own. For a single solve see <see cref="Equilibrium.Solve"/>.
/// </summary>
public sealed class EquilibriumSolver
{
    // The solve has stalled when this many iterations bring no gap a tenth below the best so far.
    private const int Patience = 40;

    // A new route must save this share of the last gap. Smaller savings mostly vanish as other
    // pairs move, and would only swell the Newton steps.
    private const double WorthAdding = 0.5;

    // Known routes are balanced to this share of the present gap, or of the gap asked for.
    private const double BalanceShare = 0.02;
    private const double FinalBalanceShare = 0.2;

    private readonly TravelBehaviour _behaviour;
    private readonly LinkState _links;
    private readonly RouteSearch _search;
    private readonly Balancer _balancer;
    private readonly double[] _passageCosts;
    private RouteSet _routes;
    private RouteSet _spareRoutes;
    private bool _isSolved;
    private Sensitivity? _sensitivity;

    public EquilibriumSolver(TrafficModel model, TravelBehaviour? behaviour = null)
        : this(model, behaviour ?? new TravelBehaviour(), useVectors: true)
    {
    }

    internal EquilibriumSolver(TrafficModel model, TravelBehaviour behaviour, bool useVectors)
    {
        Validate(model, behaviour);
        (Model, _behaviour) = (model, behaviour);
        _links = new LinkState(model, behaviour);
        _search = new RouteSearch(model, _links, useVectors);
        _balancer = new Balancer(_links);
        _passageCosts = new double[_links.RealCount];
        (_routes, _spareRoutes) = (new RouteSet(model.Demand.Pairs.Length), new RouteSet(model.Demand.Pairs.Length));
    }

    public TrafficModel Model { get; }

    /// <summary>Each link's flow after the last solve.</summary>
    public ReadOnlySpan<double> Flows => _links.Flow.AsSpan(0, _links.RealCount);

    /// <summary>The cost of each pair's cheapest route after the last solve; infinite if the pair is cut off.</summary>
    public ReadOnlySpan<double> PairCosts => _search.PairCosts;

    /// <summary>The pair's trips that stay home after the last solve.</summary>
    public double UnservedDemand(int pair) => _routes.Unrouted[pair] + _search.FlowAtHome(_routes, pair);

    /// <param name="capacities">Of every link; zero closes it.</param>
    /// <param name="start">Route flows to start from, or null for a cold start.</param>
    public SolveSummary Solve(ReadOnlySpan<double> capacities, StoppingRule rule, WarmStart? start = null, CancellationToken cancellation = default)
    {
        long began = Stopwatch.GetTimestamp();
        _isSolved = false;
        if (rule.Target is not null && _behaviour.ElasticDemand is not null)
            throw new ArgumentException("A target needs fixed demand.", nameof(rule));
        Prepare(capacities, start, cancellation);
        double bestGap = double.PositiveInfinity;
        for (int iteration = 0, lastProgress = 0; ; iteration++)
        {
            if (rule.Target is { } enough && PresentObjective() < enough)
                return Summarise(capacities, _search.Certify(_routes, cancellation), iteration, StopReason.Target);

            GapMeasure gap = _search.FindRoutes(_routes, iteration == 0 ? 0 : WorthAdding * bestGap, cancellation);
            if (gap.Relative < 0.9 * bestGap)
                (bestGap, lastProgress) = (gap.Relative, iteration);
            StopReason? limit = iteration >= rule.MaxIterations ? StopReason.IterationLimit
                : iteration - lastProgress >= Patience ? StopReason.Stalled
                : Stopwatch.GetElapsedTime(began) >= rule.TimeLimit ? StopReason.TimeLimit
                : null;
            if (gap.Relative <= rule.RelativeGap || limit is not null)
            {
                // The gap that counts is that of the link flows which the caller will see.
                RecountFlows();
                gap = _search.Certify(_routes, cancellation);
                if ((gap.Relative <= rule.RelativeGap ? StopReason.Converged : limit) is { } reason)
                    return Summarise(capacities, gap, iteration, reason);
            }

            double target = Math.Max(BalanceShare * gap.Excess, FinalBalanceShare * rule.RelativeGap * gap.Paid);
            _balancer.Balance(_routes, _search.PairsWithChoice, target, thorough: iteration - lastProgress > 1, cancellation);
            if (_routes.IsSparse)
            {
                _spareRoutes.PackFrom(_routes);
                (_routes, _spareRoutes) = (_spareRoutes, _routes);
            }

            // Link flows drift from route flows by rounding, which matters on steep costs or near a stall.
            // Those of constant links are not kept up at all, which matters to a target.
            if (_links.HasHomeLinks || iteration > lastProgress || rule.Target is not null)
                RecountFlows();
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
        var copy = new RouteSet(Model.Demand.Pairs.Length);
        copy.PackFrom(_routes);
        return new WarmStart(Model, copy);
    }

    /// <summary>The derivatives of the last solve.</summary>
    /// <exception cref="InvalidOperationException">No solve has finished, or it is not a user equilibrium with fixed demand.</exception>
    public Sensitivity Differentiate() => _isSolved && _behaviour is { Objective: Objective.UserEquilibrium, ElasticDemand: null }
        ? (_sensitivity ??= new Sensitivity(Model, _links)).At(_routes)
        : throw new InvalidOperationException("Only a finished user equilibrium with fixed demand has derivatives.");

    private static void Validate(TrafficModel model, TravelBehaviour behaviour)
    {
        if (behaviour.UnservedCost is { } cost && !(cost >= 0 && double.IsFinite(cost)))
            throw new ArgumentException("The cost of an unserved trip must be finite and not negative.", nameof(behaviour));
        if (behaviour.ElasticDemand is not { } elastic)
            return;
        if (!(elastic.Elasticity < 0 && double.IsFinite(elastic.Elasticity)))
            throw new ArgumentException("The elasticity must be finite and below zero.", nameof(behaviour));
        if (elastic.ReferenceCosts.Length != model.Demand.Pairs.Length || !elastic.ReferenceCosts.All(reference => reference >= 0))
            throw new ArgumentException("Each pair needs a reference cost of zero or more.", nameof(behaviour));
    }

    private void Validate(ReadOnlySpan<double> capacities)
    {
        if (capacities.Length != _links.RealCount)
            throw new ArgumentException($"The network has {_links.RealCount} links, not {capacities.Length}.", nameof(capacities));
        foreach (double capacity in capacities)
        {
            if (!(capacity >= 0 && double.IsFinite(capacity)))
                throw new ArgumentException("Capacities must be finite and not negative.", nameof(capacities));
        }
    }

    private void Prepare(ReadOnlySpan<double> capacities, WarmStart? start, CancellationToken cancellation)
    {
        Validate(capacities);
        if (start?.Fits(Model) == false)
            throw new ArgumentException("The warm start is of other links or another demand.", nameof(start));
        _links.SetCapacities(capacities);
        if (start is null)
        {
            _routes.Clear();
            for (int pair = 0; pair < _routes.Unrouted.Length; pair++)
                _routes.Unrouted[pair] = Model.Demand.Pairs[pair].Volume;
        }
        else
        {
            _routes.CopyFrom(start.Routes);
            UnrouteFromClosedLinks();
        }

        RecountFlows();
        _search.Load(_routes, cancellation);
        if (_links.HasHomeLinks)
            RecountFlows();
    }

    private void UnrouteFromClosedLinks()
    {
        for (int pair = 0; pair < _routes.First.Length; pair++)
        {
            for (int route = _routes.First[pair]; route != RouteSet.None; route = _routes[route].Next)
            {
                foreach (int link in _routes.LinksOf(route))
                {
                    if (!_links.IsClosed(link))
                        continue;
                    _routes.Unrouted[pair] += _routes[route].Flow;
                    _routes[route].Flow = 0;
                    break;
                }
            }

            if (_routes.Unrouted[pair] > 0)
                _routes.RemoveEmpty(pair);
        }
    }

    // The flow of a home link is minus the trips that travel.
    private double PresentObjective()
    {
        double atHome = Model.Demand.TotalVolume;
        foreach (double flow in _links.Flow.AsSpan(_links.RealCount))
            atHome += flow;
        return _links.CostIntegral() + (_behaviour.UnservedCost ?? 0) * atHome;
    }

    private void RecountFlows()
    {
        double[] flows = _links.Flow;
        Array.Clear(flows);
        for (int pair = 0; pair < _routes.First.Length; pair++)
        {
            double travelling = 0;
            for (int route = _routes.First[pair]; route != RouteSet.None; route = _routes[route].Next)
            {
                double flow = _routes[route].Flow;
                ReadOnlySpan<int> links = _routes.LinksOf(route);
                if (links[0] >= _links.RealCount)
                    continue;
                travelling += flow;
                foreach (int link in links)
                    flows.At(link) += flow;
            }

            if (_links.HasHomeLinks)
                flows[_links.RealCount + pair] = -travelling;
        }

        _links.RefreshFirst(flows.Length);
    }

    private SolveSummary Summarise(ReadOnlySpan<double> capacities, GapMeasure gap, int iterations, StopReason reason)
    {
        CompensatedSum time = default, fixedCost = default, integral = default, unserved = default, cutOff = default;
        for (int index = 0; index < _links.RealCount; index++)
        {
            (Link link, double flow) = (Model.Network.Links[index], _links.Flow[index]);
            if (flow == 0)
                continue;
            time.Add(flow * link.Delay.TravelTime(flow, capacities[index]));
            integral.Add(link.Delay.Integral(flow, capacities[index]));
            fixedCost.Add(flow * Model.FixedCost(link));
        }

        for (int pair = 0; pair < _routes.Unrouted.Length; pair++)
        {
            if (double.IsPositiveInfinity(_search.PairCosts[pair]))
                cutOff.Add(Model.Demand.Pairs[pair].Volume);
            unserved.Add(UnservedDemand(pair));
        }

        _isSolved = true;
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
