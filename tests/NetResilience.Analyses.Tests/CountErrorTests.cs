using NetResilience.Analyses.Calibration;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Analyses.Tests;

public class CountErrorTests
{
    [Theory]
    [InlineData(0.5, new[] { 4.0, 20, 0 })]
    [InlineData(0.5, new[] { 100.0, 200 })]
    [InlineData(50, new[] { 100.0, 200, 300, 400, 500, 600, 700, 1200 })]
    [InlineData(0.005, new[] { 0.1, 4494.66 })]
    [InlineData(0, new[] { 4, Math.PI })]
    public void Rounding_is_half_of_the_last_digit(double expected, double[] counts) =>
        Assert.Equal(expected, CountError.RoundingOf([new Observation("one", new Demand([]), [.. counts])]));

    [Fact]
    public async Task The_ranges_hold_the_truth_when_the_counts_are_within_their_error()
    {
        int narrowed = 0;
        for (int seed = 0; seed < 24; seed++)
        {
            var random = new SeededRandom(seed, 4);
            CostForm form = seed % 2 == 0 ? CostForm.Bpr : CostForm.Linear;
            double highest = form == CostForm.Bpr ? 1 : 0.05;
            TrafficModel blank = ClassicNetworks.NguyenDupuis();
            double[] truth = [.. blank.Network.Links.Select(_ => highest * (0.1 + 0.8 * random.NextDouble()))];
            TrafficModel model = blank.With(form.Apply(blank.Network, truth));
            double share = seed % 3 == 0 ? 0.002 : 0;
            double Count(double flow) =>
                share == 0 ? Math.Round(flow) : flow * (1 + 0.99 * share * (2 * random.NextDouble() - 1));
            IReadOnlyList<Observation> exact = await Observations.GenerateAsync(
                model,
                Observations.VariedTrips(model, 6, seed),
                0,
                0,
                1e-12,
                ProtectionCases.Context()
            );
            Observation[] counted =
            [
                .. exact.Select(observation => observation with { Flows = [.. observation.Flows.Select(Count)] }),
            ];
            var options = new CalibrationOptions(form, 0, highest)
            {
                Prior = Array.ConvertAll(truth, _ => highest / 2),
                CountErrorShare = share,

                // Rounded counts do not balance with trips that are not whole.
                Imbalance = 0.01,
            };

            CalibrationResult result = await CalibrationAnalysis.RunAsync(
                model,
                counted,
                options,
                ProtectionCases.Context()
            );

            Assert.False(result.HasMisfit);
            foreach ((Estimate estimate, double value) in result.Estimates.Zip(truth))
                Assert.InRange(value, estimate.Low, estimate.High);
            narrowed += result.Estimates.Count(estimate => estimate.High - estimate.Low < 0.5 * highest);
        }

        Assert.InRange(narrowed, 10, int.MaxValue);
    }

    [Fact]
    public async Task Counts_that_are_rougher_than_stated_are_warned_of()
    {
        TrafficModel model = ClassicNetworks.NguyenDupuis();
        CalibrationResult result = await CalibrationAnalysis.RunOnGeneratedAsync(
            model,
            Observations.VariedTrips(model, 10, 1),
            noise: 0.1,
            seed: 1,
            new CalibrationOptions(CostForm.Bpr, 0, 2),
            ProtectionCases.Context()
        );
        Assert.True(result.HasMisfit);
        Assert.Contains(result.Warnings, warning => warning.Contains("may miss the true values"));
    }
}
