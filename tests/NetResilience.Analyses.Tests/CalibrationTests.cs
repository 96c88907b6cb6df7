using NetResilience.Analyses.Calibration;
using NetResilience.Analyses.Protection;
using NetResilience.Networks;
using NetResilience.Networks.Generators;
using static NetResilience.Analyses.Tests.ProtectionCases;

namespace NetResilience.Analyses.Tests;

public class CalibrationTests
{
    private static readonly TrafficModel TwoRoads = new(
        new Network(
            [new("a"), new("b")],
            [
                new("1", 0, 1, 1, DelayFunction.Linear(2, 3)),
                new("2", 0, 1, 1, DelayFunction.Linear(6, 1)),
                new("3", 1, 0, 1, DelayFunction.Linear(1, 7)),
            ]
        ),
        new Demand([])
    );

    [Fact]
    public async Task One_observation_leaves_a_line_of_parameters_and_a_second_fixes_them()
    {
        // 2 + 4 φ₁ = 6 + 2 φ₂ leaves φ₁ = 1 + φ₂ / 2, and 2 + 7 φ₁ = 6 + 5 φ₂ then gives 2 and 2.
        var options = new CalibrationOptions(CostForm.Linear, 1, 10) { HasExactCounts = true };

        CalibrationResult one = await CalibrationAnalysis.RunAsync(TwoRoads, [Counted(4, 2)], options, Context());
        CalibrationResult two = await CalibrationAnalysis.RunAsync(
            TwoRoads,
            [Counted(4, 2), Counted(7, 5)],
            options,
            Context()
        );

        AssertEstimates(one, (1.5, 1.5, 6), (1, 1, 10), (7, 1, 10));
        AssertEstimates(two, (2, 2, 2), (2, 2, 2), (7, 1, 10));
        Assert.Equal(ResultStatus.Optimal, two.Status);
        Assert.InRange(two.FlowError, 0, 1e-6);

        // With the prior's 3 and 1, the first road takes 2.5 of 6 trips and 4 of 12.
        Approx.Equal(Math.Sqrt(2 * 1.5 * 1.5 + 2 * 3 * 3), two.PriorFlowError, 1e-6);
    }

    [Fact]
    public async Task Costs_that_already_fit_are_left_to_the_digit()
    {
        CalibrationResult result = await CalibrationAnalysis.RunAsync(
            TwoRoads,
            [Counted(2, 2)],
            new CalibrationOptions(CostForm.Linear, 1, 10) { HasExactCounts = true },
            Context()
        );

        Assert.Equal([3, 1, 7], result.Estimates.Select(estimate => estimate.Value));
        AssertEstimates(result, (3, 3, 10), (1, 1, 8), (7, 1, 10));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Counts_that_no_costs_explain_get_the_least_sum_of_squares(int seed)
    {
        var random = new SeededRandom(seed);
        Observation[] observations =
        [
            .. Enumerable
                .Range(1, 6)
                .Select(size => Counted(2 + size + random.NextDouble(), size + random.NextDouble())),
        ];
        double Squares(double first, double second) =>
            observations.Sum(seen =>
                (2 + first * seen.Flows[0] - 6 - second * seen.Flows[1]) is var dearer
                    ? Math.Pow(dearer * seen.Flows[dearer > 0 ? 0 : 1], 2)
                    : 0
            );
        double least = Least(first => Least(second => Squares(first, second)));

        CalibrationResult result = await CalibrationAnalysis.RunAsync(
            TwoRoads,
            observations,
            new CalibrationOptions(CostForm.Linear, 1, 10),
            Context()
        );

        Assert.Equal(ResultStatus.Optimal, result.Status);
        Approx.Equal(least, result.Objective, 1e-6);
        Approx.Equal(Squares(result.Estimates[0].Value, result.Estimates[1].Value), result.Objective, 1e-9);
        Assert.InRange(result.LowerBound, (1 - 1e-5) * least, (1 + 1e-8) * least);
    }

    [Theory]
    [InlineData(1, true, false)]
    [InlineData(2, false, false)]
    [InlineData(3, true, true)]
    [InlineData(4, false, true)]
    public async Task Generated_observations_are_reproduced_and_the_ranges_hold_the_truth(
        int seed,
        bool isLinear,
        bool hasManyPairs
    )
    {
        TrafficModel model = Ladder(seed, isLinear).Model;
        CostForm form = CostForms.Of(model.Network);
        IReadOnlyList<Demand> demands = hasManyPairs
            ? Observations.VariedTrips(model, 8, seed)
            : Observations.EachPair(model.Network, 12);
        var options = new CalibrationOptions(form, 0.1, 12) { Prior = [.. model.Network.Links.Select(_ => 4.0)] };

        CalibrationResult result = await CalibrationAnalysis.RunAsync(
            model,
            await Observations.GenerateAsync(model, demands, 0, 0, 1e-12, Context()),
            options,
            Context()
        );

        Assert.Equal((ResultStatus.Optimal, hasManyPairs ? 8 : 30), (result.Status, result.Observations.Length));
        Assert.InRange(result.FlowError, 0, 1e-4);
        Assert.InRange(result.PriorFlowError, 0.1, 1000);
        Assert.All(result.Estimates.Zip(form.Parameters(model.Network)), link =>
            Assert.InRange(link.Second, link.First.Low - 1e-6, link.First.High + 1e-6)
        );
        Assert.Contains(result.Estimates, estimate => estimate.High - estimate.Low < 5);
    }

    [Fact]
    public async Task Noise_keeps_flows_conserved_and_the_fit_is_no_worse_than_the_truth()
    {
        for (int seed = 1; seed <= 12; seed++)
        {
            TrafficModel model = RandomNetworks.Awkward(seed, maxNodes: 7);
            model = model.With(
                CostForm.Linear.Apply(model.Network, [.. model.Network.Links.Select((_, link) => 0.2 + link % 5 / 4.0)])
            );
            IReadOnlyList<Observation> noisy = await Observations.GenerateAsync(
                model,
                Observations.EachPair(model.Network, 20),
                0.2,
                seed,
                1e-10,
                Context()
            );
            Assert.Null(FlowCheck.Find(model.Network, noisy, 1e-9));

            CalibrationResult result = await CalibrationAnalysis.RunAsync(
                model,
                noisy,
                new CalibrationOptions(CostForm.Linear, 0.1, 2),
                Context()
            );

            double ofTruth = new FitTask(
                CostForm.Linear,
                CostForm.Linear.Parameters(model.Network),
                [.. noisy.Select(SparseObservation.Of)]
            )
                .Run(model, CountError.None)
                .Sum(fit => fit.Excess * fit.Excess);
            Assert.True(result.Status == ResultStatus.Optimal, $"seed {seed}: {string.Join("; ", result.Warnings)}");
            Assert.InRange(result.Objective, result.LowerBound, ofTruth + 1e-9);
        }
    }

    [Fact]
    public void Faulty_counts_are_named()
    {
        string? Fault(double imbalance, params double[] flows) =>
            FlowCheck.Find(TwoRoads.Network, [Counted(4, 2) with { Flows = [.. flows] }], imbalance);

        Assert.StartsWith(
            "observation 'x' breaks flow conservation at node a: 0 arrive and 6 trips start, but 6.5 leave",
            Fault(1e-3, 4.5, 2, 0)
        );
        Assert.Null(Fault(0.2, 4.5, 2, 0));
        Assert.Contains("each of the 3 links", Fault(1e-3, 4, 2));
        Assert.Contains(
            "too little flow",
            FlowCheck.Find(TwoRoads.Network, [new("y", new Demand([new(0, 1, 5), new(1, 0, 5)]), [1, 0, 1])], 1e-3)
        );
    }

    [Theory]
    [InlineData(CostForm.Linear, 2, 10, 0.1)]
    [InlineData(CostForm.Bpr, 0.1, 0.2, 0.001)]
    public async Task In_the_pipeline_learnt_costs_give_the_original_plan_and_uniform_costs_do_not(
        CostForm form,
        double lowest,
        double highest,
        double leastDistance
    )
    {
        TrafficModel model = ProtectionNetworks.NguyenDupuis();
        var protection = new ProtectionOptions(PipelineAnalysis.EverySecondRoad(model.Network), 6)
        {
            Model = RecourseModel.Capped,
        };

        PipelineResult result = await PipelineAnalysis.RunAsync(
            model,
            new PipelineOptions(new CalibrationOptions(form, lowest, highest), protection)
            {
                Trials = 3,
                FreeFlowTimes = (2, 10),
            },
            Context()
        );

        Assert.Equal(
            (ResultStatus.Converged, 38, 9, 18),
            (result.Status, model.Network.Links.Length, protection.Scenarios.Count, result.Links.Length)
        );
        Assert.All(result.Trials, trial => Assert.InRange(Math.Max(trial.OriginalToLearnt, trial.FlowError), 0, 1e-3));
        double[] distances = [.. result.Trials.Select(trial => trial.UniformToOriginal).Order()];
        TrialSummary summary = result.Summarise(trial => trial.UniformToOriginal);
        Assert.InRange(summary.Mean, leastDistance, 1);
        Assert.Equal(distances[1], summary.Median, 1e-12);

        // Student's t with two degrees of freedom has its 99.5% point at 9.925.
        Approx.Equal(
            9.925 * Math.Sqrt(distances.Sum(distance => Math.Pow(distance - summary.Mean, 2)) / 2 / 3),
            summary.Interval!.Value.High - summary.Mean,
            1e-4
        );
    }

    private static Observation Counted(double first, double second) =>
        new("x", new Demand([new(0, 1, first + second)]), [first, second, 0]);

    // Of a convex function from 1 to 10, by ternary search.
    private static double Least(Func<double, double> function)
    {
        (double low, double high) = (1, 10);
        while ((high - low) / 3 is > 1e-10 and double third)
            (low, high) = function(low + third) < function(high - third) ? (low, high - third) : (low + third, high);
        return function(low);
    }

    private static void AssertEstimates(
        CalibrationResult result,
        params (double Value, double Low, double High)[] expected
    )
    {
        foreach (((double value, double low, double high), Estimate estimate) in expected.Zip(result.Estimates))
        {
            Assert.InRange(
                Vectors.Distance([value, low, high], [estimate.Value, estimate.Low, estimate.High]),
                0,
                1e-6
            );
        }
    }
}
