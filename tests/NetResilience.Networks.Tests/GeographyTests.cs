using NetResilience.Networks.Generators;

namespace NetResilience.Networks.Tests;

public class GeographyTests
{
    [Fact]
    public void Great_circles_agree_with_the_angle_between_unit_vectors()
    {
        var random = new SeededRandom(1);
        Position Anywhere() => new(360 * random.NextDouble() - 180, 180 * random.NextDouble() - 90);
        for (int trial = 0; trial < 500; trial++)
        {
            Position a = Anywhere();
            Position b = Anywhere();
            double cosine =
                double.SinPi(a.Y / 180) * double.SinPi(b.Y / 180)
                + double.CosPi(a.Y / 180) * double.CosPi(b.Y / 180) * double.CosPi((a.X - b.X) / 180);
            Approx.Equal(6371008.8 * Math.Acos(cosine), Geography.Distance(a, b, isGeographic: true), 1e-10);
        }
    }

    [Fact]
    public void Drawings_are_not_taken_for_longitudes_and_latitudes()
    {
        Assert.True(Geography.IsGeographic(IowaStandIn.Model().Network.Nodes, crs: null));
        Assert.False(Geography.IsGeographic(IowaStandIn.Model().Network.Nodes, "EPSG:3735"));
        Assert.False(ClassicNetworks.NguyenDupuis().Network.IsGeographic());
    }
}
