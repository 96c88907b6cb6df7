using NetResilience.Analyses.Restoration;
using NetResilience.Formats.Tables;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;
using NetResilience.Reports.Sections;

namespace NetResilience.Jobs.Definitions;

internal sealed class RestoreSweepDefinition()
    : AnalysisDefinition(
        "restore-sweep",
        "Finds the Pareto front of repairs for every small set of damaged links, and sums them up.",
        "nguyen-dupuis --repairs examples/repairs.csv --budget 15,35,55"
    )
{
    private static readonly JobField<string?> Candidates = Field.File(
        "candidates",
        "A table of the links that may be damaged, with capacity_kept if wanted. Default: those of `repairs`."
    );
    private static readonly JobField<double?> CapacityKept = Field.ShareBelowOne(
        "capacity-kept",
        "SHARE",
        "The share of its capacity that a damaged link keeps. Default: a third."
    );
    private static readonly JobField<int?> MostDamaged = Field.Count(
        "most-damaged",
        "The most links that are damaged at once. Default: 5.",
        most: 20
    );

    protected override IEnumerable<JobField> OwnFields =>
        [
            RepairFields.Repairs,
            RepairFields.Budget with
            {
                IsRequired = true,
            },
            RepairFields.Elasticity,
            Candidates,
            CapacityKept,
            MostDamaged,
        ];

    public override PreparedAnalysis Prepare(JobInputs job)
    {
        TrafficModel model = job.ReadModel();
        IReadOnlyList<RepairOption> repairs = RepairTable.Read(job.Get(RepairFields.Repairs)!, model.Network, job.Log);
        var usual = new SweepOptions(ReadDamage(job, model.Network, repairs), repairs, []);
        SweepOptions options = RepairFields.Read(
            job,
            usual with
            {
                MostDamaged = job.Get(MostDamaged) ?? usual.MostDamaged,
            }
        );
        SweepAnalysis.Check(model.Network, options);
        return new PreparedAnalysis(async context =>
        {
            SweepResult result = await SweepAnalysis.RunAsync(model, options, context);
            return SweepReport.Of(model, options, result);
        });
    }

    private static LinkDamage[] ReadDamage(JobInputs job, Network network, IReadOnlyList<RepairOption> repairs)
    {
        IReadOnlyList<CandidateRow> candidates = job.Get(Candidates) is { } path
            ? CandidateTable.ReadClosures(path, network, job.Log, withCosts: false)
            : [.. repairs.Select(repair => new CandidateRow(repair.Link, null, null)).Distinct()];
        if (candidates.All(row => row.CapacityKept is not null))
            job.Refuse(CapacityKept, "here: every candidate has its own capacity_kept");

        double usualShare = job.Get(CapacityKept) ?? 1.0 / 3;
        LinkDamage DamageOf(CandidateRow row) =>
            new(row.Link, network.Links[row.Link].Capacity * (row.CapacityKept ?? usualShare));
        return [.. candidates.Select(DamageOf)];
    }
}
