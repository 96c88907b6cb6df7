using NetResilience.Assignment.Equilibration;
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
    private const int MostSteps = 1000;
    private const double Accuracy = 1e-9;

    // Routes outnumber the ways in which link flows can change, so the system is singular without this.
    private const double Damping = 1e-11;

    private readonly TrafficModel _model;
    private readonly LinkState _links;
    private readonly DetourSet _detours;
    private readonly List<int> _pairs = [];
    private readonly List<(Detour Detour, double Curvature)> _used = [];
    private RouteSet _routes = new(0);

    internal Sensitivity(TrafficModel model, LinkState links) => (_model, _links, _detours) = (model, links, new DetourSet(links));

    /// <summary>By link, the derivative in its capacity of total travel time plus the price of unserved trips; zero if it has no flow.</summary>
    /// <param name="capacities">Those of the solve.</param>
    public double[] TotalTimeByCapacity(ReadOnlySpan<double> capacities)
    {
        double[] derivatives = Respond(Externalities());
        for (int link = 0; link < derivatives.Length; link++)
        {
            double flow = _links.Flow[link];
            derivatives[link] = flow > 0 ? -_links.Slope[link] * flow / capacities[link] * (flow + derivatives[link]) : 0;
        }

        return derivatives;
    }

    /// <summary>By pair, the derivative in its trips of total travel time plus the price of unserved trips; zero if it is cut off.</summary>
    public double[] TotalTimeByDemand()
    {
        double[] derivatives = ByDemand(Externalities());
        for (int pair = 0; pair < derivatives.Length; pair++)
            derivatives[pair] += AlongBusiestRoute(pair, _links.Cost);
        return derivatives;
    }

    /// <summary>By pair, the derivative in its trips of the link's flow.</summary>
    public double[] FlowByDemand(int link)
    {
        double[] weights = new double[_links.RealCount];
        weights[link] = 1;
        return ByDemand(weights);
    }

    internal Sensitivity At(RouteSet routes)
    {
        _routes = routes;
        _pairs.Clear();
        for (int pair = 0; pair < routes.First.Length; pair++)
        {
            if (routes.First[pair] != RouteSet.None && routes[routes.First[pair]].Next != RouteSet.None)
                _pairs.Add(pair);
        }

        _detours.Build(routes, _pairs);
        _used.Clear();
        foreach (Detour detour in _detours.Detours.AsSpan(0, _detours.Count))
        {
            // A route is in use if one more Newton step would leave it some flow.
            (double excess, double curvature) = _detours.Compare(detour);
            if (curvature > 0 && routes[detour.Route].Flow * curvature > excess)
                _used.Add((detour, curvature));
        }

        return this;
    }

    // What one more driver adds to total travel time, beyond the cost that the driver feels.
    private double[] Externalities()
    {
        double[] weights = new double[_links.RealCount];
        for (int link = 0; link < weights.Length; link++)
            weights[link] = _links.Slope[link] * _links.Flow[link] - _model.FixedCost(_model.Network.Links[link]);
        return weights;
    }

    // The derivatives of weights · flows.
    private double[] ByDemand(double[] weights)
    {
        double[] felt = Respond(weights), derivatives = new double[_routes.First.Length];
        for (int link = 0; link < felt.Length; link++)
            felt[link] = weights[link] + _links.Slope[link] * felt[link];
        for (int pair = 0; pair < derivatives.Length; pair++)
            derivatives[pair] = AlongBusiestRoute(pair, felt);
        return derivatives;
    }

    private double AlongBusiestRoute(int pair, double[] values)
    {
        int busiest = _routes.First[pair];
        for (int route = busiest; route != RouteSet.None; route = _routes[route].Next)
            busiest = _routes[route].Flow > _routes[busiest].Flow ? route : busiest;
        return busiest == RouteSet.None ? 0 : Along(busiest, values);
    }

    private double Along(int route, double[] values)
    {
        double sum = 0;
        foreach (int link in _routes.LinksOf(route))
            sum += link < values.Length ? values[link] : 0;
        return sum;
    }

    // How the flows of the links that congest would change if every link were charged this toll:
    // −B (Bᵀ S B)⁺ Bᵀ tolls for the detours B and the slopes S, by preconditioned conjugate gradients.
    private double[] Respond(double[] tolls)
    {
        int count = _used.Count;
        double[] residual = new double[count], direction = new double[count], product = new double[count];
        double[] changes = new double[_links.RealCount], spread = new double[_links.RealCount];
        double size = 0;
        for (int i = 0; i < count; i++)
        {
            residual[i] = Along(_used[i].Detour.MainRoute, tolls) - Along(_used[i].Detour.Route, tolls);
            size += residual[i] * (direction[i] = residual[i] / _used[i].Curvature);
        }

        double enough = Accuracy * Accuracy * size;
        for (int step = 0; step < MostSteps && size > enough; step++)
        {
            double length = size / Multiply(direction, spread, product), next = 0;
            foreach (int link in _detours.InvolvedLinks)
                changes[link] += length * spread[link];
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
        (int[] links, double[] slopes) = (_detours.Links, _links.Slope);
        foreach (int link in _detours.InvolvedLinks)
            spread[link] = 0;
        for (int row = 0; row < shifts.Length; row++)
        {
            Detour detour = _used[row].Detour;
            for (int i = detour.Start; i < detour.Split; i++)
                spread.At(links.At(i)) += shifts[row];
            for (int i = detour.Split; i < detour.End; i++)
                spread.At(links.At(i)) -= shifts[row];
        }

        double total = 0;
        for (int row = 0; row < shifts.Length; row++)
        {
            (Detour detour, double curvature) = _used[row];
            double sum = Damping * curvature * shifts[row];
            for (int i = detour.Start; i < detour.Split; i++)
                sum += slopes.At(links.At(i)) * spread.At(links.At(i));
            for (int i = detour.Split; i < detour.End; i++)
                sum -= slopes.At(links.At(i)) * spread.At(links.At(i));
            total += shifts[row] * (product[row] = sum);
        }

        return total;
    }
}
