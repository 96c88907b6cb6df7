using NetResilience.Assignment.Costs;

namespace NetResilience.Assignment.Equilibration;

/// <summary>
/// Equilibrates one detour at a time against its main route, on the true cost functions. It converges
/// slowly, but is safe however far the flows are from equilibrium.
/// </summary>
internal sealed class PairwiseShifter(DetourSet detours)
{
    private const int MaxTrials = 30;

    public void Sweep(double[] flows)
    {
        for (int i = 0; i < detours.Count; i++)
        {
            ref Detour detour = ref detours.Detours.At(i);
            (double excess, double curvature) = detours.Compare(detour);
            (int from, int to) = excess > 0 ? (detour.Route, detour.MainRoute) : (detour.MainRoute, detour.Route);
            double available = flows[from];
            if (available == 0 || excess == 0)
                continue;
            double moved = Shift(detour, excess, curvature, available);
            flows[from] -= moved;
            flows[to] += moved;
        }
    }

    // Moves flow to the cheaper route until the difference in cost is at least halved, by Newton's
    // method within a bracket. One step is nearly always enough; an empty or concave link needs more.
    private double Shift(in Detour detour, double excess, double curvature, double available)
    {
        double ontoDetour = excess > 0 ? -1 : 1;
        double saving = Math.Abs(excess);
        double enough = saving / 2;
        double moved = 0;
        double tooLittle = 0;
        double tooMuch = double.PositiveInfinity;
        for (int trial = 0; trial < MaxTrials; trial++)
        {
            double next = Math.Min(moved + saving / curvature, available);
            if (!(next > tooLittle && next < tooMuch))
                next = (tooLittle + Math.Min(tooMuch, available)) / 2;
            Move(detour, ontoDetour * (next - moved));
            moved = next;
            (excess, curvature) = detours.Compare(detour);
            saving = -ontoDetour * excess;
            bool hasMovedAll = saving > 0 && moved == available;
            if (Math.Abs(saving) <= enough || hasMovedAll || Math.Abs(saving) <= RoundingError(detour))
                break;
            if (saving > 0)
                tooLittle = moved;
            else
                tooMuch = moved;
        }

        return moved;
    }

    // The rounding error in a detour's excess, from its costs and from the flows behind them.
    private double RoundingError(in Detour detour)
    {
        double size = Math.Abs(detour.ConstantExcess);
        foreach (Term term in detours.Terms.AsSpan(detour.Terms.Start..detour.Terms.End))
            size += Size(detours.Slots, term.Own) + Size(detours.Slots, term.Main);
        return size * 4e-16;
    }

    private static double Size(LinkState slots, int slot) =>
        slots.Cost[slot] + Math.Abs(slots.Flow[slot]) * slots.Slope[slot];

    private void Move(in Detour detour, double ontoDetour)
    {
        LinkState slots = detours.Slots;
        double[] flow = detours.Slots.Flow;
        foreach (Term term in detours.Terms.AsSpan(detour.Terms.Start..detour.Terms.End))
        {
            slots.SetFlow(term.Own, flow.At(term.Own) + ontoDetour);
            slots.SetFlow(term.Main, flow.At(term.Main) - ontoDetour);
        }
    }
}
