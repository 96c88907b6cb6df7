using NetResilience.Networks;

namespace NetResilience.Assignment.Tests;

public class ReferenceTests
{
    private static readonly StoppingRule Tight = new(1e-12);

    [SkippableFact]
    [Trait("Tier", "Slow")]
    public void Every_reference_equilibrium_and_system_optimum_matches()
    {
        List<Dictionary<string, string>> rows = SharedData.Reference("equilibrium.csv");
        Assert.NotEmpty(rows);
        foreach (Dictionary<string, string> row in rows)
        {
            TrafficModel plain = SharedData.Model(row["network"]);
            var model = new TrafficModel(
                plain.Network,
                plain.Demand,
                row.Number("toll_weight"),
                row.Number("distance_weight")
            );
            SolveSummary user = SolveAndAudit(model, Objective.UserEquilibrium);
            Approx.Equal(row.Number("ue_beckmann"), user.Beckmann, 1e-9, context: row["network"]);
            Approx.Equal(row.Number("ue_total_travel_time"), user.TotalTravelTime, 1e-6, context: row["network"]);
            if (row["so_total_travel_time"].Length > 0)
            {
                Approx.Equal(
                    row.Number("so_total_travel_time"),
                    SolveAndAudit(model, Objective.SystemOptimum).TotalTravelTime,
                    1e-6,
                    context: row["network"]
                );
            }
        }
    }

    [SkippableFact]
    public void Elastic_demand_matches_the_unrepaired_restoration_reference()
    {
        TrafficModel model = Formats
            .Tntp.TntpFiles.Locate(SharedData.PathOf("data", "sioux-falls-14"))
            .ReadModel(new Formats.InputLog());
        double[] capacities = model.Network.Capacities();
        foreach (
            Dictionary<string, string> damage in PlainCsv.Read(
                SharedData.PathOf("data", "sioux-falls-14", "damage.csv")
            )
        )
        {
            capacities[model.Network.FindLink(damage["link_id"])!.Value] *= damage.Number("capacity_kept");
        }

        var behaviour = new TravelBehaviour
        {
            ElasticDemand = new ElasticDemand(-1, Equilibrium.Solve(model, Tight).PairCosts),
        };

        SolveSummary summary = new EquilibriumSolver(model, behaviour).Solve(capacities, Tight);

        Dictionary<string, string> expected = SharedData
            .Reference("restoration.csv")
            .Single(row => row["plan"] == "0000");
        Assert.Equal(StopReason.Converged, summary.StopReason);
        Approx.Equal(expected.Number("total_travel_time"), summary.TotalTravelTime, 1e-6);
        Approx.Equal(expected.Number("unserved_demand"), summary.UnservedDemand, 0, 1e-6 * model.Demand.TotalVolume);
    }

    private static SolveSummary SolveAndAudit(TrafficModel model, Objective objective)
    {
        var equilibrium = Equilibrium.Solve(model, Tight, new TravelBehaviour { Objective = objective });
        var audit = new FlowAudit(model, equilibrium.Flows, marginalCosts: objective == Objective.SystemOptimum);
        Assert.Equal(StopReason.Converged, equilibrium.Summary.StopReason);
        Assert.InRange(equilibrium.Summary.RelativeGap, 0, 1e-12);
        Approx.Equal(equilibrium.Summary.RelativeGap, audit.RelativeGap(audit.RoutableTrips), 0, 2e-14);
        Assert.InRange(audit.WorstImbalance(audit.RoutableTrips), 0, 1e-13 * model.Demand.TotalVolume);
        return equilibrium.Summary;
    }
}
