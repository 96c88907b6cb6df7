using NetResilience.Jobs;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;

namespace NetResilience.Studies;

/// <summary>
/// The analysis <c>study</c>. Add it to an <see cref="AnalysisRegistry"/> to run a paper's experiments.
/// </summary>
public sealed class StudyDefinition()
    : AnalysisDefinition(
        "study",
        "Reruns a paper's tables and figures, and sets ours beside the published ones.",
        "iowa-expansion --quick"
    )
{
    private static readonly JobField<string?> StudyName = Field.Text("name", "NAME", $"One of: {StudyNames}.");
    private static readonly JobField<bool> Quick = Field.Flag("quick", "Runs a reduced form, in seconds.");
    private static readonly JobField<string?> UsersNetwork = CommonFields.Network with
    {
        Description =
            "Your own data in place of the study's: a folder, a file or a name, as NET is for other commands.",
    };
    private static readonly JobField[] FixedByPaper =
    [
        CommonFields.UnservedCost with
        {
            IsHidden = true,
        },
        CommonFields.Gap with
        {
            IsHidden = true,
        },
    ];

    public override JobField Subject => StudyName;

    protected override IEnumerable<JobField> OwnFields => [Quick, UsersNetwork, .. FixedByPaper];

    private static string StudyNames => string.Join(", ", Study.All.Select(study => study.Name));

    public override PreparedAnalysis Prepare(JobInputs job)
    {
        Study study = Find(job.Get(StudyName)!);
        job.RefuseAny(FixedByPaper, "to a study, which keeps to its paper's model; use the analysis's own command");
        if (!job.Has(UsersNetwork))
            job.RefuseAny(CommonFields.Amendments, "without `network`");

        TrafficModel model = job.ReadModel(study.UsualNetwork(job.Get(Quick)));
        var setup = new StudySetup(model, job.Has(UsersNetwork), job.Get(Quick), job.Seed);
        study.Check(setup);
        return new PreparedAnalysis(context => StudyReport.RunAsync(study, setup, context))
        {
            UsesSeed = study.UsesSeed,
        };
    }

    private static Study Find(string name) =>
        Study.All.FirstOrDefault(study => study.Name == name)
        ?? throw new InputException($"no study is named '{name}'; the studies are {StudyNames}")
        {
            Field = StudyName.Name,
        };
}
