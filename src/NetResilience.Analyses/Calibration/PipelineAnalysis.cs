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

    /// <summary>
    /// The paper's scenarios: with the roads in the order of their ends, the second, the fourth and so on each fail
    /// alone, in both directions.
    /// </summary>
    /// <exception cref="InputException">The network has a single road.</exception>
    public static IReadOnlyList<Scenario> EverySecondRoad(Network network)
    {
        static (int Low, int High) Ends(Link link) => (Math.Min(link.From, link.To), Math.Max(link.From, link.To));
        IGrouping<(int Low, int High), int>[] roads = Enumerable
            .Range(0, network.Links.Length)
            .GroupBy(link => Ends(network.Links[link]))
            .OrderBy(road => road.Key)
            .Where((_, index) => index % 2 == 1)
            .ToArray();
        if (roads.Length == 0)
            throw new InputException($"the network has no second road to fail; give {new FieldName("scenarios")}");

        Scenario Failure(IGrouping<(int Low, int High), int> road)
        {
            string name = $"{network.Nodes[road.Key.Low].Id}-{network.Nodes[road.Key.High].Id}";
            return new Scenario(name, 1.0 / roads.Length, [.. road.Select(link => new LinkDamage(link, 0))]);
        }

        return [.. roads.Select(Failure)];
    }

    /// <summary>Checks the options without solving anything.</summary>
    /// <exception cref="InputException">
    /// An option is out of range, or the network has no OD pairs to observe, or too many.
    /// </exception>
    public static void Check(Network network, PipelineOptions options)
    {
        ProtectionAnalysis.Validate(options.Protection);
        _ = DemandsOf(network, options);
    }

    /// <summary>A trial that the time limit interrupts is left out, with those after it.</summary>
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
        foreach (int[] numbers in Enumerable.Range(1, options.Trials).Chunk(TrialsAtOnce))
        {
            context.Report("trials", trials.Count, options.Trials);
            Task<PipelineTrial?> StartAsync(int number) =>
                TryTrialAsync(model, options, demands, number, number == 1 ? context.WithOvertime() : context);

            // Under a limit the first goes alone, so that there is one as soon as may be.
            Task<PipelineTrial?> first = StartAsync(numbers[0]);
            if (trials.Count == 0 && context.IsTimed)
                await first;

            PipelineTrial?[] batch = await Task.WhenAll([first, .. numbers.Skip(1).Select(StartAsync)]);
            trials.AddRange(batch.TakeWhile(trial => trial is not null).OfType<PipelineTrial>());
            if (batch.Contains(null))
                break;
        }

        if (trials.Count == 0)
            throw new NoResultInTimeException("the first trial had finished");

        var warnings = new List<string>();
        if (trials.Count < options.Trials)
            warnings.Add($"time ran out after {trials.Count} of {options.Trials} trials");
        int rough = trials.Count(trial => !trial.IsConverged);
        if (rough > 0)
            warnings.Add($"in {rough} of the trials, calibration or hedging stopped short of its tolerance");
        int stalled = trials.Sum(trial => trial.Stalled);
        if (stalled > 0)
            warnings.Add(CommonWarnings.Stalled(stalled));

        return new PipelineResult(
            warnings.Count > 0 ? ResultStatus.Limit : ResultStatus.Converged,
            [.. links],
            [.. trials],
            [.. warnings, .. CommonWarnings.LooseGap(Math.Max(options.Calibration.Gap, options.Protection.Gap))]
        );
    }

    private static IReadOnlyList<Demand> DemandsOf(Network network, PipelineOptions options) =>
        Observations.EachPair(network, options.Volume ?? Observations.UsualVolume(network));

    private static double Draw(SeededRandom random, double low, double high) =>
        low + (high - low) * random.NextDouble();

    private static Network WithRandomFreeFlowTimes(
        Network network,
        (double Least, double Greatest) range,
        SeededRandom random
    )
    {
        Link Redrawn(Link link)
        {
            double freeFlowTime = Draw(random, range.Least, range.Greatest);
            return link with { Delay = new DelayFunction(freeFlowTime, 0, link.Delay.Power) };
        }

        return new Network(network.Nodes, network.Links.Select(Redrawn));
    }

    // A trial is whole or nothing, so the limit cancels it.
    private static async Task<PipelineTrial?> TryTrialAsync(
        TrafficModel model,
        PipelineOptions options,
        IReadOnlyList<Demand> demands,
        int number,
        AnalysisContext context
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(context.Cancellation, context.TimeLimit);
        AnalysisContext whole = context.Untimed() with { Progress = null, Cancellation = stop.Token };
        try
        {
            return await RunTrialAsync(model, options, demands, number, whole);
        }
        catch (OperationCanceledException) when (!context.Cancellation.IsCancellationRequested)
        {
            return null;
        }
    }

    private static async Task<PipelineTrial> RunTrialAsync(
        TrafficModel model,
        PipelineOptions options,
        IReadOnlyList<Demand> demands,
        int number,
        AnalysisContext context
    )
    {
        var random = new SeededRandom(options.Seed, number);
        (CostForm form, double lowest, double highest) = options.Calibration;
        Network network = model.Network;
        if (options.FreeFlowTimes is { } range)
            network = WithRandomFreeFlowTimes(network, range, random);
        double[] parameters = [.. network.Links.Select(_ => Draw(random, lowest, highest))];
        double[] middles = Array.ConvertAll(parameters, _ => (lowest + highest) / 2);
        TrafficModel original = model.With(form.Apply(network, parameters));
        TrafficModel uniform = model.With(form.Apply(network, middles));

        CalibrationOptions calibration = options.Calibration with
        {
            Prior = form.Parameters(uniform.Network),
            FindsRanges = false,
        };
        CalibrationResult learnt = await CalibrationAnalysis.RunOnGeneratedAsync(
            original,
            demands,
            options.Noise,
            random.Next(int.MaxValue),
            calibration,
            context
        );

        int stalled = learnt.Stalled;
        async Task<HedgingOutcome> ProtectAsync(TrafficModel believed)
        {
            ProtectionProblem problem = await ProtectionAnalysis.PoseAsync(believed, options.Protection, context);
            HedgingOutcome hedging = await new ProgressiveHedging(problem, context).RunAsync("hedging");

            // Hedging does not say whether its equilibria reached the gap, so those of its plan are checked.
            var evaluator = new PlanEvaluator(believed, problem.Recourse, context);
            await evaluator.SolveAsync(problem.RemainingByDisaster(hedging.Plan), context);
            Interlocked.Add(ref stalled, evaluator.Unconverged);
            return hedging;
        }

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
        )
        {
            Stalled = stalled,
        };
    }
}
