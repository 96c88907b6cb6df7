using NetResilience.Networks.Generators;

namespace NetResilience.Networks.Tests;

public class ModelTests
{
    [Fact]
    public void Demand_is_sorted_and_counts_trips_within_a_zone_apart()
    {
        var demand = new Demand([
            new TripPair(2, 0, 1),
            new TripPair(1, 1, 5),
            new TripPair(0, 2, 0),
            new TripPair(0, 1, 3),
        ]);
        Assert.Equal([new TripPair(0, 1, 3), new TripPair(2, 0, 1)], demand.Pairs.ToArray());
        Assert.Equal((8, 10), (demand.Scale(2).TotalVolume, demand.Scale(2).IntrazonalVolume));
    }

    [Fact]
    public void Invalid_parts_are_refused()
    {
        Node[] nodes = [new("a"), new("b")];
        var link = new Link("1", 0, 1, 1, DelayFunction.Bpr(1));
        Assert.Throws<ArgumentException>(() => new Network(nodes, [link, link]));
        Assert.Throws<ArgumentException>(() => new Network(nodes, [link with { To = 2 }]));
        Assert.Throws<ArgumentOutOfRangeException>(() => new Network(nodes, [link with { Capacity = double.NaN }]));
        Assert.Throws<ArgumentException>(() => new Demand([new TripPair(0, 1, 1), new TripPair(0, 1, 2)]));
    }

    [Fact]
    public void A_model_survives_encoding_and_its_hash_follows_its_content()
    {
        TrafficModel model = RandomNetworks.Awkward(3);
        TrafficModel copy = ModelEncoding.Decode(ModelEncoding.Encode(model));
        Assert.Equal(model.Network.Links.ToArray(), copy.Network.Links.ToArray());
        Assert.Equal(model.Demand.Pairs.ToArray(), copy.Demand.Pairs.ToArray());
        Assert.Equal(model.Hash, copy.Hash);
        Assert.NotEqual(model.Hash, model.With(model.Demand.Scale(1.0000001)).Hash);
    }

    [Fact]
    public void A_false_count_or_a_cut_is_refused_before_memory_is_taken()
    {
        byte[] bytes = ModelEncoding.Encode(ClassicNetworks.Braess());
        Assert.Throws<InvalidDataException>(() => ModelEncoding.Decode(bytes[..^9]));
        BitConverter.GetBytes(500_000_000).CopyTo(bytes, 0);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Throws<InvalidDataException>(() => ModelEncoding.Decode(bytes));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100_000);
    }

    [Theory]
    [InlineData(4, 48, 240)]
    [InlineData(6, 120, 1260)]
    [InlineData(10, 360, 9900)]
    public void Grids_have_the_sizes_and_parameters_of_the_paper(int side, int links, int pairs)
    {
        TrafficModel grid = SquareGrid.Generate(side, seed: 7);
        Assert.Equal(
            (side * side, links, pairs),
            (grid.Network.Nodes.Length, grid.Network.Links.Length, grid.Demand.Pairs.Length)
        );
        Assert.Equal([1500.0, 3000, 4500], grid.Network.Capacities().Distinct().Order());
        Assert.Equal([4.0, 8, 12], grid.Network.Links.Select(link => link.Delay.FreeFlowTime).Distinct().Order());
        double[] times = new FlowAudit(grid, new double[links]).PairCosts;
        double[] products = [300 * 300, 300 * 450, 300 * 600, 450 * 450, 450 * 600, 600 * 600];
        Assert.All(grid.Demand.Pairs.Zip(times), pair =>
            Assert.Contains(Math.Round(pair.First.Volume * pair.Second * pair.Second, 3), products)
        );
        Assert.Equal(grid.Hash, SquareGrid.Generate(side, seed: 7).Hash);
        Assert.NotEqual(grid.Hash, SquareGrid.Generate(side, seed: 8).Hash);
    }
}
