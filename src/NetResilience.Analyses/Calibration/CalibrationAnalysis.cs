using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Calibration;

/// <summary>
/// Learns link costs from counts by the inverse variational inequality of Bertsimas, Gupta and Paschalidis
/// (2015), model (4) of Allen, Terekhov and Gabriel (2021). The problem is convex, so its optimum is proven.
/// </summary>
public sealed class CalibrationAnalysis
{
    // An ε below this share of the cost paid is an exact fit.
    private const double Exact = 1e-8;

    // The squares are refined to the first gap, and count as proven at the second.
    private const double SquaresGap = 1e-8,
        ProofGap = 1e-5;

    private const int MostRounds = 500,
        LeastRangesPerTask = 16,
        MostRangeTasks = 64;

    private readonly TrafficModel _model;
    private readonly InverseProblem _problem;
    private readonly AnalysisContext _context;
    private readonly int _taskSize;

    private CalibrationAnalysis(TrafficModel model, InverseProblem problem, AnalysisContext context, int taskSize) =>
        (_model, _problem, _context, _taskSize) = (model, problem, context, taskSize);

    /// <summary>Checks the options without solving anything. <see cref="FlowCheck"/> checks the observations.</summary>
    /// <exception cref="InputException">The bounds are faulty, or a link cannot have the form.</exception>
    public static void Check(Network network, CalibrationOptions options)
    {
        if (!(options.Lowest >= 0 && options.Lowest < options.Highest && double.IsFinite(options.Highest)))
            throw new InputException("the bounds must be two numbers from 0, in rising order");
        if (
            options.Form == CostForm.Bpr
            && network.Links.FirstOrDefault(link => link.Delay is { FreeFlowTime: 0, DelayAtCapacity: > 0 }) is { } link
        )
        {
            throw new InputException(
                $"link {link.Id} congests but has no free-flow time, which BPR costs cannot express; use {new FieldName("cost")} linear"
            );
        }
    }

    /// <summary>The model's own demand plays no part.</summary>
    /// <exception cref="InputException">The bounds or the observations are faulty, or a link cannot have the form.</exception>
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
        Demand[] demands = [.. observations.Select(observation => observation.Demand)];
        double[] prior =
        [
            .. (options.Prior ?? options.Form.Parameters(model.Network)).Select(value =>
                Math.Clamp(value, options.Lowest, options.Highest)
            ),
        ];
        var problem = new InverseProblem(
            options.Form,
            options.Lowest,
            options.Highest,
            prior,
            [.. observations.Select(Counts.Of)]
        );
        var analysis = new CalibrationAnalysis(model, problem, context, Observations.TasksSize(model.Network, demands));
        (Candidate best, double bound, RouteCut[] routes) = await analysis.FitAsync();
        double[] ranges = options.FindsRanges
            ? await analysis.RangesAsync(best, routes)
            : [.. prior.SelectMany(_ => (double[])[options.Lowest, options.Highest])];

        async Task<FittedObservation[]> ReproduceAsync(Network network) =>
            [
                .. (
                    await Observations.GenerateAsync(
                        model.With(network),
                        demands,
                        noise: 0,
                        seed: 0,
                        options.Gap,
                        context
                    )
                ).Select(
                    (solved, i) =>
                        new FittedObservation(
                            observations[i],
                            Math.Max(best.Fits[i].Excess, 0),
                            best.Fits[i].Paid,
                            solved.Flows,
                            Vectors.Distance(solved.Flows.AsSpan(), observations[i].Flows.AsSpan())
                        )
                ),
            ];
        Network calibrated = options.Form.Apply(model.Network, best.Parameters);
        var warnings = new List<string>();
        if (!best.IsExact && best.Squares - bound > ProofGap * best.Squares)
        {
            warnings.Add(
                $"{(context.TimeIsUp ? "time ran out" : "the linear programs stopped")} before the fit was proven best"
            );
        }

        if (ranges.Count(double.IsNaN) is > 0 and int unknown)
        {
            warnings.Add(
                $"{(context.TimeIsUp ? "time ran out for" : "the solver failed on")} {unknown} ends of ranges, for which the bounds are given"
            );
        }

        ResultStatus status = warnings.Count > 0 ? ResultStatus.Limit : ResultStatus.Optimal;
        if (
            Array.FindIndex(best.Fits, fit => fit.Excess < -Math.Max(options.Imbalance, Exact) * fit.Paid)
            is >= 0
                and int cheap
        )
        {
            warnings.Add(
                $"the counts of observation '{observations[cheap].Name}' cost less than its trips on their cheapest routes, so they cannot carry those trips, and say little"
            );
        }

        Estimate EstimateOf(double value, int link) =>
            new(
                value,
                double.IsNaN(ranges[2 * link]) ? options.Lowest : Math.Min(ranges[2 * link], value),
                double.IsNaN(ranges[2 * link + 1]) ? options.Highest : Math.Max(ranges[2 * link + 1], value),
                prior[link]
            );
        return new CalibrationResult
        {
            Status = status,
            Estimates = [.. best.Parameters.Select(EstimateOf)],
            Calibrated = calibrated,
            Observations = [.. await ReproduceAsync(calibrated)],
            LowerBound = Math.Min(bound, best.Squares),
            PriorFlowError = Math.Sqrt(
                (await ReproduceAsync(options.Form.Apply(model.Network, prior))).Sum(observation =>
                    observation.FlowError * observation.FlowError
                )
            ),
            Warnings = [.. warnings],
        };
    }

    // First an exact fit is sought, then the least Σ ε², then the parameters nearest the prior that fit as well.
    private async Task<(Candidate Best, double Bound, RouteCut[] Routes)> FitAsync()
    {
        using var program = new InverseProgram(_model, _problem);
        Candidate best = await MeasureAsync(_problem.Prior);
        double bound = 0;
        if (best.IsExact)
            return (best, bound, []);

        // Solves and adds routes until there is none to add. Returns the last candidate, or null if it stopped short.
        async Task<Candidate?> RefineAsync(string stage, bool ofSquares = false)
        {
            for (int round = 0; round < MostRounds && !_context.TimeIsUp && program.Solve(); round++)
            {
                _context.Cancellation.ThrowIfCancellationRequested();
                _context.Report($"{stage}, round {round + 1}", 0, 1);
                Candidate found = await MeasureAsync(program.Parameters);
                best = found.Squares < best.Squares ? found : best;
                bound = ofSquares ? Math.Max(bound, program.SquaresBound) : bound;
                if (
                    !(program.AddRoutes(found.Fits) | (ofSquares && program.AddTangents()))
                    || (ofSquares && best.Squares - bound <= SquaresGap * best.Squares)
                )
                {
                    return found;
                }
            }

            return null;
        }

        program.MinimiseExcess();
        if (await RefineAsync("fitting") is { } fitted && !(best = fitted.IsExact ? fitted : best).IsExact)
        {
            program.MinimiseSquares(Math.Sqrt(best.Squares / best.Fits.Length));
            await RefineAsync("least squares", ofSquares: true);
        }

        program.Confine(best.Excesses);
        program.MinimiseChange();
        Candidate fit = best;
        Candidate? nearest = await RefineAsync("nearest the prior");
        return (
            nearest is not null && (nearest.IsExact || nearest.Squares <= fit.Squares * (1 + ProofGap / 10))
                ? nearest
                : fit,
            bound,
            [.. program.Routes]
        );
    }

    private async Task<Candidate> MeasureAsync(double[] parameters)
    {
        // A parameter that the program left at its prior keeps that value to the digit.
        parameters =
        [
            .. parameters.Zip(_problem.Prior, (value, prior) =>
                Math.Abs(value - prior) <= 1e-14 * _problem.Highest ? prior : value
            ),
        ];
        var fits = new List<Fit>();
        await foreach (
            Fit[] batch in _context
                .Untimed()
                .MapAsync(
                    FitTask.Kind,
                    _model,
                    _problem
                        .Observations.Chunk(_taskSize)
                        .Select(batch => new FitTask(_problem.Form, parameters, batch))
                )
        )
        {
            fits.AddRange(batch);
        }

        return new Candidate(parameters, [.. fits]);
    }

    // Two numbers a link, which are not numbers where they are unknown. A link that no one used may have any value.
    private async Task<double[]> RangesAsync(Candidate best, RouteCut[] routes)
    {
        double[] ranges = [.. _problem.Prior.SelectMany(_ => (double[])[_problem.Lowest, _problem.Highest])];
        int[] links =
        [
            .. _problem
                .Observations.SelectMany(counts => counts.Links)
                .Union(
                    Enumerable
                        .Range(0, _problem.Prior.Length)
                        .Where(link => _problem.Form == CostForm.Bpr && _model.Network.Links[link].Delay.Power == 0)
                )
                .Order(),
        ];
        Array.ForEach(links, link => ranges[2 * link] = ranges[2 * link + 1] = double.NaN);
        IEnumerable<RangeTask> tasks = links
            .Chunk(Math.Max(LeastRangesPerTask, links.Length / MostRangeTasks + 1))
            .Select(batch => new RangeTask(_problem, routes, best.Excesses, batch));
        int done = 0;
        await foreach (double[] ends in _context.MapAsync(RangeTask.Kind, _model, tasks))
        {
            foreach (double[] range in ends.Chunk(2))
                range.CopyTo(ranges, 2 * links[done++]);
            _context.Report("identified ranges", done, links.Length);
        }

        return ranges;
    }

    private sealed record Candidate(double[] Parameters, Fit[] Fits)
    {
        public double[] Excesses { get; } = Array.ConvertAll(Fits, fit => Math.Max(fit.Excess, 0));

        public double Squares => Vectors.Dot(Excesses, Excesses);

        public bool IsExact => Array.TrueForAll(Fits, fit => fit.Excess <= Exact * fit.Paid);
    }
}
