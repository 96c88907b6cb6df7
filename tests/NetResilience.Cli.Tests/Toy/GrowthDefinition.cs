using System.Text.Json.Nodes;
using MemoryPack;
using NetResilience.Analyses;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Jobs;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;
using NetResilience.Reports;

namespace NetResilience.Cli.Tests.Toy;

/// <summary>A whole analysis that no front end knows: total travel time at several levels of demand.</summary>
internal sealed class GrowthDefinition()
    : AnalysisDefinition("growth", "Solves several levels of demand.", "braess --factors 1,2")
{
    private static readonly JobField<double[]?> Factors = Field.NumberList(
        "factors",
        "F,F",
        "The multiples of the demand.",
        "numbers above 0",
        factor => factor > 0
    ) with
    {
        IsRequired = true,
    };
    private static readonly JobField<bool> Descending = Field.Flag(
        "descending",
        "Solves the `factors` from the largest down."
    );

    public override IEnumerable<TaskKind> TaskKinds => [GrowthTask.Kind];

    protected override IEnumerable<JobField> OwnFields => [Factors, Descending];

    public override PreparedAnalysis Prepare(JobInputs job)
    {
        TrafficModel model = job.ReadModel();
        double[] factors = job.Get(Factors)!;
        if (factors.Length == 1)
            job.Refuse(Descending, "to one of `factors`");
        if (job.Get(Descending))
            factors = [.. factors.OrderDescending()];
        return new PreparedAnalysis(context => RunAsync(model, factors, context));
    }

    // The first level is always solved, so that a run without time leaves something in its journal.
    private static async Task<Report> RunAsync(TrafficModel model, double[] factors, AnalysisContext context)
    {
        List<double> times = [await context.RunAsync(GrowthTask.Kind, model, new GrowthTask(factors[0]))];
        await foreach (
            double time in context.MapAsync(
                GrowthTask.Kind,
                model,
                factors.Skip(1).Select(factor => new GrowthTask(factor))
            )
        )
        {
            times.Add(time);
        }

        ResultStatus status = times.Count == factors.Length ? ResultStatus.Converged : ResultStatus.Limit;
        return new Report(status, $"{times.Count} levels were solved.")
        {
            Fields = new JsonObject { ["times"] = new JsonArray([.. times]) },
        };
    }
}

[MemoryPackable]
internal sealed partial record GrowthTask(double Factor)
{
    public static TaskKind<GrowthTask, double> Kind { get; } =
        new("growth/1", (task, work) =>
            Equilibrium.Solve(work.Model.With(work.Model.Demand.Scale(task.Factor))).Summary.TotalTravelTime
        );
}
