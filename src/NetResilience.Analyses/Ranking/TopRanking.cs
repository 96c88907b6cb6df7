using System.Collections.Immutable;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Interdiction.Top;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Ranking;

/// <summary>Runs a <see cref="TopSearch"/>, and says what its result may claim.</summary>
internal sealed class TopRanking(
    TrafficModel model,
    RankOptions options,
    AssignResult undamaged,
    Func<LinkLoss, RankedLink> rank
)
{
    // The undamaged network's own error is measured by solving on to this share of the gap.
    private const double FinerGap = 0.03;
    private const double FinestGap = 1e-13;

    private readonly int _top = options.Top!.Value;

    /// <param name="closed">Links without capacity, which score 0.</param>
    public async Task<RankResult> RunAsync(LinkLossTask whole, IEnumerable<LinkLoss> closed, AnalysisContext context)
    {
        double value = whole.Space.Value(undamaged.Summary);
        var search = new TopSearch(model, whole, _top, value, context);
        Task<double> measuring = UndamagedErrorAsync(whole.Space.Settings, context);
        await Task.WhenAll(measuring, search.RunAsync());
        double undamagedError = await measuring;

        // The last iteration overstates the error of a solve that it has made all but exact.
        double MostError(LinkLoss loss) =>
            loss.Converged ? RankAccuracy.GreatestError(options.Gap, value + Math.Abs(loss.Nri)) : double.MaxValue;

        RankedLink Solved(CheckedLoss solved) =>
            rank(solved.Loss) with
            {
                NriError = solved.Error > 0 ? Math.Min(solved.Error + undamagedError, MostError(solved.Loss)) : 0,
            };
        RankedLink Unscored(LinkEstimate estimate) =>
            rank(
                new LinkLoss(estimate.Link, estimate.CutOffDemand, double.NaN, double.NaN, double.NaN, Converged: true)
            ) with
            {
                IsBraess = null,
            };
        RankedLink Estimated(LinkEstimate estimate) =>
            Unscored(estimate) with
            {
                Basis = search.IsRough(estimate.Link) ? RankBasis.Rough : RankBasis.Detour,
                NriEstimate = double.IsFinite(estimate.Nri) ? estimate.Nri : null,
            };

        LinkEstimate[] cutting = [.. search.Estimates.Values.Where(estimate => double.IsNaN(estimate.Nri))];
        LinkEstimate[] others =
        [
            .. search.Estimates.Values.Where(estimate =>
                !double.IsNaN(estimate.Nri) && !search.Solved.ContainsKey(estimate.Link)
            ),
        ];
        RankedLink[] solved =
        [
            .. search
                .Solved.Values.Select(Solved)
                .Concat(closed.Select(rank))
                .OrderByDescending(link => link.Scores[0])
                .ThenBy(link => link.Link),
        ];
        ImmutableArray<RankedLink> links =
        [
            .. cutting.OrderByDescending(estimate => estimate.CutOffDemand).Select(Unscored),
            .. solved,
            .. others
                .Select(Estimated)
                .OrderBy(link => link.Basis)
                .ThenByDescending(link => link.NriEstimate ?? double.PositiveInfinity),
        ];

        // A bound must clear the last place by that place's own error.
        double least = search.Threshold - (solved.ElementAtOrDefault(_top - 1)?.NriError ?? 0);
        int unscreened = whole.Targets.Length - search.Estimates.Count;
        int unproven = unscreened + others.Count(estimate => !(estimate.AtMost <= least));
        string[] shortfalls = [.. Shortfalls(search, unscreened)];
        bool isProven = unproven == 0 && options.Gap <= SolveSettings.LoosestGapForProof;
        ResultStatus status = ResultStatuses.Of(isComplete: shortfalls.Length == 0, isProven);
        return new RankResult(status, links, undamaged, [.. shortfalls, .. Doubts(search, solved)])
        {
            Unproven = unproven,
        };
    }

    private async Task<double> UndamagedErrorAsync(SolveSettings settings, AnalysisContext context)
    {
        var task = new FinerTask(settings, Math.Min(Math.Max(FinerGap * settings.Gap, FinestGap), settings.Gap));
        double value = settings.Value(undamaged.Summary);
        List<double> finer = await context.GatherAsync(FinerTask.Kind, model, [task], "undamaged", 1);
        return finer is [double closer] ? Math.Abs(closer - value) : RankAccuracy.GreatestError(settings.Gap, value);
    }

    private IEnumerable<string> Shortfalls(TopSearch search, int unscreened)
    {
        if (search.RanOutOfTime)
        {
            string missing =
                unscreened > 0 ? $", and {unscreened} links were not even estimated and are not listed" : "";
            yield return $"the time limit ended the search, so any link that is not solved may rank higher{missing}";
        }

        int stalled = search.Solved.Values.Count(solved => !solved.Loss.Converged);
        if (undamaged.Status != ResultStatus.Converged)
            stalled++;
        if (stalled > 0)
            yield return CommonWarnings.Stalled(stalled);
    }

    private IEnumerable<string> Doubts(TopSearch search, RankedLink[] solved)
    {
        if (search is { Untried: > 0, RanOutOfTime: false })
        {
            yield return $"the network is too large to try every link that might enter the top; "
                + $"{search.Untried} more have a detour "
                + "whose estimate would, though such estimates are usually far too high; a larger top tries more";
        }

        double[] shares =
        [
            .. solved
                .Take(_top)
                .Where(link => link.NriError > 0)
                .Select(link => link.NriError!.Value / Math.Abs(link.Scores[0]!.Value)),
        ];
        if (shares.Count(share => share > RankAccuracy.WantedShare) is > 0 and int count)
        {
            yield return $"{count} of the top indices may be off by more than 1%, as nri_error shows; a "
                + $"smaller gap narrows that";
        }
    }
}
