namespace NetResilience.Networks.Tests;

public class PortableMathTests
{
    [Fact]
    public void Agrees_with_the_platform_to_a_few_last_bits()
    {
        var random = new SeededRandom(1);
        for (int i = 0; i < 100_000; i++)
        {
            double x = Math.Exp(40 * random.NextDouble() - 20);
            double y = 1400 * random.NextDouble() - 700;
            Approx.Equal(Math.Log(x), PortableMath.Log(x), 3e-16, 3e-16);
            Approx.Equal(Math.Exp(y), PortableMath.Exp(y), 7e-16);
            double load = 3 * random.NextDouble() + 0.1;
            double power = 7 * random.NextDouble();
            Approx.Equal(Math.Pow(load, power), PortableMath.Pow(load, power), 6e-15);
        }
    }

    [Fact]
    public void Handles_the_ends_of_its_range()
    {
        Assert.Equal(1, PortableMath.Pow(0, 0));
        Assert.Equal(0, PortableMath.Pow(0, 0.5));
        Assert.Equal(1, PortableMath.Pow(1, 16.83));
        Assert.Equal(double.PositiveInfinity, PortableMath.Exp(1000));
        Assert.True(double.IsNaN(PortableMath.Log(-1)));
        Approx.Equal(Math.Log(1e-320), PortableMath.Log(1e-320), 1e-15);
    }
}
