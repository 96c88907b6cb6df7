using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Calibration;

/// <summary>
/// Learns link costs from counts by the inverse variational inequality of Bertsimas, Gupta and Paschalidis
/// (2015), model (4) of Allen, Terekhov and Gabriel (2021). The problem is convex, so its optimum is proven.
/// </summary>
public sealed class CalibrationAnalysis
{
    private const int MinRangesPerTask = 16;
    private const int MaxRangeTasks = 64;

    private readonly TrafficModel _model;
    private readonly IReadOnlyList<Observation> _observations;
    private readonly CalibrationOptions _options;
    private readonly AnalysisContext _context;
    private readonly Demand[] _demands;
    private readonly InverseProblem _problem;

    private CalibrationAnalysis(
        TrafficModel model,
        IReadOnlyList<Observation> observations,
        CalibrationOptions options,
        AnalysisContext context
    )
    {
        _model = model;
        _observations = observations;
        _options = options;
        _context = context;
        _demands = [.. observations.Select(observation => observation.Demand)];

        IReadOnlyList<double> prior = options.Prior ?? options.Form.Parameters(model.Network);
        _problem = new InverseProblem(
            options.Form,
            options.Lowest,
            options.Highest,
            [.. prior.Select(value => Math.Clamp(value, options.Lowest, options.Highest))],
            [.. observations.Select(SparseObservation.Of)]
        );
    }

    /// <summary>Checks the options without solving. <see cref="FlowCheck"/> checks the observations.</summary>
    /// <exception cref="InputException">The bounds are faulty, or a link cannot have the form.</exception>
    public static void Check(Network network, CalibrationOptions options)
    {
        if (!(options.Lowest >= 0 && options.Lowest < options.Highest && double.IsFinite(options.Highest)))
            throw new InputException("the bounds must be two numbers from 0, in rising order");
        if (options.Form != CostForm.Bpr)
            return;

        Link? link = network.Links.FirstOrDefault(link => link.Delay is { FreeFlowTime: 0, DelayAtCapacity: > 0 });
        if (link is not null)
        {
            throw new InputException(
                $"link {link.Id} congests but has no free-flow time, which BPR costs cannot express; "
                    + $"use {new FieldName("cost")} linear"
            );
        }
    }

    /// <summary>The model's own demand plays no part.</summary>
    /// <exception cref="InputException">
    /// The bounds or the observations are faulty, or a link cannot have the form.
    /// </exception>
    public static async Task<CalibrationResult> RunAsync(
        TrafficModel model,
        IReadOnlyList<Observation> observations,
        CalibrationOptions options,
        AnalysisContext context
    )
    {
        Check(model.Network, options);
        if (observations.Count == 0)
            throw new InputException("there is no observation");
        if (FlowCheck.FirstFault(model.Network, observations, options.Imbalance) is { } fault)
            throw new InputException(fault);
        return await new CalibrationAnalysis(model, observations, options, context).CalibrateAsync();
    }

    private async Task<CalibrationResult> CalibrateAsync()
    {
        InverseSolution solution = await SolveInverseProblemAsync();
        ParameterFit best = solution.Best;
        (double Low, double High)[] ranges = await FindRangesAsync(solution);
        string[] shortfalls = [.. Shortfalls(solution, ranges)];

        Network calibrated = _options.Form.Apply(_model.Network, best.Parameters);
        FittedObservation[] fitted = await ReproduceAsync(calibrated, best);
        Network prior = _options.Form.Apply(_model.Network, _problem.Prior);
        FittedObservation[] underPrior = await ReproduceAsync(prior, best);
        return new CalibrationResult
        {
            Status = shortfalls.Length > 0 ? ResultStatus.Limit : ResultStatus.Optimal,
            Estimates = [.. best.Parameters.Select((value, link) => EstimateOf(link, value, ranges[link]))],
            Calibrated = calibrated,
            Observations = [.. fitted],
            LowerBound = Math.Min(solution.LowerBound, best.SumOfSquares),
            PriorFlowError = Math.Sqrt(underPrior.Sum(observation => observation.FlowError * observation.FlowError)),
            Warnings = [.. shortfalls, .. CountWarnings(best)],
        };
    }

    private async Task<InverseSolution> SolveInverseProblemAsync()
    {
        using var solver = new InverseSolver(
            _model,
            _problem,
            _context,
            Observations.TaskSize(_model.Network, _demands)
        );
        return await solver.SolveAsync();
    }

    // By link, the values that fit as well as the best. An end that could not be found is NaN.
    private async Task<(double Low, double High)[]> FindRangesAsync(InverseSolution solution)
    {
        (double Low, double High)[] ranges = [.. _problem.Prior.Select(_ => (_problem.Lowest, _problem.Highest))];
        if (!_options.FindsRanges)
            return ranges;

        int[] links = IdentifiableLinks();
        foreach (int link in links)
            ranges[link] = (double.NaN, double.NaN);

        int taskSize = Math.Max(MinRangesPerTask, links.Length / MaxRangeTasks + 1);
        IEnumerable<RangeTask> tasks = links
            .Chunk(taskSize)
            .Select(batch => new RangeTask(_problem, solution.Routes, solution.Best.Excesses, batch));
        int done = 0;
        await foreach (double[] ends in _context.MapAsync(RangeTask.Kind, _model, tasks))
        {
            foreach (double[] range in ends.Chunk(2))
            {
                ranges[links[done]] = (range[0], range[1]);
                done++;
            }

            _context.Report("identified ranges", done, links.Length);
        }

        return ranges;
    }

    // The parameter of a link that no one used may have any value, unless it counts even at zero flow.
    private int[] IdentifiableLinks()
    {
        bool CountsAtZeroFlow(int link) => _problem.Form == CostForm.Bpr && _model.Network.Links[link].Delay.Power == 0;
        IEnumerable<int> used = _problem.Observations.SelectMany(observation => observation.Links);
        return [.. used.Union(Enumerable.Range(0, _problem.Prior.Length).Where(CountsAtZeroFlow)).Order()];
    }

    private Estimate EstimateOf(int link, double value, (double Low, double High) range)
    {
        double low = double.IsNaN(range.Low) ? _options.Lowest : Math.Min(range.Low, value);
        double high = double.IsNaN(range.High) ? _options.Highest : Math.Max(range.High, value);
        return new Estimate(value, low, high, _problem.Prior[link]);
    }

    // Solves each observation's equilibrium on this network, and compares it with the counts.
    private async Task<FittedObservation[]> ReproduceAsync(Network network, ParameterFit best)
    {
        IReadOnlyList<Observation> solved = await Observations.GenerateAsync(
            _model.With(network),
            _demands,
            noise: 0,
            seed: 0,
            _options.Gap,
            _context
        );
        return [.. solved.Select(Compare)];

        FittedObservation Compare(Observation equilibrium, int index)
        {
            Observation counted = _observations[index];
            double flowError = Vectors.Distance(equilibrium.Flows.AsSpan(), counted.Flows.AsSpan());
            return new FittedObservation(
                counted,
                best.Excesses[index],
                best.Fits[index].Paid,
                equilibrium.Flows,
                flowError
            );
        }
    }

    private IEnumerable<string> Shortfalls(InverseSolution solution, (double Low, double High)[] ranges)
    {
        if (!solution.IsProven)
        {
            string cause = _context.TimeIsUp ? "time ran out" : "the linear programs stopped";
            yield return $"{cause} before the fit was proven best";
        }

        int unknown = ranges.Count(range => double.IsNaN(range.Low)) + ranges.Count(range => double.IsNaN(range.High));
        if (unknown > 0)
        {
            string cause = _context.TimeIsUp ? "time ran out for" : "the solver failed on";
            yield return $"{cause} {unknown} ends of ranges, for which the bounds are given";
        }
    }

    private IEnumerable<string> CountWarnings(ParameterFit best)
    {
        double tolerance = Math.Max(_options.Imbalance, ParameterFit.ExactShare);
        int tooCheap = Array.FindIndex(best.Fits, fit => fit.Excess < -tolerance * fit.Paid);
        if (tooCheap >= 0)
        {
            yield return $"the counts of observation '{_observations[tooCheap].Name}' cost less than its trips "
                + "on their cheapest routes, so they cannot carry those trips, and say little";
        }
    }
}
