using NetResilience.Assignment.Costs;
using NetResilience.Assignment.Equilibration;
using NetResilience.Assignment.Routes;
using NetResilience.Networks;

namespace NetResilience.Assignment;

/// <summary>
/// Derivatives of a user equilibrium, in which drivers keep the routes that they use equally dear.
/// Each method costs one linear solve on those routes, however many derivatives it returns. Where a
/// route is on the verge of use there is no derivative, and the result is that of one side.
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

    internal Sensitivity(TrafficModel model, ModelLinks links, ChoiceGroupSet groups, DetourSet detours) =>
        (_model, _links, _groups, _detours) = (model, links, groups, detours);

    /// <summary>By link, the derivative in its capacity of total travel time plus the price of unserved trips; zero if it has no flow.</summary>
    /// <param name="capacities">Those of the solve.</param>
    public double[] TotalTimeByCapacity(ReadOnlySpan<double> capacities)
    {
        double[] derivatives = Respond(Externalities());
        for (int link = 0; link < derivatives.Length; link++)
        {
            double flow = _links.Flow[link];
            derivatives[link] =
                flow > 0 ? -_links.Slope[link] * flow / capacities[link] * (flow + derivatives[link]) : 0;
        }

        return derivatives;
    }

    /// <summary>By pair, the derivative in its trips of total travel time plus the price of unserved trips; zero if it is cut off.</summary>
    public double[] TotalTimeByDemand()
    {
        double[] derivatives = ByDemand(Externalities());
        foreach ((OriginRoutes origin, Route route) in BusiestRoutes())
        {
            derivatives[route.Pair] +=
                route.Leaf == OriginRoutes.Root
                    ? _links.UnservedCost(route.Pair)
                    : origin.SumAlong(route.Leaf, _links.Cost);
        }

        return derivatives;
    }

    /// <summary>By pair, the derivative in its trips of the link's flow.</summary>
    public double[] FlowByDemand(int link)
    {
        double[] weights = new double[_links.RoadCount];
        weights[link] = 1;
        return ByDemand(weights);
    }

    /// <summary>Takes up the solver's present routes.</summary>
    internal Sensitivity Refresh()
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
                if (curvature > 0 && _groups.Flows[detour.Route] * curvature > excess)
                {
                    _used.Add(
                        new UsedDetour(detour.Terms, curvature, origin, LeafOf(detour.Route), LeafOf(detour.MainRoute))
                    );
                }
            }

            next += group.First.RouteCount - 1;
        }

        return this;
    }

    // What one more driver adds to total travel time, beyond the cost that the driver feels.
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
        double[] felt = Respond(weights),
            derivatives = new double[_model.Demand.Pairs.Length];
        for (int link = 0; link < felt.Length; link++)
            felt[link] = weights[link] + _links.Slope[link] * felt[link];
        foreach ((OriginRoutes origin, Route route) in BusiestRoutes())
            derivatives[route.Pair] = origin.SumAlong(route.Leaf, felt);
        return derivatives;
    }

    // One for each pair.
    private IEnumerable<(OriginRoutes Origin, Route Route)> BusiestRoutes()
    {
        foreach (OriginRoutes origin in _groups.Routes.Origins)
        {
            for (int next = 0; next < origin.RouteCount; )
            {
                Route busiest = origin.Routes[next];
                for (; next < origin.RouteCount && origin.Routes[next].Pair == busiest.Pair; next++)
                    busiest = origin.Routes[next].Flow > busiest.Flow ? origin.Routes[next] : busiest;
                yield return (origin, busiest);
            }
        }
    }

    // How the flows of the links that congest would change if every link were charged this toll:
    // −B (Bᵀ S B)⁺ Bᵀ tolls for the detours B and the slopes S, by preconditioned conjugate gradients.
    private double[] Respond(double[] tolls)
    {
        int count = _used.Count;
        double[] residual = new double[count],
            direction = new double[count],
            product = new double[count];
        double[] changes = new double[_links.RoadCount],
            spread = new double[_detours.SlotCount];
        double size = 0;
        for (int i = 0; i < count; i++)
        {
            residual[i] =
                _used[i].Origin.SumAlong(_used[i].MainLeaf, tolls) - _used[i].Origin.SumAlong(_used[i].Leaf, tolls);
            size += residual[i] * (direction[i] = residual[i] / _used[i].Curvature);
        }

        double enough = Accuracy * Accuracy * size;
        for (int step = 0; step < MaxSteps && size > enough; step++)
        {
            double length = size / Multiply(direction, spread, product),
                next = 0;
            for (int slot = 1; slot < spread.Length; slot++)
                changes[_detours.LinkOfSlot[slot]] += length * spread[slot];
            for (int i = 0; i < count; i++)
            {
                residual[i] -= length * product[i];
                next += residual[i] * residual[i] / _used[i].Curvature;
            }

            for (int i = 0; i < count; i++)
                direction[i] = residual[i] / _used[i].Curvature + next / size * direction[i];
            size = next;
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
