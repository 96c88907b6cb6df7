using System.Collections.Immutable;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Ranking;

public enum RankMetric
{
    /// <summary>The network robustness index: the rise in total travel time at equilibrium without the link.</summary>
    Nri,

    /// <summary>Jenelius's importance: the rise in the mean cost of a trip at free flow without the link.</summary>
    Importance,

    /// <summary>The share of Nagurney and Qiang's network efficiency that is lost with the link.</summary>
    Efficiency,

    /// <summary>Volume / capacity in the undamaged network.</summary>
    Vc,

    /// <summary>Travel time / free-flow time in the undamaged network.</summary>
    Delay,
}

public sealed record RankOptions
{
    /// <summary>At least one. The first orders the links.</summary>
    public IReadOnlyList<RankMetric> Metrics { get; init; } = Enum.GetValues<RankMetric>();

    /// <summary>The links to score; null for all.</summary>
    public IReadOnlyList<int>? Links { get; init; }

    public double Gap { get; init; } = StoppingRule.DefaultGap;

    public double? UnservedCost { get; init; }
}

/// <param name="Scores">In the order of <see cref="RankOptions.Metrics"/>; null where a metric has no finite value.</param>
/// <param name="CutOffDemand">The trips that have no route without the link, and have one with it.</param>
/// <param name="IsBraess">Whether the network is better off without the link; null unless <see cref="RankMetric.Nri"/> was asked for.</param>
public sealed record RankedLink(int Link, ImmutableArray<double?> Scores, double CutOffDemand, bool? IsBraess);

/// <param name="Links">Most critical first. A link that has no score because it cuts trips off comes before all that have one.</param>
public sealed record RankResult(
    ResultStatus Status,
    ImmutableArray<RankedLink> Links,
    AssignResult Undamaged,
    ImmutableArray<string> Warnings
);

/// <summary>Scores links one at a time, by the measures that Starita and Scaparra (2020) and Nagurney and Qiang discuss.</summary>
public static class RankAnalysis
{
    public static async Task<RankResult> RunAsync(TrafficModel model, RankOptions options, AnalysisContext context)
    {
        ArgumentOutOfRangeException.ThrowIfZero(options.Metrics.Count);
        var settings = SolveSettings.Of(options.Gap, options.UnservedCost);
        var space = new SearchSpace(settings, Keep: 1, options.Links?.Distinct().Order().ToArray());
        int[] links = space.Chosen ?? [.. Enumerable.Range(0, model.Network.Links.Length)];
        int[] open = [.. links.Where(link => !model.Network.Links[link].IsClosed)];
        context.Report("undamaged", 0, 1);
        AssignResult undamaged = await context
            .RunAsync(AssignTask.Kind, model, new AssignTask(settings, model.Network.Capacities(), FromBaseline: true))
            .ConfigureAwait(false);
        bool Wants(RankMetric metric) => options.Metrics.Contains(metric);
        var task = new LinkLossTask(
            space,
            open,
            Wants(RankMetric.Nri),
            Wants(RankMetric.Importance),
            Wants(RankMetric.Efficiency)
        );
        LinkLoss[] losses = await LinkLossTask.RunAllAsync(model, task, context).ConfigureAwait(false);

        // A smaller gain than this may be the error of the two equilibria.
        double noise = Math.Max(1e-7, 100 * options.Gap) * settings.Value(undamaged.Summary);
        RankedLink Rank(LinkLoss loss) =>
            new(
                loss.Target,
                [
                    .. options.Metrics.Select(metric =>
                        Score(metric, loss, model.Network.Links[loss.Target], undamaged.Flows[loss.Target]) is var score
                        && double.IsFinite(score)
                            ? score
                            : (double?)null
                    ),
                ],
                loss.CutOffDemand,
                task.WithNri ? loss.Nri < -noise : null
            );
        bool cutsComeFirst = options.Metrics[0] is RankMetric.Nri or RankMetric.Importance;
        IEnumerable<RankedLink> ranked = losses
            .Concat(links.Except(open).Select(closed => new LinkLoss(closed, 0, 0, 0, 0, Converged: true)))
            .Select(Rank)
            .OrderByDescending(link =>
                link.Scores[0] ?? (cutsComeFirst ? double.PositiveInfinity : double.NegativeInfinity)
            )
            .ThenByDescending(link => link.CutOffDemand)
            .ThenBy(link => link.Link);

        var warnings = new List<string>();
        if (losses.Length < open.Length)
        {
            warnings.Add(
                $"the time limit ended the ranking; {open.Length - losses.Length} of {open.Length} open links are not scored, and not listed"
            );
        }

        if (
            losses.Count(loss => !loss.Converged) + (undamaged.Status == ResultStatus.Converged ? 0 : 1)
            is > 0
                and int stalled
        )
        {
            warnings.Add(CommonWarnings.Stalled(stalled));
        }

        return new RankResult(
            warnings.Count == 0 ? ResultStatus.Converged : ResultStatus.Limit,
            [.. ranked],
            undamaged,
            [.. warnings]
        );
    }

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
