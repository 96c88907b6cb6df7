using System.Collections.Immutable;
using System.Diagnostics;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Protection.Hedging;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Protection;

/// <summary>The stages of one analysis: the search, and the figures that its plan is compared with.</summary>
internal sealed class ProtectionRun(ProtectionProblem problem, AnalysisContext context)
{
    // Objectives that differ by less than this share differ by the tolerance, and are not different local optima.
    private const double Negligible = 1e-4;

    // A search leaves this many times what it took to solve every scenario once, to value its plan.
    private const double ReserveInPasses = 1.5;

    private readonly ProtectionOptions _options = problem.Options;
    private readonly PlanEvaluator _evaluator = new(problem.Model, problem.Recourse, context);
    private readonly ScenarioSample _scenarios = new(problem.Options.Scenarios);
    private readonly double[] _noProtection = new double[problem.Links.Length];
    private readonly List<string> _shortfalls = [];

    private bool IsCappedProof => _options is { Model: RecourseModel.Capped, Method: ProtectionMethod.Exact };

    public async Task<ProtectionResult> RunAsync()
    {
        AnalysisContext searching = await ValueUnprotectedAsync();
        AssignResult undamaged = await _evaluator.EquilibriumAsync(Damage.None);
        FoundPlan found = await SearchAsync(searching, undamaged);
        double[]? meanValuePlan = await MeanValuePlanAsync(found, searching);
        if (IsCappedProof)
            found = await ValueExactlyAsync(found, meanValuePlan);

        Choice choice = await ChooseAsync(found, meanValuePlan, undamaged);
        PlanTrial trial = await _evaluator.TrialAsync(problem, choice.Plan, _scenarios, context.WithOvertime())
            ?? throw new NoResultInTimeException("one scenario was solved");
        bool isSampled = trial.Scenarios.Length < _options.Scenarios.Count;
        if (isSampled)
            _shortfalls.Add(ScenarioSample.Shortfall(trial.Scenarios.Length, _options.Scenarios.Count));

        EvaluatedScenario worst = trial
            .Scenarios.Where(scenario => scenario.Weight > 0)
            .MaxBy(scenario => scenario.Unprotected.Objective)!;
        Damage worstDamage = problem.DamageOf(worst.Scenario);
        AssignResult[] equilibria = await Task.WhenAll(
            IsCappedProof ? _evaluator.EquilibriumAsync(Damage.None) : Task.FromResult(undamaged),
            _evaluator.EquilibriumAsync(worstDamage),
            _evaluator.EquilibriumAsync(problem.Remaining(worstDamage, choice.Plan))
        );
        PlanTrial? fresh = await FreshTrialAsync(choice.Plan);
        double? bound = isSampled ? null : await BoundAsync(found, choice.Plan, trial.Objective);

        (ResultStatus status, List<string> warnings) = Judge(found, choice);
        return new ProtectionResult
        {
            Status = status,
            Plan = Describe(choice.Plan, found.Hedging),
            Trial = trial,
            IsSampled = isSampled,
            UndamagedObjective = _evaluator[Damage.None].Objective,
            FreshTrial = fresh,
            LowerBound = bound,

            // The trial sums in another order, and the same plan must not show two objectives.
            MeanValueObjective = choice.IsMeanValuePlanAsGood ? trial.Objective : choice.MeanValueObjective,
            Rounds = [.. found.Hedging?.Rounds ?? []],
            UnservedCost = problem.Recourse.Settings.PricesUnservedTrips
                ? problem.Recourse.Settings.UnservedCost
                : null,
            Worst = worst,
            Undamaged = equilibria[0],
            WorstUnprotected = equilibria[1],
            WorstProtected = equilibria[2],
            Warnings = [.. warnings],
        };
    }

    // Solves the scenarios without protection, and returns the context of the searches. If that takes over half of the
    // time, a plan can be valued only on a sample, and nothing is left for a search.
    private async Task<AnalysisContext> ValueUnprotectedAsync()
    {
        bool isCapped = _options.Model == RecourseModel.Capped;
        bool hasUndamaged = await _evaluator.SolveAsync(
            [Damage.None],
            isCapped ? context.WithOvertime() : context.Untimed()
        );
        if (!hasUndamaged)
            throw new NoResultInTimeException("the undamaged network was solved");

        long began = Stopwatch.GetTimestamp();
        AnalysisContext firstHalf = context.WithShareOfTime(0.5);
        bool finished = await _evaluator.SolveAsync(_scenarios.InOrder.Select(problem.DamageOf), firstHalf);
        if (!finished)
            return firstHalf;

        TimeSpan pass = Stopwatch.GetElapsedTime(began);
        double freshPasses = 2.0 * (_options.FreshScenarios?.Count ?? 0) / _options.Scenarios.Count;
        TimeSpan fresh = TimeSpan.FromTicks(Math.Min((freshPasses * pass).Ticks, (context.TimeLeft?.Ticks ?? 0) / 4));
        return context.WithReserve(ReserveInPasses * pass + fresh);
    }

    private async Task<FoundPlan> SearchAsync(AnalysisContext searching, AssignResult undamaged)
    {
        FoundPlan found = await PlanSearch.RunAsync(problem, _evaluator, searching, "hedging");
        if (found is { RanOutOfTime: true, Hedging.Rounds.Count: 0 })
        {
            const string Warning =
                "time ran out before the first round; the plan is only a rule of thumb, "
                + "which protects the links that lose most traffic for their cost";
            found = found with { Plan = problem.RuleOfThumb(undamaged.Flows), Warnings = [Warning] };
        }

        // Its figures come before any other use of the time.
        await _evaluator.TrialAsync(problem, found.Plan, _scenarios, context.WithOvertime());
        return found;
    }

    // By the same method and to its end, so that the two plans differ only in what they know. Otherwise null.
    private async Task<double[]?> MeanValuePlanAsync(FoundPlan found, AnalysisContext searching)
    {
        if (problem.Disasters.Length == 1)
            return found.Plan;
        if (found.RanOutOfTime)
            return null;

        FoundPlan mean = await PlanSearch.RunAsync(problem.MeanValue(), _evaluator, searching, "mean damage");
        if (mean.Status != ResultStatus.Limit)
            return mean.Plan;

        string cause = mean.RanOutOfTime ? "time ran out" : "hedging did not converge";
        _shortfalls.Add($"{cause} on the plan for the mean damage, so there is no value of the stochastic solution");
        return null;
    }

    // The workers' local optima would make the plans that the proven one is compared with look worse than they are.
    private async Task<FoundPlan> ValueExactlyAsync(FoundPlan found, double[]? meanValuePlan)
    {
        double[][] plans = [_noProtection, meanValuePlan ?? found.Plan, found.Plan];
        var proof = new CappedProof(problem, _evaluator, context);
        bool areProven = await proof.ValueExactlyAsync(
            plans.SelectMany(problem.RemainingByDisaster).Append(Damage.None)
        );
        if (areProven)
            return found;

        const string Warning =
            "the cost of some scenarios is not proven least, so the plan's benefit may be overstated";
        return found with
        {
            Status = proof.RanOutOfTime ? ResultStatus.Limit : found.Status,
            Warnings = [.. found.Warnings, Warning],
        };
    }

    // The best of the search's plan and its rivals, of those that there is time to value.
    private async Task<Choice> ChooseAsync(FoundPlan found, double[]? meanValuePlan, AssignResult undamaged)
    {
        async Task<double?> ObjectiveAsync(double[]? plan, AnalysisContext within) =>
            plan is null ? null : (await _evaluator.TryObjectivesAsync(problem, [plan], within))?[0];

        if (await ObjectiveAsync(found.Plan, context.WithOvertime()) is not { } own)
            return new Choice(found.Plan);

        double[]? ruleOfThumb = found.RanOutOfTime ? problem.RuleOfThumb(undamaged.Flows) : null;
        double? meanValue = await ObjectiveAsync(meanValuePlan, context.WithOvertime());
        if (meanValuePlan is not null && meanValue is null)
            _shortfalls.Add("time ran out before the value of the stochastic solution was known");

        (string Name, double[]? Plan, double? Objective)[] plans =
        [
            ("the search's own plan", found.Plan, own),
            ("protecting nothing", _noProtection, await ObjectiveAsync(_noProtection, context.WithOvertime())),
            ("the plan for the mean damage", meanValuePlan, meanValue),
            ("a rule of thumb", ruleOfThumb, await ObjectiveAsync(ruleOfThumb, context)),
        ];
        (string name, double[]? best, double? least) = plans.MinBy(plan => plan.Objective ?? double.PositiveInfinity);
        return new Choice(best!, meanValue, meanValue == least, least < own * (1 - Negligible) ? name : null);
    }

    private async Task<PlanTrial?> FreshTrialAsync(double[] plan)
    {
        if (_options.FreshScenarios is not { } fresh)
            return null;

        PlanTrial? trial = await _evaluator.TrialAsync(
            problem,
            plan,
            new ScenarioSample(fresh),
            context.WithOvertime()
        );
        int solved = trial?.Scenarios.Length ?? 0;
        if (solved < fresh.Count)
            _shortfalls.Add(ScenarioSample.Shortfall(solved, fresh.Count, "fresh scenarios"));
        return trial;
    }

    // The search's own bound stands unless a plan has since come in below it, or it rests on equilibria that stalled.
    private async Task<double?> BoundAsync(FoundPlan found, double[] plan, double objective)
    {
        bool isAccurate = _evaluator.Unconverged == 0 || found.Status != ResultStatus.Optimal || IsCappedProof;
        if (isAccurate && found.LowerBound is { } own && objective >= own * (1 - Negligible))
            return found.Status == ResultStatus.Optimal && !IsCappedProof ? objective : Math.Min(own, objective);

        double? bound = await new SystemOptimumBound(problem, context).FindAsync(plan, objective);
        if (context.TimeIsUp && !found.RanOutOfTime)
            _shortfalls.Add("time ran out after the plan was found, so the bound may be weak or missing");
        return bound;
    }

    // What the result may claim, and why it may not claim more.
    private (ResultStatus Status, List<string> Warnings) Judge(FoundPlan found, Choice choice)
    {
        ResultStatus status = found.Status;
        List<string> warnings = [.. found.Warnings];
        if (choice.Winner is not null)
        {
            warnings.Add($"{choice.Winner} did better than the search's own plan, and is given instead");
            if (status != ResultStatus.Limit)
                status = ResultStatus.Heuristic;
        }

        if (_evaluator.Unconverged > 0)
            _shortfalls.Add(CommonWarnings.Stalled(_evaluator.Unconverged));

        warnings.AddRange([.. _shortfalls, .. CommonWarnings.LooseGap(_options.Gap)]);
        return (_shortfalls.Count > 0 ? ResultStatus.Limit : status, warnings);
    }

    private ImmutableArray<ProtectedLink> Describe(double[] plan, HedgingOutcome? hedging)
    {
        double[]? rhos = hedging is { Rounds.Count: > 0 } ? hedging.Rhos : null;
        ProtectedLink DescribeLink(int link, int slot) =>
            new(link, plan[slot], problem.Budget.Costs[slot], problem.DamageProbabilities[slot], rhos?[slot]);

        return [.. problem.Links.Select(DescribeLink)];
    }

    /// <param name="Winner">Names the plan if it is clearly better than the search's own; otherwise null.</param>
    private sealed record Choice(
        double[] Plan,
        double? MeanValueObjective = null,
        bool IsMeanValuePlanAsGood = false,
        string? Winner = null
    );
}
