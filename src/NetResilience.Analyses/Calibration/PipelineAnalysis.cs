using NetResilience.Analyses.Protection;
using NetResilience.Analyses.Protection.Hedging;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Calibration;

/// <summary>
/// The experiment of Allen, Terekhov and Gabriel (2021, section 4): draw costs, observe their equilibria,
/// learn the costs back, and compare the protection under the original, the learnt and uniform costs.
/// </summary>
public static class PipelineAnalysis
{
    // A trial's rounds are small, so several run side by side.
    private const int TrialsAtOnce = 5;

    /// <summary>The paper's scenarios: with the roads in the order of their ends, the second, the fourth and so on each fail alone, in both directions.</summary>
    /// <exception cref="InputException">The network has a single road.</exception>
    public static IReadOnlyList<Scenario> EverySecondRoad(Network network)
    {
        IGrouping<(int Low, int High), int>[] roads =
        [
            .. Enumerable
                .Range(0, network.Links.Length)
                .GroupBy(link =>
                    (
                        Math.Min(network.Links[link].From, network.Links[link].To),
                        Math.Max(network.Links[link].From, network.Links[link].To)
                    )
                )
                .OrderBy(road => road.Key)
                .Where((_, index) => index % 2 == 1),
        ];
        return roads.Length > 0
            ?
            [
                .. roads.Select(road => new Scenario(
                    $"{network.Nodes[road.Key.Low].Id}-{network.Nodes[road.Key.High].Id}",
                    1.0 / roads.Length,
                    [.. road.Select(link => new LinkDamage(link, 0))]
                )),
            ]
            : throw new InputException($"the network has no second road to fail; give {new FieldName("scenarios")}");
    }

    /// <summary>Checks the options without solving anything.</summary>
    /// <exception cref="InputException">An option is out of range, or the network has no pairs of zones to observe, or too many.</exception>
    public static void Check(Network network, PipelineOptions options)
    {
        ProtectionAnalysis.Validate(options.Protection);
        _ = DemandsOf(network, options);
    }

    /// <summary>The first trials are finished whatever the time limit.</summary>
    /// <exception cref="InputException">An option is out of range.</exception>
    public static async Task<PipelineResult> RunAsync(
        TrafficModel model,
        PipelineOptions options,
        AnalysisContext context
    )
    {
        IReadOnlyList<Demand> demands = DemandsOf(model.Network, options);
        AnalysisContext quiet = context.Untimed() with { Progress = null };
        int[] links = (await ProtectionAnalysis.PoseAsync(model, options.Protection, quiet)).Links;
        var trials = new List<PipelineTrial>();
        foreach (
            int[] numbers in Enumerable
                .Range(1, options.Trials)
                .Chunk(TrialsAtOnce)
                .TakeWhile((_, index) => index == 0 || !context.TimeIsUp)
        )
        {
            context.Report("trials", trials.Count, options.Trials);
            trials.AddRange(
                await Task.WhenAll(numbers.Select(number => RunTrialAsync(model, options, demands, number, quiet)))
            );
        }

        var warnings = new List<string>();
        if (trials.Count < options.Trials)
            warnings.Add($"time ran out after {trials.Count} of {options.Trials} trials");
        if (trials.Count(trial => !trial.IsConverged) is > 0 and int rough)
            warnings.Add($"in {rough} of the trials, calibration or hedging stopped short of its tolerance");
        return new PipelineResult(
            warnings.Count > 0 ? ResultStatus.Limit : ResultStatus.Converged,
            [.. links],
            [.. trials],
            [.. warnings]
        );
    }

    private static IReadOnlyList<Demand> DemandsOf(Network network, PipelineOptions options) =>
        Observations.EachPair(network, options.Volume ?? Observations.UsualVolume(network));

    private static async Task<PipelineTrial> RunTrialAsync(
        TrafficModel model,
        PipelineOptions options,
        IReadOnlyList<Demand> demands,
        int number,
        AnalysisContext context
    )
    {
        var random = new SeededRandom(options.Seed, number);
        double Draw(double low, double high) => low + (high - low) * random.NextDouble();
        (CostForm form, double lowest, double highest) = options.Calibration;
        Network network = options.FreeFlowTimes is var (least, greatest)
            ? new Network(
                model.Network.Nodes,
                model.Network.Links.Select(link =>
                    link with
                    {
                        Delay = new DelayFunction(Draw(least, greatest), 0, link.Delay.Power),
                    }
                )
            )
            : model.Network;
        double[] parameters = [.. network.Links.Select(_ => Draw(lowest, highest))];
        TrafficModel original = model.With(form.Apply(network, parameters)),
            uniform = model.With(form.Apply(network, Array.ConvertAll(parameters, _ => (lowest + highest) / 2)));

        // Calibration sees the uniform network and the counts, and nothing of the original parameters.
        IReadOnlyList<Observation> observations = await Observations.GenerateAsync(
            original,
            demands,
            options.Noise,
            random.Next(int.MaxValue),
            options.Calibration.Gap,
            context
        );
        CalibrationResult learnt = await CalibrationAnalysis.RunAsync(
            uniform,
            observations,
            options.Calibration with
            {
                Prior = null,
                FindsRanges = false,
            },
            context
        );

        async Task<HedgingOutcome> ProtectAsync(TrafficModel believed) =>
            await new ProgressiveHedging(
                await ProtectionAnalysis.PoseAsync(believed, options.Protection, context),
                context
            ).RunAsync("hedging");
        HedgingOutcome[] plans = await Task.WhenAll(
            ProtectAsync(original),
            ProtectAsync(model.With(learnt.Calibrated)),
            ProtectAsync(uniform)
        );
        return new PipelineTrial(
            [.. plans[0].Plan],
            [.. plans[1].Plan],
            [.. plans[2].Plan],
            learnt.FlowError,
            Vectors.Distance(parameters, [.. learnt.Estimates.Select(estimate => estimate.Value)]),
            learnt.Status == ResultStatus.Optimal && Array.TrueForAll(plans, plan => plan.IsConverged)
        );
    }
}
