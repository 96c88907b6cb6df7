using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Ranking;

/// <summary>
/// Finds the links with the highest network robustness indices in three stages: a detour estimates every link, a rough
/// equilibrium those that might be among the top, and a full one those that still might. An instance runs one search.
/// </summary>
/// <param name="whole">Has every open link, and the metrics.</param>
/// <param name="undamaged">The value of the undamaged network.</param>
internal sealed class TopSearch(
    TrafficModel model,
    LinkLossTask whole,
    int top,
    double undamaged,
    AnalysisContext context
)
{
    private const int LinksPerScreening = 500;
    private const int LeastRound = 32;

    // A detour's estimate is trusted to within this factor of the most that any has been too low.
    private const double DetourMargin = 1.1;

    // A rough gap is chosen to keep the error within this share of the last index of the top.
    private const double RoughShare = 0.25;
    private const double LoosestRoughGap = 1e-3;

    // Rough solves end after this much work, in the unit of TaskSizes.WorkPerSolve, or so many for each place in the
    // top.
    private const double MostRoughWork = 3e9;
    private const int LeastRoughPerPlace = 4;

    private readonly Dictionary<int, double> _roughErrors = [];
    private readonly int[] _chains = SeriesLinks.Chains(model);

    /// <summary>By link, the better of its estimates. If time ran out, some links may be missing.</summary>
    public Dictionary<int, LinkEstimate> Estimates { get; } = [];

    public Dictionary<int, CheckedLoss> Solved { get; } = [];

    public bool RanOutOfTime { get; private set; }

    /// <summary>
    /// How many links got no equilibrium for want of work, though their detours would put them in the top.
    /// </summary>
    public int Untried { get; private set; }

    /// <summary>The least index in the top; minus infinity while that is not full.</summary>
    public double Threshold => LastOfTop(Solved.Values.Select(solved => solved.Loss.Nri));

    public bool IsRough(int link) => _roughErrors.ContainsKey(link);

    public async Task RunAsync()
    {
        IEnumerable<EstimateTask> screenings = whole
            .Targets.Chunk(LinksPerScreening)
            .Select(links => new EstimateTask(whole.Space, links, RoughGap: 0));
        foreach (
            LinkEstimate estimate in await GatherAsync(
                EstimateTask.Kind,
                screenings,
                "screening",
                whole.Targets.Length,
                context
            )
        )
        {
            Estimates[estimate.Link] = estimate;
        }

        // Half of a time limit is left for the full solves.
        await SolveRoughlyAsync(context.WithShareOfTime(0.5));
        await SolveInFullAsync();
    }

    private double LastOfTop(IEnumerable<double> indices) =>
        indices.OrderDescending().Skip(top - 1).FirstOrDefault(double.NegativeInfinity);

    private async Task SolveRoughlyAsync(AnalysisContext within)
    {
        // Each chain is as promising as its best estimate, since that is of a flow that serves for all its links.
        LinkEstimate[][] chains =
        [
            .. Estimates
                .Values.Where(estimate => estimate.Nri is not (double.NaN or 0))
                .GroupBy(estimate => _chains[estimate.Link])
                .Select(chain => chain.OrderBy(estimate => estimate.Nri).ToArray())
                .OrderByDescending(chain => chain[0].Nri),
        ];
        int most = (int)
            Math.Max(
                LeastRoughPerPlace * (double)top,
                Math.Min(MostRoughWork / TaskSizes.WorkPerSolve(model), chains.Length)
            );
        double shortfall = 1;
        int tried = 0;
        while (!within.TimeIsUp)
        {
            double threshold = LastOfTop(_roughErrors.Keys.Select(link => Estimates[link].Nri));
            LinkEstimate[][] hopeful =
            [
                .. chains.Skip(tried).TakeWhile(chain => DetourMargin * shortfall * chain[0].Nri >= threshold),
            ];
            LinkEstimate[][] round = [.. hopeful.Take(Math.Min(Math.Max(top, LeastRound), most - tried))];
            Untried = hopeful.Sum(chain => chain.Length);
            if (round.Length == 0)
                return;

            double gap = RoughGapFor(threshold);
            IEnumerable<int[]> batches = round
                .Select(chain => chain[0].Link)
                .Chunk(TaskSizes.SolvesPerTask(model, round.Length));
            List<LinkEstimate> solved = await GatherAsync(
                EstimateTask.Kind,
                batches.Select(links => new EstimateTask(whole.Space, links, gap)),
                $"rough solves from {tried + 1}",
                round.Length,
                within
            );
            foreach ((LinkEstimate rough, LinkEstimate[] chain) in solved.Zip(round))
            {
                double surely = rough.Nri - RankAccuracy.GreatestError(gap, undamaged);
                if (surely > threshold / 2 && chain[0].Nri > 0)
                    shortfall = Math.Max(shortfall, surely / chain[0].Nri);
                foreach (LinkEstimate member in chain)
                {
                    Estimates[member.Link] = member with
                    {
                        Nri = rough.Nri,
                        AtMost = Math.Min(member.AtMost, rough.AtMost),
                    };
                    _roughErrors[member.Link] = RankAccuracy.GreatestError(gap, undamaged) / 2;
                }
            }

            tried += round.Length;
        }

        RanOutOfTime = true;
    }

    // Before there is a threshold, the first links are far above it.
    private double RoughGapFor(double threshold)
    {
        double wanted = double.IsFinite(threshold)
            ? RankAccuracy.GapFor(RoughShare * Math.Max(threshold, 0), undamaged)
            : LoosestRoughGap;
        return Math.Max(Math.Min(wanted, LoosestRoughGap), whole.Space.Settings.Gap);
    }

    private async Task SolveInFullAsync()
    {
        double AtBest(LinkEstimate estimate) => estimate.Nri + _roughErrors.GetValueOrDefault(estimate.Link);
        LinkEstimate[] finite = [.. Estimates.Values.Where(estimate => !double.IsNaN(estimate.Nri))];

        // Unused links have the index 0, and those with only a detour's estimate can at most fill up a short top.
        bool IsWeighed(LinkEstimate estimate) => IsRough(estimate.Link) || estimate.Nri == 0;
        LinkEstimate[] queue =
        [
            .. finite.Where(IsWeighed).OrderByDescending(AtBest),
            .. finite.Where(estimate => !IsWeighed(estimate)).OrderByDescending(AtBest).Take(top),
        ];
        while (!context.TimeIsUp)
        {
            double threshold = Threshold;
            int wanted = Math.Max(top - Solved.Count, LeastRound / 4);
            int[] round =
            [
                .. queue
                    .Skip(Solved.Count)
                    .TakeWhile(estimate =>
                        double.IsNegativeInfinity(threshold) || (IsWeighed(estimate) && AtBest(estimate) > threshold)
                    )
                    .Take(wanted)
                    .Select(estimate => estimate.Link),
            ];
            if (round.Length == 0)
                return;

            IEnumerable<LinkLossTask> tasks = round
                .Chunk(TaskSizes.SolvesPerTask(model, round.Length))
                .Select(links => whole with { Targets = links });
            foreach (
                CheckedLoss solved in await GatherAsync(
                    LinkLossTask.CheckedKind,
                    tasks,
                    $"full solves from {Solved.Count + 1}",
                    round.Length,
                    context
                )
            )
            {
                Solved[solved.Loss.Target] = solved;
            }
        }

        RanOutOfTime = true;
    }

    private async Task<List<TItem>> GatherAsync<TTask, TItem>(
        TaskKind<TTask, TItem[]> kind,
        IEnumerable<TTask> tasks,
        string stage,
        int total,
        AnalysisContext within
    )
    {
        List<TItem> items = await within.GatherAsync(kind, model, tasks, stage, total);
        RanOutOfTime |= items.Count < total;
        return items;
    }
}
