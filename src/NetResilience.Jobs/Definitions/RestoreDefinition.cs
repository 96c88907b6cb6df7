using NetResilience.Analyses.Restoration;
using NetResilience.Formats.Tables;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;
using NetResilience.Reports.Sections;

namespace NetResilience.Jobs.Definitions;

internal sealed class RestoreDefinition()
    : AnalysisDefinition(
        "restore",
        "Finds the repairs that trade unserved trips against travel time best, and their order.",
        "nguyen-dupuis --damage examples/damage.csv --repairs examples/repairs.csv --budget 15,35,55"
    )
{
    private static readonly JobField<string?> Damage = Field.File(
        "damage",
        "A table of the damaged links, each with capacity_kept or capacity_lost."
    ) with
    {
        IsRequired = true,
    };
    private static readonly JobField<RestorationMethod?> Method = Field.Choice<RestorationMethod>(
        "method",
        "exact proves the whole Pareto front; weighted-sum searches for its supported points. "
            + "Default: by the number of plans."
    );
    private static readonly JobField<int?> Crews = Field.Count(
        "crews",
        "Also orders the repairs of the chosen plan for this many crews, by their durations."
    );
    private static readonly JobField<string?> Plan = Field.File(
        "plan",
        "A table of links and their option: the plan to value and order instead. `budget` may then be left out."
    );

    private static readonly JobField<bool> LeastLoss = Field.Flag(
        "least-loss",
        "Chooses the plan that loses least consumer surplus, even if it is not on the front."
    );

    protected override IEnumerable<JobField> OwnFields =>
        [Damage, RepairFields.Repairs, RepairFields.Budget, RepairFields.Elasticity, Method, Crews, Plan, LeastLoss];

    public override PreparedAnalysis Prepare(JobInputs job)
    {
        TrafficModel model = job.ReadModel();
        if (!job.Has(RepairFields.Budget))
        {
            if (!job.Has(Plan))
                throw new InputException(FieldText.Marked("restore needs `budget`, or a `plan` to value"));
            job.Refuse(Method, "without `budget`");
        }

        if (job.Has(Plan))
            job.Refuse(LeastLoss, "with `plan`");
        RestorationOptions options = ReadOptions(job, model.Network);
        return new PreparedAnalysis(async context =>
        {
            RestorationResult result = await RestorationAnalysis.RunAsync(model, options, context);
            return RestorationReport.Of(model, options, result);
        })
        {
            WhyEndless = RestorationAnalysis.WhyEndless(model.Network, options),
        };
    }

    private static RestorationOptions ReadOptions(JobInputs job, Network network)
    {
        string repairsPath = job.Get(RepairFields.Repairs)!;
        IReadOnlyList<LinkDamage> damage = DamageTable.Read(job.Get(Damage)!, network, job.Log);
        IReadOnlyList<RepairOption> repairs = RepairTable.Read(repairsPath, network, job.Log);
        var own = new RestorationOptions(damage, repairs, [])
        {
            Method = job.Get(Method),
            Crews = job.Get(Crews),
            ChoosesLeastLoss = job.Get(LeastLoss),
            Plan = job.Get(Plan) is { } plan ? RepairTable.ReadPlan(plan, network, damage, repairs, job.Log) : null,
        };
        RestorationOptions options = RepairFields.Read(job, own);
        if (options.Crews is not null && RestorationAnalysis.FirstWithoutDuration(options) is { } repair)
        {
            throw new InputException(
                repairsPath,
                null,
                $"{new FieldName(Crews.Name)} needs a duration for each repair, "
                    + $"and option {repair.Name} of link {network.Links[repair.Link].Id} has none"
            );
        }

        return options;
    }
}
