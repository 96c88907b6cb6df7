using NetResilience.Analyses.Protection;
using NetResilience.Formats.Tables;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;
using NetResilience.Reports.Sections;

namespace NetResilience.Jobs.Definitions;

internal sealed class ProtectDefinition()
    : AnalysisDefinition(
        "protect",
        "Chooses how far to protect each link against a table of disasters.",
        "iowa --scenarios storms.csv --budget 10"
    )
{
    private static readonly JobField<string?> Scenarios = SharedFields.Scenarios;
    private static readonly JobField<double?> Budget = Field.NonNegative(
        "budget",
        "B",
        "The most that protection may cost. Default: no limit."
    );
    private static readonly JobField<string?> Costs = Field.File(
        "costs",
        "A table of links and the cost of protecting each fully. Default: 1 each."
    );
    private static readonly JobField<RecourseModel?> Model = Field.Choice<RecourseModel>(
        "model",
        "Damage slows a link (congestion, the default), or limits its flow and holds trips back (capped)."
    );
    private static readonly JobField<ProtectionMethod?> Method = Field.Choice<ProtectionMethod>(
        "method",
        "exact proves the plan of a small case with `model` capped or `all-or-nothing`. Default: hedging."
    );
    private static readonly JobField<bool> AllOrNothing = Field.Flag(
        "all-or-nothing",
        "Protects each link fully or not at all."
    );
    private static readonly JobField<double?> TimeValue = Field.Positive(
        "time-value",
        "V",
        "What a unit of travel time is worth, in the unit of the costs. Default: 1."
    );
    private static readonly JobField<double?> CvarWeight = Field.Share(
        "cvar-weight",
        "W",
        "The share of the objective that is CVaR instead of the expectation. Default: 0."
    );
    private static readonly JobField<double?> CvarLevel = SharedFields.CvarLevel;
    private static readonly JobField<string?> Fresh = Field.File(
        "fresh",
        "Scenarios drawn with another seed, on which the plan is tried once it is chosen."
    );

    protected override IEnumerable<JobField> OwnFields =>
        [
            Scenarios,
            Budget,
            Costs,
            Model,
            Method,
            AllOrNothing,
            TimeValue,
            CvarWeight,
            CvarLevel,
            Fresh,
            .. HedgingFields.All,
            SharedFields.UnservedCostWithDefault,
        ];

    public override PreparedAnalysis Prepare(JobInputs job)
    {
        TrafficModel model = job.ReadModel();
        IReadOnlyList<Scenario> scenarios = ScenarioTable.Read(job.Get(Scenarios)!, model.Network, job.Log);
        var own = new ProtectionOptions(scenarios, job.Get(Budget) ?? double.PositiveInfinity)
        {
            Model = job.Get(Model) ?? RecourseModel.Congestion,
            Method = job.Get(Method) ?? ProtectionMethod.Hedging,
            Costs = ReadCosts(job, model.Network, scenarios),
            AllOrNothing = job.Get(AllOrNothing),
            TimeValue = job.Get(TimeValue) ?? 1,
            CvarWeight = job.Get(CvarWeight) ?? 0,
            CvarLevel = job.Get(CvarLevel) ?? SharedFields.UsualCvarLevel,
            FreshScenarios = ReadFreshScenarios(job, model.Network, scenarios),
            Gap = job.Gap,
            UnservedCost = job.UnservedCost,
        };
        ProtectionOptions options = HedgingFields.Read(job, own);
        if (options.Method == ProtectionMethod.Exact)
            job.RefuseAny(HedgingFields.All, "to `method` exact");
        ProtectionAnalysis.Check(model, options);

        return new PreparedAnalysis(async context =>
        {
            ProtectionResult result = await ProtectionAnalysis.RunAsync(model, options, context);
            return ProtectionReport.Of(model, options, result);
        });
    }

    private static IReadOnlyDictionary<int, double>? ReadCosts(
        JobInputs job,
        Network network,
        IReadOnlyList<Scenario> scenarios
    )
    {
        if (job.Get(Costs) is not { } path)
            return null;
        IReadOnlyDictionary<int, double> costs = LinkValueTable.ReadCosts(path, network, job.Log);
        IEnumerable<int> damaged = scenarios.SelectMany(scenario => scenario.Damage).Select(damage => damage.Link);
        int[] unlisted = [.. damaged.Except(costs.Keys).Order()];
        if (unlisted.Length > 0)
        {
            job.Log.Warn(
                path,
                null,
                $"the table leaves out {unlisted.Length} of the links that may be damaged, "
                    + $"such as {network.Links[unlisted[0]].Id}; each of those costs 1"
            );
        }

        return costs;
    }

    private static IReadOnlyList<Scenario>? ReadFreshScenarios(
        JobInputs job,
        Network network,
        IReadOnlyList<Scenario> scenarios
    )
    {
        if (job.Get(Fresh) is not { } path)
            return null;
        IReadOnlyList<Scenario> fresh = ScenarioTable.Read(path, network, job.Log);

        // A larger sample with the same seed begins with the smaller one.
        if (fresh.Zip(scenarios).All(pair => pair.First.Damage.SequenceEqual(pair.Second.Damage)))
        {
            const string Cause =
                "the table begins with the scenarios that the plan is chosen for, so it flatters the plan; "
                + "draw it with another `seed`";
            job.Log.Warn(path, null, FieldText.Marked(Cause));
        }

        return fresh;
    }
}
