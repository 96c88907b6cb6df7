using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Protection.Hedging;

/// <param name="Plan">Always within the budget.</param>
internal sealed record HedgingOutcome(
    double[] Plan,
    bool IsConverged,
    IReadOnlyList<HedgingRound> Rounds,
    double[] Rhos,
    bool RanOutOfTime
);

/// <summary>
/// Progressive hedging (Rockafellar and Wets 1991). A scenario holds copies only of the links that it
/// damages, so the costs and the budget, which bind all links, are applied to the average.
/// </summary>
internal sealed class ProgressiveHedging
{
    // ρ starts at this many times the link's marginal worth, about the curvature of its cost.
    private const double RhoPerPrice = 2;

    // Under congestion ρ stays below this many times that. A larger one would freeze the plan and look like
    // convergence.
    private const double StiffestRho = 20;

    // After this many rounds without progress every ρ is doubled, up to this factor in all.
    private const int Patience = 12;
    private const int MostStiffening = 64;

    // The tail's weights swing slowly even on a convex problem, until a restart has set them near their optimum.
    private const int PatienceWithTail = 40;

    // Subproblems are solved to this share of the last round's residual.
    private const double AccuracyShare = 0.3;

    private const int SolvesPerSubproblem = 2;
    private const int SolvesPerCappedSubproblem = 20;

    private readonly ProtectionProblem _problem;
    private readonly AnalysisContext _context;
    private readonly double _firstShare;

    // A restart begins near the optimum, where the prices show which scenarios matter most to each link.
    private readonly bool _isRestart;
    private readonly Consensus[] _links;

    // By disaster and damaged link: which of the link's copies it holds.
    private readonly int[][] _copies;
    private SubproblemSolution?[] _solutions;
    private TailWeights? _tail;
    private readonly List<HedgingRound> _rounds = [];

    // The residual that sets the accuracy of the next round's subproblems.
    private double _residual = 0.1;

    // The last round that made progress or raised every ρ, the residual to beat, and the factor that ρ was raised by.
    private int _progressRound;
    private double _progressResidual = double.PositiveInfinity;
    private double _stiffening = 1;

    /// <param name="start">A good plan within the budget; null to spread the budget evenly.</param>
    public ProgressiveHedging(ProtectionProblem problem, AnalysisContext context, double[]? start = null)
    {
        _problem = problem;
        _context = context;
        Tolerance = problem.Options.ToleranceInUse;
        MaxRounds = problem.Options.MaxRounds;
        _isRestart = start is not null;
        _solutions = new SubproblemSolution?[problem.Disasters.Length];
        double fullCost = problem.Budget.Costs.Sum();
        _firstShare = fullCost <= problem.Budget.Limit ? 1 : problem.Budget.Limit / fullCost * (1 - 1e-12);
        List<double>[] holders = Array.ConvertAll(problem.Links, _ => new List<double>());
        int Join(int slot, double probability)
        {
            holders[slot].Add(probability);
            return holders[slot].Count - 1;
        }

        _copies = Array.ConvertAll(problem.Disasters, disaster =>
            Array.ConvertAll(disaster.Slots, slot => Join(slot, disaster.Probability))
        );
        _links =
        [
            .. holders.Select((probabilities, slot) => new Consensus([.. probabilities], start?[slot] ?? _firstShare)),
        ];
    }

    private double[] Plan => Array.ConvertAll(_links, link => link.Value);

    private double[] Costs => Array.ConvertAll(_solutions, solution => solution!.Cost);

    private double[] Slopes =>
        Array.ConvertAll(_solutions, solution =>
            Math.Sqrt(Vectors.Dot(solution!.Known.Gradient, solution.Known.Gradient))
        );

    /// <summary>See <see cref="ProtectionOptions.Tolerance"/>.</summary>
    public double Tolerance { get; init; }

    public int MaxRounds { get; init; }

    public async Task<HedgingOutcome> RunAsync(string stage)
    {
        bool isConverged = _links.Length == 0;
        if (!isConverged)
            isConverged = await IterateAsync(stage);
        return new HedgingOutcome(
            Plan,
            isConverged,
            _rounds,
            Array.ConvertAll(_links, link => link.Rho),
            RanOutOfTime: !isConverged && _rounds.Count < MaxRounds
        );
    }

    // True if it converged; false if time or the rounds ran out.
    private async Task<bool> IterateAsync(string stage)
    {
        bool solved = await SolveScenariosAsync($"{stage}, start", accuracy: 0);
        if (!solved)
            return false;
        InitialiseMultipliers();
        Average();
        UpdateMultipliers();

        for (int round = 1; round <= MaxRounds; round++)
        {
            solved = await SolveScenariosAsync($"{stage}, round {round}", AccuracyShare * _residual / _stiffening);
            if (!solved)
                return false;
            Average();
            UpdateMultipliers();
            RecordRound();
            if (HasConverged())
                return true;
            TightenAccuracy();
            AdaptRhos();
        }

        return false;
    }

    // False if time runs out. The solutions of an unfinished round are dropped, never mixed with the last one's.
    private async Task<bool> SolveScenariosAsync(string stage, double accuracy)
    {
        int count = _solutions.Length;
        int solves = _problem.Recourse.Model == RecourseModel.Capped ? SolvesPerCappedSubproblem : SolvesPerSubproblem;
        int size = Math.Max(TaskSizes.SolvesPerTask(_problem.Model, (double)count * solves) / solves, 1);
        HedgingTask TaskFor(int[] batch, int index) =>
            new(index, _problem.Recourse, _firstShare, accuracy, Array.ConvertAll(batch, SubproblemOf));
        IEnumerable<HedgingTask> tasks = Enumerable.Range(0, count).Chunk(size).Select(TaskFor);
        List<SubproblemSolution> solutions = await _context.GatherAsync(
            HedgingTask.Kind,
            _problem.Model,
            tasks,
            stage,
            count
        );
        if (solutions.Count < count)
            return false;
        _solutions = [.. solutions];
        for (int disaster = 0; disaster < count; disaster++)
        {
            foreach ((int i, int slot) in _problem.Disasters[disaster].Slots.Index())
                _links[slot].Copies[_copies[disaster][i]] = _solutions[disaster]!.Protection[i];
        }

        return true;
    }

    private Subproblem SubproblemOf(int disaster)
    {
        (Damage damage, int[] slots, _) = _problem.Disasters[disaster];
        return new Subproblem(
            damage,
            Array.ConvertAll(slots, slot => _links[slot].Value),
            [.. slots.Select((slot, i) => _links[slot].RhoOf(_copies[disaster][i]))],
            [.. slots.Select((slot, i) => _links[slot].PriceOf(_copies[disaster][i]))],
            _tail?.TermOf(disaster) ?? TailTerm.None,
            _solutions[disaster]?.Known
        );
    }

    // Each scenario first pays what protection is worth to it at the starting plan.
    private void InitialiseMultipliers()
    {
        RiskMeasure risk = _problem.SearchRisk;
        double[] costs = Costs;
        double[] factors = risk.Factors(costs, _problem.Probabilities);
        double[][] prices = Array.ConvertAll(_links, link => new double[link.Copies.Length]);
        foreach ((int index, Disaster disaster) in _problem.Disasters.Index())
        {
            foreach ((int i, int slot) in disaster.Slots.Index())
                prices[slot][_copies[index][i]] = -factors[index] * _solutions[index]!.Known.Gradient[i];
        }

        foreach ((int slot, Consensus link) in _links.Index())
        {
            link.SetPrices(prices[slot]);
            if (_isRestart && _problem.Options.Rho is null)
                link.MatchRhosToPrices();
        }

        double[] natural = NaturalRhos();
        foreach ((int slot, Consensus link) in _links.Index())
            link.Rho = _problem.Options.Rho ?? natural[slot];
        _tail = risk.Weight > 0 ? new TailWeights(risk, _problem.Probabilities, costs, Slopes) : null;
    }

    // A link that seems worthless gets a small share of the others' ρ, which keeps its subproblems strictly convex.
    private double[] NaturalRhos()
    {
        double[] rhos =
        [
            .. _links.Select(
                (link, slot) => RhoPerPrice * Math.Max(link.PriceLevel, _problem.Budget.Costs[slot] / link.Probability)
            ),
        ];
        double mean = rhos.Average();
        double least = mean > 0 ? 1e-3 * mean : 1;
        return Array.ConvertAll(rhos, rho => Math.Max(rho, least));
    }

    // The new plan is the average, moved by the prices less the costs, and brought within the budget.
    private void Average()
    {
        double Target(Consensus link, int slot) =>
            link.Average + (link.Price - _problem.Budget.Costs[slot] / link.Probability) / link.Rho;
        double[] weights = Array.ConvertAll(_links, link => link.Probability * link.Rho);
        double[] plan = _problem.Budget.Nearest([.. _links.Select(Target)], weights);
        foreach ((int slot, Consensus link) in _links.Index())
            link.MoveTo(plan[slot]);
    }

    private void UpdateMultipliers()
    {
        foreach (Consensus link in _links)
            link.UpdateMultipliers();
        _tail?.Update(Costs, Slopes, Distances());
    }

    private void RecordRound()
    {
        double multiplierSum = Math.Max(_links.Max(link => link.MultiplierSum), _tail?.MultiplierSum ?? 0);
        _rounds.Add(new HedgingRound(Disagreement(), Movement(), _problem.Objective(Plan, Costs), multiplierSum));
    }

    private double LastResidual() => Math.Max(_rounds[^1].Disagreement, _rounds[^1].Movement);

    // Rough solutions may agree by chance, so the last round's must have been accurate.
    private bool HasConverged() => LastResidual() <= Tolerance && _residual <= 2 * Tolerance;

    private void TightenAccuracy() =>
        _residual = Math.Clamp(LastResidual(), Tolerance / 2, Math.Max(_residual, Tolerance));

    // g(k) of Watson and Woodruff (2011), conditional on damage, so that a likely scenario without any does not make it
    // look small.
    private double Disagreement()
    {
        double[] distances = Distances();
        double sum = 0;
        double probability = 0;
        foreach ((int index, Disaster disaster) in _problem.Disasters.Index())
        {
            // On a later start every disaster counts alike, since a rare one may be what the first start missed.
            double weight = _isRestart ? 1 : disaster.Probability;
            sum += weight * distances[index];
            probability += disaster.Slots.Length > 0 ? weight : 0;
        }

        return sum / probability + (_tail?.Disagreement ?? 0);
    }

    // Of each disaster's own choice from the plan.
    private double[] Distances()
    {
        double[] plan = Plan;
        return
        [
            .. _problem.Disasters.Select(
                (disaster, i) => Vectors.Distance(_solutions[i]!.Protection, disaster.Own(plan))
            ),
        ];
    }

    // A large ρ, fixed or stiffened, holds the plan still wherever it is, so movement then counts for more.
    private double Movement()
    {
        double[] natural = NaturalRhos();
        double[] moved =
        [
            .. _links.Select((link, slot) => link.Movement * Math.Max(1, (_problem.Options.Rho ?? 0) / natural[slot])),
        ];
        return _stiffening * Math.Sqrt(Vectors.Dot(moved, moved));
    }

    // Where the costs are not convex, hedging can cycle for ever. Once it does, ρ is no longer balanced but only
    // raised.
    private void AdaptRhos()
    {
        if (_problem.Options.Rho is not null)
            return;
        StiffenIfCycling();
        if (_stiffening == 1)
            BalanceRhos();
    }

    private void StiffenIfCycling()
    {
        double residual = Math.Max(_rounds[^1].Disagreement, _rounds[^1].Movement / _stiffening);
        if (residual < 0.8 * _progressResidual)
        {
            _progressRound = _rounds.Count;
            _progressResidual = residual;
        }

        bool isCycling = _rounds.Count - _progressRound >= (_tail is null || _isRestart ? Patience : PatienceWithTail);
        if (_problem.Recourse.Model == RecourseModel.Congestion && isCycling && _stiffening < MostStiffening)
        {
            _stiffening *= 2;
            _progressRound = _rounds.Count;
            foreach (Consensus link in _links)
                link.Rho *= 2;
            _tail?.Stiffen();
        }
    }

    private void BalanceRhos()
    {
        double[] natural = NaturalRhos();
        foreach ((int slot, Consensus link) in _links.Index())
        {
            link.Balance(0.1 * Tolerance);
            if (_isRestart)
                link.StiffenStrays(0.1 * Tolerance);
            if (_problem.Recourse.Model == RecourseModel.Congestion)
                link.Rho = Math.Min(link.Rho, StiffestRho * natural[slot]);
        }
    }
}
