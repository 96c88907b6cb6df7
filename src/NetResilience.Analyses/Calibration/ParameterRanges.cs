using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Calibration;

/// <summary>By link, the values that fit as well as the best, allowing for the error of the counts.</summary>
internal sealed class ParameterRanges(TrafficModel model, InverseProblem problem, CountError error)
{
    private const int MinRangesPerTask = 16;
    private const int MaxTasks = 64;

    // An end that is not known is NaN.
    private readonly (double Low, double High)[] _ranges = [.. problem.Prior.Select(_ => (double.NaN, double.NaN))];

    /// <summary>See <see cref="CalibrationResult.HasMisfit"/>.</summary>
    public bool HasMisfit { get; private set; }

    /// <summary>Works out as many ranges as there is time for.</summary>
    public async Task FindAsync(InverseSolution solution, AnalysisContext context)
    {
        int[] links = IdentifiableLinks();
        foreach (int link in Enumerable.Range(0, _ranges.Length).Except(links))
            _ranges[link] = (problem.Lowest, problem.Highest);
        if (context.TimeIsUp)
            return;

        ParameterFit best = solution.Best;
        if (error != CountError.None)
        {
            best = new ParameterFit(
                best.Parameters,
                new FitTask(problem.Form, best.Parameters, problem.Observations).Run(model, error)
            );
        }

        HasMisfit = !best.IsExact;

        int taskSize = Math.Max(MinRangesPerTask, links.Length / MaxTasks + 1);
        IEnumerable<RangeTask> tasks = links
            .Chunk(taskSize)
            .Select(batch => new RangeTask(problem, solution.Routes, best.Excesses, batch, error));
        int done = 0;
        await foreach (double[] ends in context.MapAsync(RangeTask.Kind, model, tasks))
        {
            foreach (double[] range in ends.Chunk(2))
            {
                _ranges[links[done]] = (range[0], range[1]);
                done++;
            }

            context.Report("identified ranges", done, links.Length);
        }
    }

    public Estimate EstimateOf(double value, int link)
    {
        (double low, double high) = _ranges[link];
        return new Estimate(
            value,
            double.IsNaN(low) ? problem.Lowest : Math.Min(low, value),
            double.IsNaN(high) ? problem.Highest : Math.Max(high, value),
            problem.Prior[link]
        )
        {
            HasRange = !double.IsNaN(low) && !double.IsNaN(high),
        };
    }

    // The parameter of a link that no one used may have any value, unless it counts even at zero flow.
    private int[] IdentifiableLinks()
    {
        bool CountsAtZeroFlow(int link) => problem.Form == CostForm.Bpr && model.Network.Links[link].Delay.Power == 0;

        IEnumerable<int> used = problem.Observations.SelectMany(observation => observation.Links);
        return [.. used.Union(Enumerable.Range(0, problem.Prior.Length).Where(CountsAtZeroFlow)).Order()];
    }
}
