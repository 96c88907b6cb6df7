using NetResilience.Analyses.Restoration;
using NetResilience.Assignment;
using NetResilience.Formats;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests;

/// <summary>Seeded repair problems, and their plans solved cold, without the product's search code.</summary>
internal static class RepairCases
{
    public static (TrafficModel Model, RestorationOptions Options) Shared(string folder, params double[] budgets)
    {
        string path = SharedData.PathOf("data", folder);
        var log = new InputLog();
        TrafficModel model = TntpFiles.Locate(path).ReadModel(log);
        return (
            model,
            new RestorationOptions(
                DamageTable.Read(Path.Combine(path, "damage.csv"), model.Network, log),
                RepairTable.Read(Path.Combine(path, "repairs.csv"), model.Network, log),
                budgets
            )
        );
    }

    /// <summary>
    /// Half the links are closed outright. Some options are free, add nothing, or are dearer than a better one.
    /// </summary>
    public static RestorationOptions Random(TrafficModel model, int seed, int sites, int mostOptions = 2)
    {
        var random = new SeededRandom(seed, 11);
        LinkDamage[] damage =
        [
            .. Enumerable
                .Range(0, model.Network.Links.Length)
                .OrderBy(_ => random.NextDouble())
                .Take(sites)
                .Order()
                .Select(link => new LinkDamage(
                    link,
                    model.Network.Links[link].Capacity * random.Pick<double>([0, 0, 0.1, 0.5])
                )),
        ];
        RepairOption[] repairs =
        [
            .. from site in damage
            from option in Enumerable.Range(1, 1 + random.Next(mostOptions))
            select new RepairOption(
                site.Link,
                $"o{option}",
                random.Next(8),
                Math.Max(model.Network.Links[site.Link].Capacity, 5) * random.Pick<double>([0, 0.3, 0.5, 0.5, 1, 1, 2])
            )
            {
                Duration = random.Next(7) / 2.0,
            },
        ];
        return new RestorationOptions(damage, repairs, [random.Next(sites), sites + random.Next(2 * sites)]);
    }

    public static IEnumerable<RepairOption[]> AllPlans(IEnumerable<RepairOption> repairs) =>
        repairs
            .GroupBy(repair => repair.Link)
            .Aggregate(
                (IEnumerable<RepairOption[]>)
                    [
                        [],
                    ],
                (plans, options) =>
                    plans.SelectMany(plan => options.Select(option => (RepairOption[])[.. plan, option]).Prepend(plan))
            );

    /// <summary>Solves plans; the loss of surplus is the area under the demand curve by Simpson's rule.</summary>
    public static Func<IEnumerable<RepairOption>, (double Unserved, double Time, double Loss)> Solver(
        TrafficModel model,
        RepairRules rules
    )
    {
        var reference = Equilibrium.Solve(model).PairCosts;
        double cutOffPrice = reference.Where(double.IsFinite).DefaultIfEmpty(0).Max() is > 0 and double longest
            ? 10 * longest
            : 1;
        var solver = new EquilibriumSolver(
            model,
            new TravelBehaviour
            {
                UnservedCost = rules.UnservedCost,
                ElasticDemand = rules.Elasticity == 0 ? null : new ElasticDemand(rules.Elasticity, reference),
            }
        );
        double Loss(double before, double after)
        {
            double Paid(double cost) =>
                Math.Min(cost, rules.UnservedCost ?? (double.IsFinite(cost) ? cost : cutOffPrice));
            if (
                rules.Elasticity == 0
                || before is 0 or double.PositiveInfinity
                || after <= before
                || before >= rules.UnservedCost
            )
            {
                return Paid(after) - Paid(before);
            }

            double step =
                (Math.Min(Math.Min(after, rules.UnservedCost ?? after), before * (1 - 25 / rules.Elasticity)) - before)
                / 400;
            return step
                / 3
                * Enumerable
                    .Range(0, 401)
                    .Sum(i => (i is 0 or 400 ? 1 : 2 + 2 * (i % 2)) * Math.Exp(rules.Elasticity * i * step / before));
        }

        return plan =>
        {
            double[] capacities = LinkDamage.Apply(model.Network, rules.Damage);
            foreach (RepairOption repair in plan)
                capacities[repair.Link] += repair.CapacityAdded;
            SolveSummary summary = solver.Solve(capacities, new StoppingRule());
            return (
                summary.UnservedDemand,
                summary.TotalTravelTime,
                model
                    .Demand.Pairs.Select((pair, index) => pair.Volume * Loss(reference[index], solver.PairCosts[index]))
                    .Sum()
            );
        };
    }
}
