using NetResilience.Analyses.Expansion;
using NetResilience.Formats.Tables;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;
using NetResilience.Reports.Sections;

namespace NetResilience.Jobs.Definitions;

internal sealed class ExpandDefinition()
    : AnalysisDefinition(
        "expand",
        "Chooses the links to widen so that the worst loss of lanes does least harm.",
        "iowa --budget 400 --disruption 30"
    )
{
    private static readonly JobField<double?> Budget = Field.NonNegative(
        "budget",
        "B",
        "The most that the added lanes may cost. 0 only assesses the worst case."
    );
    private static readonly JobField<double[]?> Disruption = Field.NumberList(
        "disruption",
        "Q,Q",
        "The most lanes that a disruption takes, in steps of 0.1. Each limit of a list gets its own plan.",
        "numbers of lanes, zero or more",
        lanes => lanes >= 0
    );
    private static readonly JobField<ExpansionMethod?> Method = Field.Choice<ExpansionMethod>(
        "method",
        "benders is the trilevel search, greedy widens the most congested links, "
            + "exact proves the plan on a small network. Default: benders."
    );
    private static readonly JobField<FlowModel?> Flow = Field.Choice<FlowModel>(
        "flow",
        "blocks is the system optimum on block-linear times, ue is user equilibrium on the links' delay functions. "
            + "Default: blocks."
    );
    private static readonly JobField<double?> LaneCost = Field.NonNegative(
        "lane-cost",
        "COST",
        "Of one lane and one unit of length. Default: 1.5."
    );
    private static readonly JobField<double?> LaneCapacity = Field.Number(
        "lane-capacity",
        "FLOW",
        "The capacity of a lane, where the network does not give lanes. Default: 2000.",
        "a number from 1e-6 to 1e15",
        flow => flow is >= 1e-6 and <= 1e15
    );
    private static readonly JobField<int?> MaxAdded = Field.Count(
        "max-added",
        "The most lanes that a link may gain. Default: 1.",
        least: 0,
        most: 1000
    );
    private static readonly JobField<double?> LanesKept = Field.NonNegative(
        "lanes-kept",
        "LANES",
        "What a disruption leaves of every link. Default: 0.4."
    );
    private static readonly JobField<string?> Links = Field.File(
        "links",
        "A table of links with their own cost, min_added, max_added, min_lost or max_lost."
    );
    private static readonly JobField<string?> Plan = Field.File(
        "plan",
        "A table of links and lanes_added, such as plan.csv: assesses this plan instead of choosing one."
    );
    private static readonly JobField<string?> Scenarios = Field.File(
        "scenarios",
        "A table of scenarios to solve with the plan and without."
    );
    private static readonly JobField<int?> Starts = Field.Count(
        "starts",
        "The adversary's effort: its random starts on each reported plan. Default: 16.",
        most: 100_000
    );
    private static readonly JobField<int?> Iterations = Field.Count(
        "iterations",
        "The most iterations of benders. Default: 20."
    );

    protected override IEnumerable<JobField> OwnFields =>
        [
            Budget,
            Disruption,
            Method,
            Flow,
            LaneCost,
            LaneCapacity,
            MaxAdded,
            LanesKept,
            Links,
            Plan,
            Scenarios,
            Starts,
            Iterations,
        ];

    public override PreparedAnalysis Prepare(JobInputs job)
    {
        TrafficModel model = job.ReadModel();
        ExpansionOptions options = ReadOptions(job, model.Network);
        RefuseIdleFields(job, options, model.Network);
        ExpansionAnalysis.Check(model.Network, options);
        return new PreparedAnalysis(async context =>
        {
            ExpansionResult result = await ExpansionAnalysis.RunAsync(model, options, context);
            return ExpansionReport.Of(model, options, result);
        })
        {
            UsesSeed = true,
        };
    }

    private static ExpansionOptions ReadOptions(JobInputs job, Network network)
    {
        if (!job.Has(Budget) && !job.Has(Plan))
            throw new InputException(FieldText.Marked("expand needs `budget`, which may be 0, or a `plan` to assess"));
        if (job.Get(Disruption) is not { } limits)
            throw new InputException(FieldText.Marked("expand needs `disruption`, the most lanes that may be lost"));

        var usual = new ExpansionOptions(job.Get(Budget) ?? 0, limits);
        return usual with
        {
            Method = job.Get(Method) ?? usual.Method,
            Flow = job.Get(Flow) ?? usual.Flow,
            LaneCost = job.Get(LaneCost) ?? usual.LaneCost,
            LaneCapacity = job.Get(LaneCapacity) ?? usual.LaneCapacity,
            MaxAdded = job.Get(MaxAdded) ?? usual.MaxAdded,
            LanesKept = job.Get(LanesKept) ?? usual.LanesKept,
            Rules = job.Get(Links) is { } links ? ReadRules(links, network, job) : usual.Rules,
            Plan = job.Get(Plan) is { } plan ? LaneTable.ReadPlan(plan, network, job.Log) : null,
            Scenarios = job.Get(Scenarios) is { } scenarios ? ScenarioTable.Read(scenarios, network, job.Log) : [],
            Starts = job.Get(Starts) ?? usual.Starts,
            Iterations = job.Get(Iterations) ?? usual.Iterations,
            Seed = job.Seed,
            Gap = job.Gap,
            UnservedCost = job.UnservedCost,
        };
    }

    private static Dictionary<int, LaneRule> ReadRules(string path, Network network, JobInputs job)
    {
        var rules = new Dictionary<int, LaneRule>();
        foreach ((int link, LaneRow row) in LaneTable.ReadRules(path, network, job.Log))
            rules[link] = new LaneRule(row.Cost, row.MinAdded, row.MaxAdded, row.MinLost, row.MaxLost);
        return rules;
    }

    private static void RefuseIdleFields(JobInputs job, ExpansionOptions options, Network network)
    {
        if (options.Plan is not null)
        {
            const string Reason = "with `plan`, which is assessed as it is";
            job.RefuseAny([Budget, MaxAdded, Iterations], Reason);
            if (options.Method == ExpansionMethod.Greedy)
                throw new InputException(FieldText.Marked($"`method` greedy cannot apply {Reason}"));
        }

        if (options.Method != ExpansionMethod.Benders)
            job.Refuse(Iterations, "without `method` benders");
        if (options.Flow == FlowModel.Blocks)
            job.Refuse(CommonFields.Gap, "without `flow` ue: the blocks are solved exactly");
        if (network.Links.All(link => link.IsClosed || link.Lanes > 0))
            job.Refuse(LaneCapacity, "here: the network gives the lanes of every link");
    }
}
