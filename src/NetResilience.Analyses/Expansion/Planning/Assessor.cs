using NetResilience.Analyses.Expansion.Adversary;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Planning;

/// <summary>Sets the adversary on plans, for one disruption limit, and gathers all disruptions and cuts. Its calls must not overlap.</summary>
internal sealed class Assessor(TrafficModel model, Threat threat, ExpansionOptions options, AnalysisContext context)
{
    private const int ReplaysPerTask = 24;
    private const int ScreeningReplays = 4;
    private const int CutsMarkedPerPlan = 10;
    private const int SearchRounds = 3;
    private const int ProofsPerRound = 32;

    private readonly List<int[]> _disruptions = [];
    private readonly HashSet<int[]> _kept = new(SequenceEquality.Comparer);
    private readonly AnalysisContext _untimed = context.Untimed();
    private long _stream;

    public CutPool Cuts { get; } = new();

    public long Solves { get; private set; }

    public bool Converged { get; private set; } = true;

    public bool HasFacedAll(Assessment plan) => plan.Replayed == _disruptions.Count || plan.Scrutiny == Scrutiny.Proven;

    /// <summary>The objectives by volume / capacity and by congestion index.</summary>
    public async Task<double[]> RankAsync(Assessment plan) =>
        [
            .. (await RunAsync([(plan, new AttackTask(threat, plan.Added, Tactic.Rankings, []))], _untimed)).Select(
                blow => blow.Objective
            ),
        ];

    /// <summary>A first look, which is enough to rule most plans out.</summary>
    /// <param name="splitPlans">Tried for their cuts alone.</param>
    /// <param name="suspect">A disruption that is likely to hurt.</param>
    public async Task ScreenAsync(IEnumerable<Assessment> plans, IEnumerable<double[]> splitPlans, int[] suspect)
    {
        AttackTask Screening(double[] added) =>
            new(
                threat,
                added,
                Tactic.Replay,
                [
                    suspect,
                    .. Cuts.HighestAt(added)
                        .Select(cut => cut.Disruption(threat))
                        .Distinct(SequenceEquality.Comparer)
                        .Take(ScreeningReplays),
                ]
            );
        (Assessment?, AttackTask Task)[] tasks =
        [
            .. plans.Select(plan => ((Assessment?)plan, Screening(plan.Added))),
            .. splitPlans.Select(added => ((Assessment?)null, Screening(added))),
        ];
        await RunAsync(tasks, _untimed);
        Cuts.MarkUsed(tasks.SelectMany(screened => Cuts.HighestAt(screened.Task.Added).Take(CutsMarkedPerPlan)));
    }

    /// <summary>Tries the kept disruptions that the plan has not faced, whatever the time limit.</summary>
    public async Task ReplayAsync(Assessment plan)
    {
        int[][] unseen = [.. _disruptions.Skip(plan.Replayed)];
        plan.Replayed = _disruptions.Count;
        await RunAsync(
            [
                .. unseen
                    .Chunk(ReplaysPerTask)
                    .Select(some => ((Assessment?)plan, new AttackTask(threat, plan.Added, Tactic.Replay, some))),
            ],
            _untimed
        );
    }

    /// <summary>Raises the plan's scrutiny by one level, unless time runs out.</summary>
    public async Task EscalateAsync(Assessment plan)
    {
        await (
            plan.Scrutiny switch
            {
                Scrutiny.Screened => AttackAsync(plan),
                Scrutiny.Attacked => SearchAsync(plan),
                _ => ProveAsync(plan),
            }
        );
        Cuts.MarkUsed(Cuts.HighestAt(plan.Added).Take(CutsMarkedPerPlan));
        if (!context.TimeIsUp)
            plan.Scrutiny++;
    }

    /// <summary>Gives each plan an upper bound, whatever the time limit.</summary>
    public async Task BoundAsync(IEnumerable<Assessment> plans)
    {
        Assessment[] open = [.. plans.Distinct().Where(plan => plan.Scrutiny != Scrutiny.Proven)];
        List<double> ceilings = await _untimed
            .MapAsync(
                CeilingTask.Kind,
                model,
                open.Select(plan => new CeilingTask(threat, plan.Added, plan.Worst.Lost))
            )
            .ToListAsync();
        foreach ((Assessment plan, double ceiling) in open.Zip(ceilings))
            plan.Ceiling = Math.Min(plan.Ceiling, ceiling);
    }

    private (Assessment?, AttackTask) Search(Assessment plan, params int[][] start) =>
        (plan, new AttackTask(threat, plan.Added, Tactic.Search, start, options.Seed, _stream++));

    private async Task AttackAsync(Assessment plan)
    {
        (Assessment?, AttackTask) paper = (plan, new AttackTask(threat, plan.Added, Tactic.Paper, []));
        List<Blow> blows = await RunAsync(
            [
                paper,
                .. Enumerable
                    .Range(0, 1 + options.Starts / 8)
                    .Select(index => index % 2 == 0 ? Search(plan, plan.Worst.Lost) : Search(plan)),
            ],
            context
        );
        plan.ByPaper = blows.FirstOrDefault()?.Objective;
    }

    // Random starts first; then, round by round, the better half of what is known is kicked further.
    private async Task SearchAsync(Assessment plan)
    {
        List<Blow> blows =
        [
            plan.Worst,
            .. await RunAsync([.. Enumerable.Range(0, options.Starts).Select(_ => Search(plan))], context),
        ];
        for (int round = 1; round < SearchRounds; round++)
        {
            int[][] best =
            [
                .. blows
                    .OrderByDescending(blow => blow.Objective)
                    .Select(blow => blow.Lost)
                    .Distinct(SequenceEquality.Comparer)
                    .Take(1 + options.Starts / (4 * round * round)),
            ];
            blows.AddRange(
                await RunAsync(
                    [
                        .. Enumerable
                            .Range(0, (options.Starts + 1) / 2)
                            .Select(index => Search(plan, best[index % best.Length])),
                    ],
                    context
                )
            );
        }
    }

    private async Task ProveAsync(Assessment plan)
    {
        var open = new PriorityQueue<Region, (double, int)>([(new Region([], double.PositiveInfinity), default)]);
        double Settled() => plan.Worst.Objective * (1 + ProofTask.Tolerance);
        while (open.TryPeek(out Region? highest, out _) && highest.Ceiling > Settled())
        {
            plan.Ceiling = Math.Min(plan.Ceiling, highest.Ceiling);
            ProofTask[] round =
            [
                .. Enumerable
                    .Range(0, Math.Min(open.Count, ProofsPerRound))
                    .Select(_ => new ProofTask(threat, plan.Added, open.Dequeue(), plan.Worst.Objective)),
            ];
            await foreach (ProofStep step in context.MapAsync(ProofTask.Kind, model, round))
            {
                Gather(plan, step.Findings);
                open.EnqueueRange(step.Open.Select(region => (region, (-region.Ceiling, -region.Confinements.Length))));
            }

            if (context.TimeIsUp)
                return;
            context.Report(
                "proving the worst case",
                plan.Worst.Objective,
                double.IsFinite(plan.Ceiling) ? plan.Ceiling : 2 * plan.Worst.Objective
            );
        }

        plan.Ceiling = Settled();
    }

    private async Task<List<Blow>> RunAsync((Assessment? Plan, AttackTask Task)[] tasks, AnalysisContext within)
    {
        var blows = new List<Blow>();
        int done = 0;
        await foreach (Findings findings in within.MapAsync(AttackTask.Kind, model, tasks.Select(task => task.Task)))
        {
            Gather(tasks[done++].Plan, findings);
            blows.AddRange(findings.Blows);
        }

        // Every disruption that has been some plan's worst is kept.
        foreach (Assessment plan in tasks.Take(done).Select(task => task.Plan).OfType<Assessment>().Distinct())
        {
            if (_kept.Add(plan.Worst.Lost))
                _disruptions.Add(plan.Worst.Lost);
        }

        return blows;
    }

    private void Gather(Assessment? plan, Findings findings)
    {
        Cuts.Add(findings.Cuts);
        Solves += findings.Solves;
        Converged &= findings.Converged;
        if (plan is null)
            return;
        foreach (Blow blow in findings.Blows.Where(blow => blow.Objective > plan.Worst.Objective * (1 + Trial.Noise)))
            plan.Worst = blow;
        plan.Floor = findings.Cuts.Select(cut => cut.At(plan.Added)).Append(plan.Floor).Max();

        // An equilibrium's total is only as good as its gap, which the exact method alone keeps small and vouches for.
        if (threat.Flow == FlowModel.Ue && options.Method == ExpansionMethod.Exact && Converged)
            plan.Floor = Math.Max(plan.Floor, plan.Worst.Objective);
    }
}
