using System.Collections.Immutable;
using System.Globalization;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Interdiction.Top;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Ranking;

/// <summary>
/// Scores links one at a time, by the measures that Starita and Scaparra (2020) and Nagurney and Qiang discuss.
/// </summary>
public static class RankAnalysis
{
    // In the unit of TaskSizes.WorkPerSolve.
    private const double MostWorkAtUsualGap = 1e6;

    public static async Task<RankResult> RunAsync(TrafficModel model, RankOptions options, AnalysisContext context)
    {
        ArgumentOutOfRangeException.ThrowIfZero(options.Metrics.Count);
        if (options.Top is < 1 || (options.Top is not null && options.Metrics[0] != RankMetric.Nri))
        {
            throw new ArgumentException(
                "A top has at least one place, and is by the network robustness index.",
                nameof(options)
            );
        }

        var settings = SolveSettings.Of(options.Gap, options.UnservedCost);
        var space = new SearchSpace(settings, Keep: 1, options.Links?.Distinct().Order().ToArray());
        int[] links = space.Chosen
            ??
            [
                .. Enumerable
                    .Range(0, model.Network.Links.Length)
                    .Where(link => !model.Network.Links[link].IsZoneAccess),
            ];
        int[] open = [.. links.Where(link => !model.Network.Links[link].IsClosed)];

        context.Report("undamaged", 0, 1);
        var assign = new AssignTask(settings, model.Network.Capacities(), FromBaseline: true);
        AssignResult undamaged = await context.RunAsync(AssignTask.Kind, model, assign).ConfigureAwait(false);

        bool Wants(RankMetric metric) => options.Metrics.Contains(metric);
        var task = new LinkLossTask(
            space,
            open,
            Wants(RankMetric.Nri),
            Wants(RankMetric.Importance),
            Wants(RankMetric.Efficiency)
        );

        // A smaller gain than this may be the error of the two equilibria.
        double noise = Math.Max(1e-7, 100 * options.Gap) * settings.Value(undamaged.Summary);
        RankedLink Rank(LinkLoss loss)
        {
            Link link = model.Network.Links[loss.Target];
            double flow = undamaged.Flows[loss.Target];
            ImmutableArray<double?> scores =
            [
                .. options.Metrics.Select(metric => IfFinite(Score(metric, loss, link, flow))),
            ];
            bool? isBraess = task.WithNri ? loss.Nri < -noise : null;
            return new RankedLink(loss.Target, scores, loss.CutOffDemand, isBraess);
        }

        IEnumerable<LinkLoss> closed = links
            .Except(open)
            .Select(link => new LinkLoss(link, 0, 0, 0, 0, Converged: true));
        if (options.Top is not null)
        {
            return await new TopRanking(model, options, undamaged, Rank)
                .RunAsync(task, closed, context)
                .ConfigureAwait(false);
        }

        LinkLoss[] losses = await LinkLossTask.RunAllAsync(model, task, context).ConfigureAwait(false);
        ImmutableArray<RankedLink> ranked = MostCriticalFirst(losses.Concat(closed).Select(Rank), options.Metrics[0]);
        ImmutableArray<string> warnings = [.. Shortfalls(losses, open.Length, undamaged)];
        ResultStatus status = warnings.IsEmpty ? ResultStatus.Converged : ResultStatus.Limit;
        return new RankResult(
            status,
            ranked,
            undamaged,
            [
                .. warnings,
                .. CommonWarnings.LooseGap(options.Gap),
                .. Inaccuracy(options, settings.Value(undamaged.Summary)),
            ]
        );
    }

    private static string[] Inaccuracy(RankOptions options, double undamaged)
    {
        if (options.Gap <= SolveSettings.LoosestGapForProof || !options.Metrics.Contains(RankMetric.Nri))
            return [];
        double error = RankAccuracy.GreatestError(options.Gap, undamaged);
        return
        [
            string.Create(
                CultureInfo.InvariantCulture,
                $"an nri may be off by up to about {error:G2}, which is over 1% of any below "
                    + $"{error / RankAccuracy.WantedShare:G2}"
            ),
        ];
    }

    /// <summary>
    /// The default gap with <see cref="RankOptions.Top"/>: looser on a network the size of a metropolis.
    /// </summary>
    public static double UsualGapForTop(TrafficModel model) =>
        TaskSizes.WorkPerSolve(model) > MostWorkAtUsualGap ? 1e-6 : StoppingRule.DefaultGap;

    private static ImmutableArray<RankedLink> MostCriticalFirst(IEnumerable<RankedLink> links, RankMetric metric)
    {
        // These two metrics have no score for a link that cuts trips off.
        bool unscoredComeFirst = metric is RankMetric.Nri or RankMetric.Importance;
        double unscored = unscoredComeFirst ? double.PositiveInfinity : double.NegativeInfinity;
        return links
            .OrderByDescending(link => link.Scores[0] ?? unscored)
            .ThenByDescending(link => link.CutOffDemand)
            .ThenBy(link => link.Link)
            .ToImmutableArray();
    }

    private static IEnumerable<string> Shortfalls(LinkLoss[] losses, int openLinks, AssignResult undamaged)
    {
        if (losses.Length < openLinks)
        {
            yield return $"the time limit ended the ranking; {openLinks - losses.Length} of {openLinks} open links "
                + "are not scored, and not listed; the most promising came first, "
                + "but any of the others may rank higher";
        }

        int stalled = losses.Count(loss => !loss.Converged);
        if (undamaged.Status != ResultStatus.Converged)
            stalled++;
        if (stalled > 0)
            yield return CommonWarnings.Stalled(stalled);
    }

    private static double? IfFinite(double value) => double.IsFinite(value) ? value : null;

    private static double Score(RankMetric metric, LinkLoss loss, Link link, double flow) =>
        metric switch
        {
            RankMetric.Nri => loss.Nri,
            RankMetric.Importance => loss.Importance,
            RankMetric.Efficiency => loss.Efficiency,
            _ when link.IsClosed => double.NaN,
            RankMetric.Vc => flow / link.Capacity,
            _ => link.Delay.TravelTime(flow, link.Capacity) / link.Delay.TravelTime(0, link.Capacity),
        };
}
