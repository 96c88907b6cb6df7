using MemoryPack;
using NetResilience.Analyses.Protection.Capped;
using NetResilience.Analyses.Protection.Hedging;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Protection;

/// <summary>A linear lower bound on some cost: Constant + Slopes · u.</summary>
[MemoryPackable]
internal sealed partial record Cut(double Constant, double[] Slopes)
{
    public double At(double[] protection) => Constant + Vectors.Dot(Slopes, protection);
}

/// <summary>
/// For each scenario, a cut below its cost at every protection, from the system optimum at one. The model
/// must weigh no toll or distance, which the objective leaves out.
/// </summary>
/// <remarks>
/// At any link prices τ, flow × time ≥ τ × flow − capacity × shadow price, where the shadow price is the most that
/// load × (τ − time) can be. So any flow costs at least the trips' cheapest routes at τ, less Σ capacity × shadow
/// price. The solve only supplies good prices, its marginal costs: the cut holds whatever its gap.
/// </remarks>
[MemoryPackable]
internal sealed partial record OptimumCutTask(Recourse Recourse, Damage[] Cases, double[][] Protections)
{
    // Rough prices cost the bound about as much as their gap.
    private const double EnoughGap = 1e-6;

    public static TaskKind<OptimumCutTask, Cut[]> Kind { get; } =
        new("optimum-cut/1", (task, context) => task.Run(context));

    private Cut[] Run(WorkContext context)
    {
        SolveSettings settings = Recourse.Settings with
        {
            Objective = Objective.SystemOptimum,
            Gap = Math.Max(Recourse.Settings.Gap, EnoughGap),
        };
        EquilibriumSolver solver = settings.SolverFor(context);
        double[] undamaged = context.Model.Network.Capacities();
        Cut CutOf(Damage damage, double[] protection)
        {
            double[] capacities = CongestionSolver.Capacities(undamaged, damage, protection);
            solver.Solve(capacities, settings.Rule(), Baseline.Of(context, settings).Start, context.Cancellation);
            double ShadowPrice(Link link, int index) =>
                Recourse.TimeValue * CapacityShadowPrice.Of(link.Delay, solver.Flows[index], capacities[index]);
            double[] shadowPrices = [.. context.Model.Network.Links.Select(ShadowPrice)];
            Demand demand = context.Model.Demand;
            double tripCosts = demand.Pairs.Select((pair, i) => LeastCost(pair.Volume, solver.PairCosts[i])).Sum();
            return new Cut(
                tripCosts - Vectors.Dot(shadowPrices, damage.ApplyTo([.. undamaged])),
                [.. damage.Links.Select((link, i) => -shadowPrices[link] * (undamaged[link] - damage.Capacities[i]))]
            );
        }

        return [.. Cases.Zip(Protections, CutOf)];
    }

    // Of an OD pair whose trips may travel at this price, or be unserved.
    private double LeastCost(double volume, double price)
    {
        if (Recourse.Model == RecourseModel.Congestion)
            return Recourse.TimeValue * volume * Math.Min(price, Recourse.Settings.UnservedCost);
        double held = Math.Min(Recourse.TimeValue * price / (2 * CappedRecourse.HoldingPrice), volume);
        return CappedRecourse.HoldingPrice * held * held
            + (held < volume ? Recourse.TimeValue * price * (volume - held) : 0);
    }
}
