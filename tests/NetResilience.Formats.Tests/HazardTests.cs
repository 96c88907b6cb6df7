using NetResilience.Formats.Geo;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Formats.Tests;

public sealed class HazardTests : IDisposable
{
    // In Braess's network link 4 runs from (2, 2) to (2, 0), and link 1 from (0, 1) to (2, 2). All capacities are 1.
    private const string OverLink4 = "[[1.9,0.9],[2.1,0.9],[2.1,1.1],[1.9,1.1],[1.9,0.9]]",
        OverLink1 = "[[0.9,1.4],[1.1,1.4],[1.1,1.6],[0.9,1.6],[0.9,1.4]]";

    private readonly TempFolder _folder = new();
    private readonly InputLog _log = new();
    private readonly Network _network = ClassicNetworks.Braess().Network;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_link_that_crosses_polygons_keeps_what_the_worst_leaves()
    {
        HazardFile file = Write(
            Polygon("\"Depth\":0.15", OverLink4),
            Polygon("\"depth\":0.075", OverLink4),
            Polygon("\"depth\":2", OverLink1)
        );
        Assert.Equal([new(0, 0), new LinkDamage(3, 0.5)], Assert.Single(file.Overlay(_network, _log)).Damage.ToArray());
        var curve = new DamageCurve([(0.1, 1), (0.2, 0.5), (1, 0.25)]);
        LinkDamage[] damage = [.. (file with { Curve = curve }).Overlay(_network, _log)[0].Damage];
        Assert.Equal([(0, 0.25), (3, 0.75)], damage.Select(link => (link.Link, Math.Round(link.CapacityLeft, 12))));
    }

    [Fact]
    public void A_hole_spares_its_links_and_left_over_probability_is_a_calm_scenario()
    {
        IReadOnlyList<Scenario> scenarios = Write(
                Polygon(
                    "\"scenario\":\"ring\",\"probability\":0.1,\"capacity_kept\":0",
                    "[[-9,-9],[9,-9],[9,9],[-9,9],[-9,-9]],[[-1,-1],[-1,3],[5,3],[5,-1],[-1,-1]]"
                ),
                Polygon("\"scenario\":\"spot\",\"probability\":0.2,\"capacity_kept\":0.4", OverLink4)
            )
            .Overlay(_network, _log);
        Assert.Equal(
            [("ring", 0.1, 0), ("spot", 0.2, 1), ("no-hazard", 0.7, 0)],
            scenarios.Select(scenario => (scenario.Name, scenario.Probability, scenario.Damage.Length))
        );
        Assert.Contains("line 2: the polygon touches no link", _log.Warnings[0]);
    }

    [Theory]
    [InlineData("\"depth\":\"deep\"", OverLink4, "line 3: depth 'deep' is not a number")]
    [InlineData("", OverLink4, "line 3: the feature has no value of the property depth")]
    [InlineData("\"depth\":1,\"scenario\":\"a\"", OverLink4, "line 2: the feature has no scenario")]
    [InlineData("\"depth\":1,\"probability\":2", OverLink4, "line 3: probability 2 is not between 0 and 1")]
    [InlineData("\"depth\":1", "[[0,0],[1,0],[1,1],[0,1]]", "line 3: not a valid GeoJSON feature")]
    [InlineData("\"depth\":1", "[[0,0],[1],[1,1],[0,0]]", "line 3: not a valid GeoJSON feature")]
    [InlineData("\"depth\":1", "[[0,0] [1,0]]", "line 3: not valid JSON")]
    public void A_faulty_feature_is_refused_with_its_line(string properties, string rings, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<InputException>(() =>
                    Write(Polygon("\"depth\":1", OverLink1), Polygon(properties, rings)).Overlay(_network, _log)
                )
                .Message
        );

    [Fact]
    public void Shares_may_be_percentages_and_unused_properties_are_warned_of()
    {
        HazardFile file = Write(Polygon("\"capacity_kept\":\"20%\",\"probability\":\"%1\",\"aep\":0.5", OverLink4));
        Scenario flood = file.Overlay(_network, _log)[0];
        Assert.Equal((0.01, new LinkDamage(3, 0.2)), (flood.Probability, Assert.Single(flood.Damage)));
        Assert.Contains("the property 'aep' is not used, and may matter", _log.Warnings[0]);
    }

    [Fact]
    public void Other_coordinates_and_an_intensity_without_a_curve_are_refused()
    {
        Assert.Contains(
            "no polygon is near the network",
            Assert
                .Throws<InputException>(() => Write(Polygon("", OverLink4)).Overlay(IowaStandIn.Model().Network, _log))
                .Message
        );
        Assert.Contains(
            "say with `curve`",
            Assert
                .Throws<InputException>(() => Write(Polygon("\"intensity\":7", OverLink4)).Overlay(_network, _log))
                .Message
        );
    }

    private static string Polygon(string properties, string rings) =>
        $"{{\"type\":\"Feature\",\"properties\":{{{properties}}},"
        + $"\"geometry\":{{\"type\":\"Polygon\",\"coordinates\":[{rings}]}}}}";

    private HazardFile Write(params string[] features) =>
        new(
            _folder.Write(
                "h.geojson",
                $"{{\"type\":\"FeatureCollection\",\"features\":[\n{string.Join(",\n", features)}\n]}}"
            )
        );
}
