using NetResilience.Assignment.Costs;
using NetResilience.Assignment.Equilibration;
using NetResilience.Assignment.Routes;
using NetResilience.Networks;

namespace NetResilience.Assignment;

/// <summary>
/// Derivatives of a user equilibrium, under the condition that each OD pair's used routes stay equal in cost.
/// Each method costs one linear solve on those routes, however many derivatives it returns. Where a
/// route is about to enter or leave use there is no derivative, and the result is one-sided.
/// Valid until its solver solves again. Not thread-safe.
/// </summary>
public sealed class Sensitivity
{
    private const int MaxSteps = 1000;
    private const double Accuracy = 1e-9;

    // Routes outnumber the ways in which link flows can change, so the system is singular without this.
    private const double Damping = 1e-11;

    private readonly TrafficModel _model;
    private readonly ModelLinks _links;
    private readonly ChoiceGroupSet _groups;
    private readonly DetourSet _detours;
    private readonly List<UsedDetour> _used = [];

    internal Sensitivity(TrafficModel model, ModelLinks links, ChoiceGroupSet groups, DetourSet detours)
    {
        _model = model;
        _links = links;
        _groups = groups;
        _detours = detours;
    }

    /// <summary>
    /// By link, the derivative of total travel time, with the penalty for unserved trips, in the link's capacity.
    /// Zero if the link has no flow.
    /// </summary>
    /// <param name="capacities">Those of the solve.</param>
    public double[] TotalTimeByCapacity(ReadOnlySpan<double> capacities)
    {
        double[] derivatives = FlowResponse(Externalities());
        for (int link = 0; link < derivatives.Length; link++)
        {
            double flow = _links.Flow[link];
            derivatives[link] =
                flow > 0 ? -_links.Slope[link] * flow / capacities[link] * (flow + derivatives[link]) : 0;
        }

        return derivatives;
    }

    /// <summary>
    /// By OD pair, the derivative of total travel time, with the penalty for unserved trips, in its demand.
    /// Zero if the OD pair is cut off.
    /// </summary>
    public double[] TotalTimeByDemand()
    {
        double[] derivatives = ByDemand(Externalities());
        foreach ((OriginRoutes origin, Route route) in BusiestRoutes())
        {
            bool isUnserved = route.Leaf == OriginRoutes.Root;
            double cost = isUnserved ? _links.UnservedCost(route.Pair) : origin.SumAlong(route.Leaf, _links.Cost);
            derivatives[route.Pair] += cost;
        }

        return derivatives;
    }

    /// <summary>By OD pair, the derivative of the link's flow in its demand.</summary>
    public double[] FlowByDemand(int link)
    {
        double[] weights = new double[_links.RoadCount];
        weights[link] = 1;
        return ByDemand(weights);
    }

    /// <summary>Lists the detours that are in use on the solver's current routes.</summary>
    internal void Refresh()
    {
        _groups.Gather();
        _detours.Build();
        _used.Clear();
        int next = 0;
        foreach (ChoiceGroup group in _groups.Groups.AsSpan(0, _groups.Count))
        {
            OriginRoutes origin = _groups.Routes.Origins[group.First.Origin];
            int LeafOf(int flow) => origin.Routes[group.First.FirstRoute + flow - group.FirstFlow].Leaf;
            foreach (Detour detour in _detours.Detours.AsSpan(next, group.First.RouteCount - 1))
            {
                // A route is in use if one more Newton step would leave it some flow.
                (double excess, double curvature) = _detours.Compare(detour);
                bool isUsed = curvature > 0 && _groups.Flows[detour.Route] * curvature > excess;
                if (!isUsed)
                    continue;
                int leaf = LeafOf(detour.Route);
                int mainLeaf = LeafOf(detour.MainRoute);
                _used.Add(new UsedDetour(detour.Terms, curvature, origin, leaf, mainLeaf));
            }

            next += group.First.RouteCount - 1;
        }
    }

    // What one more driver adds to total travel time, beyond the cost that the driver pays.
    private double[] Externalities()
    {
        double[] weights = new double[_links.RoadCount];
        for (int link = 0; link < weights.Length; link++)
            weights[link] = _links.Slope[link] * _links.Flow[link] - _model.FixedCost(_model.Network.Links[link]);
        return weights;
    }

    // The derivatives of weights · flows.
    private double[] ByDemand(double[] weights)
    {
        double[] linkEffects = FlowResponse(weights);
        for (int link = 0; link < linkEffects.Length; link++)
            linkEffects[link] = weights[link] + _links.Slope[link] * linkEffects[link];

        double[] derivatives = new double[_model.Demand.Pairs.Length];
        foreach ((OriginRoutes origin, Route route) in BusiestRoutes())
            derivatives[route.Pair] = origin.SumAlong(route.Leaf, linkEffects);
        return derivatives;
    }

    // The route with the most flow, for each OD pair.
    private IEnumerable<(OriginRoutes Origin, Route Route)> BusiestRoutes()
    {
        foreach (OriginRoutes origin in _groups.Routes.Origins)
        {
            int next = 0;
            while (next < origin.RouteCount)
            {
                Route busiest = origin.Routes[next];
                for (; next < origin.RouteCount && origin.Routes[next].Pair == busiest.Pair; next++)
                {
                    if (origin.Routes[next].Flow > busiest.Flow)
                        busiest = origin.Routes[next];
                }

                yield return (origin, busiest);
            }
        }
    }

    // How the flows on links of rising cost would change under these tolls:
    // −B (Bᵀ S B)⁺ Bᵀ tolls for the detours B and the slopes S, by preconditioned conjugate gradients.
    private double[] FlowResponse(double[] tolls)
    {
        int count = _used.Count;
        double[] residual = new double[count];
        double[] direction = new double[count];
        double[] product = new double[count];
        double[] changes = new double[_links.RoadCount];
        double[] spread = new double[_detours.SlotCount];
        double squaredNorm = 0;
        for (int i = 0; i < count; i++)
        {
            UsedDetour used = _used[i];
            residual[i] = used.Origin.SumAlong(used.MainLeaf, tolls) - used.Origin.SumAlong(used.Leaf, tolls);
            direction[i] = residual[i] / used.Curvature;
            squaredNorm += residual[i] * direction[i];
        }

        double tolerance = Accuracy * Accuracy * squaredNorm;
        for (int step = 0; step < MaxSteps && squaredNorm > tolerance; step++)
        {
            double curvature = Multiply(direction, spread, product);
            double length = squaredNorm / curvature;
            for (int slot = 1; slot < spread.Length; slot++)
                changes[_detours.LinkOfSlot[slot]] += length * spread[slot];

            double nextSquaredNorm = 0;
            for (int i = 0; i < count; i++)
            {
                residual[i] -= length * product[i];
                nextSquaredNorm += residual[i] * residual[i] / _used[i].Curvature;
            }

            for (int i = 0; i < count; i++)
                direction[i] = residual[i] / _used[i].Curvature + nextSquaredNorm / squaredNorm * direction[i];
            squaredNorm = nextSquaredNorm;
        }

        return changes;
    }

    // Sets spread = B shifts and product = Bᵀ S spread, damped. Returns shifts · product.
    private double Multiply(double[] shifts, double[] spread, double[] product)
    {
        Array.Clear(spread);
        for (int row = 0; row < shifts.Length; row++)
            _used[row].Terms.AddShift(_detours.Terms, shifts[row], spread);

        double total = 0;
        for (int row = 0; row < shifts.Length; row++)
        {
            product[row] =
                Damping * _used[row].Curvature * shifts[row]
                + _used[row].Terms.ExcessChange(_detours.Terms, _detours.Slots.Slope, spread);
            total += shifts[row] * product[row];
        }

        return total;
    }

    private readonly record struct UsedDetour(
        TermRange Terms,
        double Curvature,
        OriginRoutes Origin,
        int Leaf,
        int MainLeaf
    );
}
