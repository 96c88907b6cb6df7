using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests;

public class BuiltInNetworkTests
{
    [SkippableTheory]
    [InlineData(false, 7)]
    [InlineData(true, 2)]
    public void Scaling_down_Sioux_Falls_gives_the_papers_two_instances(bool heavy, int cuts)
    {
        TrafficModel model = SharedData.Model("SiouxFalls");
        Approx.Equal(
            Math.Pow(0.9, cuts) * model.Demand.TotalVolume,
            BuiltInNetworks.ScaleDown(model, heavy).Demand.TotalVolume,
            1e-12
        );
    }

    [Theory]
    [InlineData("grid-5", 0.8, 1.5)]
    [InlineData("grid-5h", 1.2, 2.5)]
    public void A_grid_has_the_most_demand_that_keeps_its_congestion_limits(string name, double mean, double greatest)
    {
        TrafficModel grid = BuiltInNetworks.Find(name, seed: 4)!;
        bool Fits(double scale)
        {
            double[] loads =
            [
                .. Equilibrium
                    .Solve(grid.With(grid.Demand.Scale(scale)))
                    .Flows.Zip(grid.Network.Capacities(), (flow, capacity) => flow / capacity),
            ];
            return loads.Average() <= mean && loads.Max() <= greatest;
        }

        Assert.True(Fits(1));
        Assert.False(Fits(1 / 0.9));
        Assert.Equal(grid.Hash, BuiltInNetworks.Find($"{name}-4", seed: 9)!.Hash);
    }
}
