using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Protection;

/// <summary>
/// Chooses how far to protect each link before a disaster is known (Allen, Terekhov and Gabriel 2021).
/// </summary>
public static class ProtectionAnalysis
{
    /// <summary>Checks the options without solving anything.</summary>
    /// <exception cref="InputException">An option is out of range, or the method cannot solve this problem.</exception>
    public static void Check(TrafficModel model, ProtectionOptions options)
    {
        Validate(options);
        var recourse = new Recourse(options.Model, new SolveSettings(options.Gap), options.TimeValue);
        PlanSearch.Check(new ProtectionProblem(model, options, recourse));
    }

    /// <summary>Whatever the status, the plan is within the budget.</summary>
    /// <exception cref="InputException">See <see cref="Check"/>.</exception>
    public static async Task<ProtectionResult> RunAsync(
        TrafficModel model,
        ProtectionOptions options,
        AnalysisContext context
    )
    {
        if (options is { Method: ProtectionMethod.Exact, Model: RecourseModel.Capped })
            context = context.WithTimeLimit(options.TimeLimit);
        Check(model, options);
        ProtectionProblem problem = await PoseAsync(model, options, context);
        return await new ProtectionRun(problem, context).RunAsync();
    }

    internal static async Task<ProtectionProblem> PoseAsync(
        TrafficModel model,
        ProtectionOptions options,
        AnalysisContext context
    )
    {
        Validate(options);
        context.Report("undamaged network", 0, 1);
        double unservedCost = double.PositiveInfinity;
        if (options.Model != RecourseModel.Capped)
        {
            unservedCost = options.UnservedCost
                ?? await EvaluationAnalysis.DefaultUnservedCostAsync(model, options.Gap, context);
        }

        var recourse = new Recourse(options.Model, new SolveSettings(options.Gap, unservedCost), options.TimeValue);
        return new ProtectionProblem(model, options, recourse);
    }

    internal static void Validate(ProtectionOptions options)
    {
        if (options.Scenarios.Count == 0)
            throw new InputException("there is no scenario");
        if (!IsDistribution(options.Scenarios) || (options.FreshScenarios is { } fresh && !IsDistribution(fresh)))
            throw new InputException("the probabilities of the scenarios must be zero or more and sum to 1");
        if (options.Budget is not >= 0)
            throw new InputException("the budget must be zero or more");
        if (options.Costs is { } costs && !costs.Values.All(cost => cost >= 0 && double.IsFinite(cost)))
            throw new InputException("a cost must be finite and zero or more");
        if (options.Rho is not (null or > 0))
            throw new InputException("ρ must be above 0");
        if (options.Tolerance is not (null or > 0) || options.MaxRounds < 1)
            throw new InputException("the tolerance and the number of rounds must be above 0");
        if (options.TimeValue is not > 0)
            throw new InputException("the value of time must be above 0");
        if (options.CvarWeight is not (>= 0 and <= 1) || options.CvarLevel is not (>= 0 and < 1))
            throw new InputException("CVaR needs a weight from 0 to 1 and a level from 0 to below 1");
        if (options is { Model: RecourseModel.Capped, UnservedCost: not null })
        {
            throw new InputException(
                $"{new FieldName("unserved-cost")} cannot apply to {new FieldName("model")} capped, "
                    + $"which prices d trips held back at 10000 d²"
            );
        }
    }

    private static bool IsDistribution(IReadOnlyList<Scenario> scenarios) =>
        scenarios.All(scenario => scenario.Probability >= 0)
        && Math.Abs(scenarios.Sum(scenario => scenario.Probability) - 1) <= 1e-6;
}
