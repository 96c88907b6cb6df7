using System.Runtime.CompilerServices;

namespace NetResilience.Assignment.Equilibration;

/// <summary>
/// The objective to second order in the shifts y onto the detours: excess · y + ½ |z|², where a
/// link's z is its change of flow times the root of its slope. Working on it evaluates no cost function.
/// </summary>
internal sealed class QuadraticModel(LinkState links, DetourSet detours)
{
    private readonly int[] _slotOfLink = new int[links.Flow.Length];
    private double[] _rootSlopes = [];
    private Term[] _terms = [];
    private Row[] _rows = [];
    private double[] _mainFlows = [];

    /// <summary>One detour.</summary>
    public struct Row
    {
        public int Start, End;

        /// <summary>Index into <see cref="MainFlows"/>, which the detours of a pair share.</summary>
        public int Main;

        public double Excess, InverseCurvature;

        /// <summary>The route's flow before any shift, and the shift y onto it.</summary>
        public double Flow, Shift;
    }

    private struct Term
    {
        public int Slot;
        public double Weight;
    }

    public int RowCount => detours.Count;

    /// <summary>The length of a vector z.</summary>
    public int SlotCount => detours.InvolvedLinks.Count;

    public Row[] Rows => _rows;

    /// <summary>What each main route has left after the shifts so far.</summary>
    public double[] MainFlows => _mainFlows;

    /// <summary>Expands at the present flows, with no shift yet. Returns the excess cost there.</summary>
    public double Expand(RouteSet routes)
    {
        Arrays.Reserve(ref _rootSlopes, SlotCount);
        Arrays.Reserve(ref _terms, detours.LinkCount);
        Arrays.Reserve(ref _rows, RowCount);
        Arrays.Reserve(ref _mainFlows, RowCount);
        for (int slot = 0; slot < SlotCount; slot++)
        {
            _slotOfLink[detours.InvolvedLinks[slot]] = slot;
            _rootSlopes[slot] = Math.Sqrt(links.Slope[detours.InvolvedLinks[slot]]);
        }

        double total = 0;
        int main = -1;
        for (int i = 0; i < RowCount; i++)
        {
            ref Detour detour = ref detours.Detours.At(i);
            if (i == 0 || detour.MainRoute != detours.Detours.At(i - 1).MainRoute)
                _mainFlows[++main] = routes[detour.MainRoute].Flow;
            (double excess, double curvature) = WriteTerms(detour);
            double flow = routes[detour.Route].Flow;
            _rows.At(i) = new Row { Start = detour.Start, End = detour.End, Main = main, Excess = excess, InverseCurvature = 1 / double.MaxNative(curvature, 1e-200), Flow = flow };
            total += excess * (excess > 0 ? flow : -_mainFlows[main]);
        }

        return total;
    }

    /// <summary>The row's excess after the shifts that gave <paramref name="z"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Gradient(in Row row, double[] z)
    {
        Term[] terms = _terms;
        double sum = row.Excess;
        for (int i = row.Start; i < row.End; i++)
            sum += terms.At(i).Weight * z.At(terms.At(i).Slot);
        return sum;
    }

    /// <summary>Adds to <paramref name="z"/> the effect of shifting <paramref name="amount"/> onto the row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Spread(in Row row, double amount, double[] z)
    {
        Term[] terms = _terms;
        for (int i = row.Start; i < row.End; i++)
            z.At(terms.At(i).Slot) += terms.At(i).Weight * amount;
    }

    /// <summary>Adds to each link's slot the change of flow from the row's shift.</summary>
    public void SpreadFlow(in Row row, double[] flowChanges)
    {
        for (int i = row.Start; i < row.End; i++)
            flowChanges.At(_terms.At(i).Slot) += double.CopySign(1, _terms.At(i).Weight) * row.Shift;
    }

    private (double Excess, double Curvature) WriteTerms(in Detour detour)
    {
        (int[] list, int[] slotOf, double[] cost, double[] roots, Term[] terms) = (detours.Links, _slotOfLink, links.Cost, _rootSlopes, _terms);
        double excess = detour.ConstantExcess, curvature = 0;
        for (int i = detour.Start; i < detour.End; i++)
        {
            int link = list.At(i), slot = slotOf.At(link);
            double sign = 1 + 2 * ((detour.Split - 1 - i) >> 31);
            double root = roots.At(slot);
            terms.At(i).Slot = slot;
            terms.At(i).Weight = sign * root;
            excess += sign * cost.At(link);
            curvature += root * root;
        }

        return (excess, curvature);
    }
}
