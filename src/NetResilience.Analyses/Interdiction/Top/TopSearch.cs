using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction.Top;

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
    private const int LeastFullRound = 6;

    // A detour's estimate is trusted to within this factor of the most that any has been too low.
    private const double DetourMargin = 1.1;

    // A rough gap is chosen to keep the error within this share of the last index of the top.
    private const double RoughShare = 0.25;
    private const double LoosestRoughGap = 1e-3;

    // Rough solves end after this much work, in the unit of TaskSizes.WorkPerSolve, or so many for each place in the
    // top.
    private const double MostRoughWork = 3e9;
    private const int LeastRoughPerPlace = 4;

    // In the same unit: a fraction of a second.
    private const double MostWorkForProof = 5e5;

    private readonly Dictionary<int, double> _roughErrors = [];

    // Links in series share their estimates and their solve. A chain is named by its first link.
    private readonly Dictionary<int, int[]> _chains = ChainsOf(model, whole).ToDictionary(chain => chain[0]);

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
        await ScreenAsync();

        // Half of a time limit is left for the full solves.
        await SolveRoughlyAsync(context.WithShareOfTime(0.5));
        await SolveInFullAsync();
        await SolveUnprovenAsync();
    }

    // A link that keeps some capacity, or closes with its opposite, need not be like the rest of its chain.
    private static IEnumerable<int[]> ChainsOf(TrafficModel model, LinkLossTask whole)
    {
        if (whole.Space is not { BothDirections: false, KeptByDefault: 0, Kept: null })
            return whole.Targets.Chunk(1);
        int[] series = SeriesLinks.Chains(model);
        return whole.Targets.GroupBy(link => series[link]).Select(chain => chain.ToArray());
    }

    private IEnumerable<LinkEstimate> EstimatedChains() =>
        _chains.Keys.Where(Estimates.ContainsKey).Select(link => Estimates[link]);

    private void Record(LinkEstimate chain)
    {
        foreach (int link in _chains[chain.Link])
            Estimates[link] = chain with { Link = link };
    }

    private async Task ScreenAsync()
    {
        IEnumerable<EstimateTask> tasks = _chains
            .Keys.Chunk(LinksPerScreening)
            .Select(links => new EstimateTask(whole.Space, links, RoughGap: 0));
        List<LinkEstimate> estimates = await GatherAsync(EstimateTask.Kind, tasks, "screening", _chains.Count, context);
        estimates.ForEach(Record);
    }

    private double LastOfTop(IEnumerable<double> indices) =>
        indices.OrderDescending().Skip(top - 1).FirstOrDefault(double.NegativeInfinity);

    private async Task SolveRoughlyAsync(AnalysisContext within)
    {
        LinkEstimate[] chains =
        [
            .. EstimatedChains()
                .Where(estimate => estimate.Nri is not (double.NaN or 0))
                .OrderByDescending(estimate => estimate.Nri),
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
            LinkEstimate[] hopeful =
            [
                .. chains.Skip(tried).TakeWhile(chain => DetourMargin * shortfall * chain.Nri >= threshold),
            ];
            LinkEstimate[] round = [.. hopeful.Take(Math.Min(Math.Max(top, LeastRound), most - tried))];
            Untried = hopeful.Sum(chain => _chains[chain.Link].Length);
            if (round.Length == 0)
                return;

            double gap = RoughGapFor(threshold);
            IEnumerable<int[]> batches = round
                .Select(chain => chain.Link)
                .Chunk(TaskSizes.SolvesPerTask(model, round.Length));
            List<LinkEstimate> solved = await GatherAsync(
                EstimateTask.Kind,
                batches.Select(links => new EstimateTask(whole.Space, links, gap)),
                $"rough solves from {tried + 1}",
                round.Length,
                within
            );
            double error = RankAccuracy.GreatestError(gap, undamaged);
            foreach ((LinkEstimate rough, LinkEstimate detour) in solved.Zip(round))
            {
                if (rough.Nri - error > threshold / 2 && detour.Nri > 0)
                    shortfall = Math.Max(shortfall, (rough.Nri - error) / detour.Nri);
                Record(detour with { Nri = rough.Nri, AtMost = Math.Min(detour.AtMost, rough.AtMost) });
                foreach (int link in _chains[detour.Link])
                    _roughErrors[link] = error / 2;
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
        LinkEstimate[] finite = [.. EstimatedChains().Where(estimate => !double.IsNaN(estimate.Nri))];

        // Unused links have the index 0, and those with only a detour's estimate can at most fill up a short top.
        bool IsWeighed(LinkEstimate estimate) => IsRough(estimate.Link) || estimate.Nri == 0;
        LinkEstimate[] queue =
        [
            .. finite.Where(IsWeighed).OrderByDescending(AtBest),
            .. finite.Where(estimate => !IsWeighed(estimate)).OrderByDescending(AtBest).Take(top),
        ];

        for (int tried = 0; !context.TimeIsUp; )
        {
            double threshold = Threshold;
            bool IsHopeful(LinkEstimate chain) =>
                double.IsNegativeInfinity(threshold) || (IsWeighed(chain) && AtBest(chain) > threshold);
            int[][] round = FillTop(queue.Skip(tried).TakeWhile(IsHopeful).Select(chain => _chains[chain.Link]));
            if (round.Length == 0)
                return;
            await SolveChainsAsync(round).ConfigureAwait(false);
            tried += round.Length;
        }

        RanOutOfTime = true;
    }

    // A rough estimate can be off by more than is allowed for, so a few that no bound keeps out are solved too.
    private async Task SolveUnprovenAsync()
    {
        double threshold = Threshold;
        int[][] unproven =
        [
            .. EstimatedChains()
                .Where(chain => chain.AtMost > threshold && !Solved.ContainsKey(chain.Link))
                .Select(chain => _chains[chain.Link]),
        ];
        if (!RanOutOfTime && unproven.Length * TaskSizes.WorkPerSolve(model) <= MostWorkForProof)
            await SolveChainsAsync(unproven);
    }

    // As many of the chains as would fill the top, and at least a few.
    private int[][] FillTop(IEnumerable<int[]> chains)
    {
        List<int[]> round = [];
        int links = Solved.Count;
        foreach (int[] chain in chains)
        {
            if (links >= top && round.Count >= LeastFullRound)
                break;
            round.Add(chain);
            links += chain.Length;
        }

        return [.. round];
    }

    private async Task SolveChainsAsync(int[][] chains)
    {
        IEnumerable<LinkLossTask> tasks = chains
            .Select(chain => chain[0])
            .Chunk(TaskSizes.SolvesPerTask(model, chains.Length))
            .Select(links => whole with { Targets = links });
        string stage = $"full solves from {Solved.Count + 1}";
        List<CheckedLoss> losses = await GatherAsync(LinkLossTask.CheckedKind, tasks, stage, chains.Length, context);
        foreach ((CheckedLoss solved, int[] chain) in losses.Zip(chains))
        {
            foreach (int link in chain)
                Solved[link] = solved with { Loss = solved.Loss with { Target = link } };
        }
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
