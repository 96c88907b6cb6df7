using NetResilience.Analyses.Work;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;

namespace NetResilience.Jobs;

/// <summary>
/// All that the front ends know of an analysis: its fields, its checks, its run and its report. Its command, its keys
/// in campaigns and job documents, and its resume are built from this. It must hold no state of a job.
/// </summary>
/// <param name="name">The command's name.</param>
/// <param name="description">One sentence for the help.</param>
/// <param name="example">For the help: what follows the command's name in a typical line.</param>
public abstract class AnalysisDefinition(string name, string description, string example)
{
    public string Name => name;

    public string Description => description;

    public string Example => example;

    /// <summary>The field that a command line gives without its name.</summary>
    public virtual JobField Subject => CommonFields.Network;

    /// <summary>Every other field: the analysis's own, and then those that all analyses have.</summary>
    public IReadOnlyList<JobField> Fields => field ??= WithCommonFields([.. OwnFields]);

    /// <summary>The kinds of task that it sends beyond the standard ones.</summary>
    public virtual IEnumerable<TaskKind> TaskKinds => [];

    /// <summary>One with the name of a <see cref="CommonFields">common field</see> takes that field's place.</summary>
    protected abstract IEnumerable<JobField> OwnFields { get; }

    /// <summary>Reads and checks all the input. It must write nothing, and solve nothing that takes long.</summary>
    /// <exception cref="InputException">A file is faulty, or an option cannot apply.</exception>
    public abstract PreparedAnalysis Prepare(JobInputs job);

    private static JobField[] WithCommonFields(JobField[] own) =>
        [
            .. own.Where(field => Array.TrueForAll(CommonFields.All, common => common.Name != field.Name)),
            .. CommonFields.All.Select(common => Array.Find(own, field => field.Name == common.Name) ?? common),
        ];
}
