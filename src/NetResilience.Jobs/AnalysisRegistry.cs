using NetResilience.Analyses;
using NetResilience.Analyses.Work;
using NetResilience.Jobs.Definitions;

namespace NetResilience.Jobs;

/// <summary>The analyses that jobs can name. Immutable.</summary>
public sealed class AnalysisRegistry
{
    private AnalysisRegistry(IReadOnlyList<AnalysisDefinition> all) => All = all;

    public static AnalysisRegistry Standard { get; } =
        new([
            new AssignDefinition(),
            new RobustnessDefinition(),
            new RankDefinition(),
            new InterdictDefinition(),
            new FortifyDefinition(),
            new EvaluateDefinition(),
            new ProtectDefinition(),
            new ExpandDefinition(),
            new RestoreDefinition(),
            new RestoreSweepDefinition(),
            new CalibrateDefinition(),
            new PipelineDefinition(),
        ]);

    public IReadOnlyList<AnalysisDefinition> All { get; }

    /// <summary>The kinds of task that a node needs to serve these analyses.</summary>
    public TaskCatalog Catalog =>
        field ??= All.SelectMany(analysis => analysis.TaskKinds)
            .Distinct()
            .Aggregate(StandardTasks.Catalog, (catalog, kind) => catalog.With(kind));

    public AnalysisDefinition? Find(string name) => All.FirstOrDefault(analysis => analysis.Name == name);

    /// <exception cref="ArgumentException">The name is taken.</exception>
    public AnalysisRegistry With(AnalysisDefinition analysis)
    {
        if (Find(analysis.Name) is not null)
            throw new ArgumentException($"There is already an analysis '{analysis.Name}'.", nameof(analysis));
        return new AnalysisRegistry([.. All, analysis]);
    }
}
