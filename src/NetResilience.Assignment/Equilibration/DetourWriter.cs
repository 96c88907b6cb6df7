using NetResilience.Assignment.Costs;
using NetResilience.Assignment.Routes;

namespace NetResilience.Assignment.Equilibration;

/// <summary>Finds the links in which the routes of a choice group differ. Each thread has its own.</summary>
internal sealed class DetourWriter(ChoiceGroupSet groups, ModelLinks links)
{
    public const int NoLink = -1;

    private const double Rounding = 1e-15;

    private readonly int[] _timesOnMain = new int[links.Flow.Length];
    private int[] _own = [];
    private int[] _main = [];
    private OriginRoutes? _origin;
    private Step[] _steps = [];
    private Step[] _joinedSteps = [];

    /// <summary>Must be called once routes have changed.</summary>
    public void ForgetOrigin() => _origin = null;

    /// <summary>Appends a detour for each route but the main one. Their terms name links, not yet slots.</summary>
    public void Write(in ChoiceGroup group, DetourList list)
    {
        OriginRoutes origin = groups.Routes.Origins[group.First.Origin];
        if (origin != _origin)
        {
            _steps = origin.AllSteps(ref _joinedSteps);
            _origin = origin;
        }

        ReadOnlySpan<Route> routes = origin.Routes.AsSpan(group.First.FirstRoute, group.First.RouteCount);
        Arrays.Reserve(ref _own, origin.StepCount);
        Arrays.Reserve(ref _main, origin.StepCount);
        int main = MainRoute(routes, groups.Flows.AsSpan(group.FirstFlow));
        for (int route = 0; route < routes.Length; route++)
        {
            if (route == main)
                continue;
            (int ownCount, int mainCount) = Separate(_steps, routes[route], routes[main]);
            double constantExcess = Cancel(ref ownCount, ref mainCount, Penalty(routes[route]), Penalty(routes[main]));
            int termCount = Math.Max(ownCount, mainCount);
            Span<Term> terms = list.Add(group.FirstFlow + route, group.FirstFlow + main, constantExcess, termCount);
            _own.AsSpan(ownCount..terms.Length).Fill(NoLink);
            _main.AsSpan(mainCount..terms.Length).Fill(NoLink);
            for (int i = 0; i < terms.Length; i++)
                terms[i] = new Term { Own = _own.At(i), Main = _main.At(i) };
        }
    }

    // The route with the most flow. Every shift passes through it, so an elastic dummy link, which is steep, ranks last
    // among those with flow.
    private int MainRoute(ReadOnlySpan<Route> routes, ReadOnlySpan<double> flows)
    {
        int main = 0;
        double most = -1;
        for (int i = 0; i < routes.Length; i++)
        {
            bool isElastic = routes[i].Leaf == OriginRoutes.Root && links.IsElastic(routes[i].Pair);
            double flow = isElastic ? Math.Min(flows[i], double.Epsilon) : flows[i];
            if (flow > most)
            {
                main = i;
                most = flow;
            }
        }

        return main;
    }

    // What unserved trips pay where they have no dummy link.
    private double Penalty(in Route route) =>
        route.Leaf == OriginRoutes.Root && !links.HasDummyLinks ? links.UnservedCost(route.Pair) : 0;

    // Lists the links of both routes between their common beginning and their common end.
    private (int Own, int Main) Separate(Span<Step> steps, in Route ownRoute, in Route mainRoute)
    {
        int own = ownRoute.Leaf;
        int main = mainRoute.Leaf;
        int ownCount = 0;
        int mainCount = 0;
        Span<int> ownLinks = _own;
        Span<int> mainLinks = _main;
        if (own == OriginRoutes.Root && links.HasDummyLinks)
            ownLinks[ownCount++] = links.RoadCount + ownRoute.Pair;
        if (main == OriginRoutes.Root && links.HasDummyLinks)
            mainLinks[mainCount++] = links.RoadCount + mainRoute.Pair;
        while (own != OriginRoutes.Root && main != OriginRoutes.Root && steps.At(own).Link == steps.At(main).Link)
        {
            own = steps.At(own).Parent;
            main = steps.At(main).Parent;
        }

        // A parent comes before its children, so the later of two steps is never an ancestor of the other.
        while (own != main)
        {
            for (; own > main; own = steps.At(own).Parent)
                ownLinks.At(ownCount++) = steps.At(own).Link;
            for (; main > own; main = steps.At(main).Parent)
                mainLinks.At(mainCount++) = steps.At(main).Link;
        }

        return (ownCount, mainCount);
    }

    // Removes the links that both lists have, and those of constant cost. Returns the excess on the latter.
    private double Cancel(ref int ownCount, ref int mainCount, double ownConstant, double mainConstant)
    {
        Span<int> times = _timesOnMain;
        Span<int> own = _own;
        Span<int> main = _main;
        Span<CostCurve> curves = links.Curves;
        double[] costs = links.Cost;

        int ownKept = 0;
        int mainKept = 0;
        foreach (int link in main[..mainCount])
            times.At(link)++;
        foreach (int link in own[..ownCount])
        {
            if (times.At(link) > 0)
                times.At(link)--;
            else if (curves.At(link).IsConstant)
                ownConstant += costs.At(link);
            else
                own.At(ownKept++) = link;
        }

        foreach (int link in main[..mainCount])
        {
            if (times.At(link) == 0)
                continue;
            times.At(link)--;
            if (curves.At(link).IsConstant)
                mainConstant += costs.At(link);
            else
                main.At(mainKept++) = link;
        }

        ownCount = ownKept;
        mainCount = mainKept;

        // Rounding must not choose between routes that tie.
        double excess = ownConstant - mainConstant;
        return Math.Abs(excess) < Rounding * ownConstant ? 0 : excess;
    }
}
