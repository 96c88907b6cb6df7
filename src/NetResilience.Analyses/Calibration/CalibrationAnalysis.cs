using System.Diagnostics;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Calibration;

/// <summary>
/// Learns link costs from counts by the inverse variational inequality of Bertsimas, Gupta and Paschalidis
/// (2015), model (4) of Allen, Terekhov and Gabriel (2021). The problem is convex, so its optimum is proven.
/// </summary>
public sealed class CalibrationAnalysis
{
    // A fit leaves this many times what the prior's equilibria took, to solve its own.
    private const double ReserveInPasses = 1.3;

    private readonly TrafficModel _model;
    private readonly CalibrationOptions _options;
    private readonly CountError _error;
    private readonly AnalysisContext _context;
    private readonly double[] _prior;
    private readonly List<string> _shortfalls = [];
    private int _stalled;

    private CalibrationAnalysis(
        TrafficModel model,
        CalibrationOptions options,
        CountError error,
        AnalysisContext context
    )
    {
        _model = model;
        _options = options;
        _error = error;
        _context = context;
        IReadOnlyList<double> prior = options.Prior ?? options.Form.Parameters(model.Network);
        _prior = [.. prior.Select(value => Math.Clamp(value, options.Lowest, options.Highest))];
    }

    /// <summary>Checks the options without solving. <see cref="FlowCheck"/> checks the observations.</summary>
    /// <exception cref="InputException">The bounds are faulty, or a link cannot have the form.</exception>
    public static void Check(Network network, CalibrationOptions options)
    {
        if (!(options.Lowest >= 0 && options.Lowest < options.Highest && double.IsFinite(options.Highest)))
            throw new InputException("the bounds must be two numbers from 0, in rising order");
        if (options.Prior is { } prior && prior.Count != network.Links.Length)
            throw new InputException($"the prior needs a value for each of the {network.Links.Length} links");
        if (
            !(
                options.CountError >= 0
                && double.IsFinite(options.CountError)
                && options.CountErrorShare is >= 0 and <= 1
            )
        )
        {
            throw new InputException("the error of a count must be finite and zero or more, and its share at most 1");
        }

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
        if (FlowCheck.FirstFault(model.Network, observations, options) is { } fault)
            throw new InputException(fault);

        var analysis = new CalibrationAnalysis(model, options, options.ErrorOf(observations), context);
        return await analysis.CalibrateAsync([.. observations], observations.Count);
    }

    /// <summary>Calibrates on what <see cref="Observations.GenerateAsync"/> gives, within the time limit.</summary>
    /// <param name="truth">
    /// Generates the observations. The fit sees only the prior of the options, and not its costs.
    /// </param>
    /// <exception cref="InputException">See <see cref="Check"/>.</exception>
    public static async Task<CalibrationResult> RunOnGeneratedAsync(
        TrafficModel truth,
        IReadOnlyList<Demand> demands,
        double noise,
        long seed,
        CalibrationOptions options,
        AnalysisContext context
    )
    {
        Check(truth.Network, options);
        CountError error = (options with { HasExactCounts = true }).ErrorOf([]);
        var analysis = new CalibrationAnalysis(truth, options, error, context);

        // Every observation is solved twice more, so a longer start could not finish.
        SolvedObservations generated = await Observations.SolveAsync(
            truth,
            demands,
            noise,
            seed,
            options.Gap,
            context.WithOvertime().WithShareOfTime(1.0 / 3)
        );
        analysis._stalled = generated.Stalled;
        return await analysis.CalibrateAsync(AsManyAsTimeAllows(generated.Observations, demands.Count), demands.Count);
    }

    // If there was no time to solve them all once, only a part of those solved leaves any time for the fit.
    private static Observation[] AsManyAsTimeAllows(Observation[] solved, int wanted) =>
        solved.Length == wanted ? solved : solved[..Math.Max(solved.Length / 4, 1)];

    private async Task<CalibrationResult> CalibrateAsync(Observation[] counted, int wanted)
    {
        long began = Stopwatch.GetTimestamp();
        Observation[] solved = await ReproduceAsync(counted, _prior, _context.WithOvertime().WithShareOfTime(0.5));
        Observation[] underPrior = AsManyAsTimeAllows(solved, counted.Length);
        TimeSpan pass = Stopwatch.GetElapsedTime(began) * underPrior.Length / solved.Length;
        counted = counted[..underPrior.Length];
        if (counted.Length < wanted)
            _shortfalls.Add($"there was time for only the first {counted.Length} of the {wanted} observations");

        var problem = new InverseProblem(
            _options.Form,
            _options.Lowest,
            _options.Highest,
            _prior,
            [.. counted.Select(SparseObservation.Of)]
        );
        int taskSize = Observations.TaskSize(_model.Network, counted[0].Demand, counted.Length);
        ParameterFit prior = (await InverseSolver.MeasureAsync(_model, problem, _prior, _context.Untimed(), taskSize))!;
        InverseSolution solution = await FitAsync(
            problem,
            prior,
            taskSize,
            _context.WithReserve(ReserveInPasses * pass)
        );

        bool isPrior = solution.Best.Parameters.SequenceEqual(_prior);
        Observation[] underBest = isPrior
            ? underPrior
            : await ReproduceAsync(counted, solution.Best.Parameters, _context.WithOvertime());
        if (underBest.Length < counted.Length)
        {
            solution = solution with { Best = prior, RanOutOfTime = true };
            underBest = underPrior;
        }

        NoteShortfallsOf(solution);
        var ranges = new ParameterRanges(_model, problem, _error);
        if (_options.FindsRanges && !solution.RanOutOfTime)
            await ranges.FindAsync(solution, _context);
        return Describe(
            counted,
            solution,
            ranges,
            Compare(counted, underBest, solution.Best),
            Compare(counted, underPrior, prior)
        );
    }

    private async Task<InverseSolution> FitAsync(
        InverseProblem problem,
        ParameterFit prior,
        int taskSize,
        AnalysisContext within
    )
    {
        if (prior.IsExact)
            return new InverseSolution(prior, 0, []);

        using var solver = new InverseSolver(_model, problem, prior, within, taskSize);
        return await solver.SolveAsync();
    }

    // Each observation's equilibrium under these parameters; only the first ones if time runs out.
    private async Task<Observation[]> ReproduceAsync(Observation[] counted, double[] parameters, AnalysisContext within)
    {
        TrafficModel model = _model.With(_options.Form.Apply(_model.Network, parameters));
        Demand[] demands = Array.ConvertAll(counted, observation => observation.Demand);
        SolvedObservations solved = await Observations.SolveAsync(
            model,
            demands,
            noise: 0,
            seed: 0,
            _options.Gap,
            within
        );
        _stalled += solved.Stalled;
        return solved.Observations;
    }

    private static FittedObservation[] Compare(Observation[] counted, Observation[] equilibria, ParameterFit fit)
    {
        FittedObservation Fitted(Observation equilibrium, int index)
        {
            double flowError = Vectors.Distance(equilibrium.Flows.AsSpan(), counted[index].Flows.AsSpan());
            return new FittedObservation(
                counted[index],
                fit.Excesses[index],
                fit.Fits[index].Paid,
                equilibrium.Flows,
                flowError
            );
        }

        return [.. equilibria.Select(Fitted)];
    }

    private void NoteShortfallsOf(InverseSolution solution)
    {
        string cause = solution.RanOutOfTime ? "time ran out" : "the linear programs stopped";
        if (!solution.IsProven)
            _shortfalls.Add($"{cause} before the fit was proven best");
        else if (solution.RanOutOfTime)
            _shortfalls.Add($"{cause} before the fit nearest to the prior was found");
        if (_stalled > 0)
            _shortfalls.Add(CommonWarnings.Stalled(_stalled));
    }

    private CalibrationResult Describe(
        Observation[] counted,
        InverseSolution solution,
        ParameterRanges ranges,
        FittedObservation[] fitted,
        FittedObservation[] underPrior
    )
    {
        ParameterFit best = solution.Best;
        Estimate[] estimates = [.. best.Parameters.Select(ranges.EstimateOf)];
        int unknown = estimates.Count(estimate => !estimate.HasRange);
        if (_options.FindsRanges && unknown > 0)
        {
            string cause = solution.RanOutOfTime || _context.TimeIsUp ? "time ran out for" : "the solver failed on";
            _shortfalls.Add($"{cause} the ranges of {unknown} parameters, which are left out");
        }

        return new CalibrationResult
        {
            Status = _shortfalls.Count > 0 ? ResultStatus.Limit : ResultStatus.Optimal,
            Estimates = [.. estimates],
            Calibrated = _options.Form.Apply(_model.Network, best.Parameters),
            Observations = [.. fitted],
            LowerBound = Math.Min(solution.LowerBound, best.SumOfSquares),
            PriorFlowError = Math.Sqrt(underPrior.Sum(observation => observation.FlowError * observation.FlowError)),
            CountError = _error.Vehicles,
            HasMisfit = ranges.HasMisfit,
            Stalled = _stalled,
            Warnings =
            [
                .. _shortfalls,
                .. CountWarnings(counted, best, ranges),
                .. CommonWarnings.LooseGap(_options.Gap),
            ],
        };
    }

    private IEnumerable<string> CountWarnings(Observation[] counted, ParameterFit best, ParameterRanges ranges)
    {
        double tolerance = Math.Max(Math.Max(_options.Imbalance, _error.Share), ParameterFit.ExactShare);
        int tooCheap = Array.FindIndex(best.Fits, fit => fit.Excess < -tolerance * fit.Paid);
        if (tooCheap >= 0)
        {
            yield return $"the counts of observation '{counted[tooCheap].Name}' cost less than its trips "
                + "on their cheapest routes, so they cannot carry those trips, and say little";
        }

        if (ranges.HasMisfit)
        {
            yield return "the best fit is no equilibrium within the counts' error, so the ranges may miss "
                + "the true values; "
                + "check that the error is stated in full, and that the model and its bounds hold";
        }
    }
}
