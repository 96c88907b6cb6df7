using System.CommandLine;
using NetResilience.Analyses.Expansion;
using NetResilience.Cli.Jobs;
using NetResilience.Formats.Tables;
using NetResilience.Networks;
using NetResilience.Reports.Sections;

namespace NetResilience.Cli.Commands;

internal sealed class ExpandCommand : AnalysisCommand
{
    private readonly Option<double?> _budget = OptionOf.NonNegative(
        "--budget",
        "B",
        "The most that the added lanes may cost. 0 only assesses the worst case."
    );
    private readonly Option<double[]> _limits = ListOption.OfNumbers(
        "--disruption",
        "Q,Q",
        "The most lanes that a disruption takes, in steps of 0.1. Each limit of a list gets its own plan.",
        "numbers of lanes, zero or more",
        lanes => lanes >= 0
    );
    private readonly Option<ExpansionMethod?> _method = OptionOf.Choice<ExpansionMethod>(
        "--method",
        "benders is the trilevel search, greedy widens the most congested links, exact proves the plan on a small network. Default: benders."
    );
    private readonly Option<FlowModel?> _flow = OptionOf.Choice<FlowModel>(
        "--flow",
        "blocks is the system optimum on block-linear times, ue is user equilibrium on the links' delay functions. Default: blocks."
    );
    private readonly Option<double?> _laneCost = OptionOf.NonNegative(
        "--lane-cost",
        "COST",
        "Of one lane and one unit of length. Default: 1.5."
    );
    private readonly Option<double?> _laneCapacity = OptionOf.Number(
        "--lane-capacity",
        "FLOW",
        "The capacity of a lane, where the network does not give lanes. Default: 2000.",
        "a number from 1e-6 to 1e15",
        flow => flow is >= 1e-6 and <= 1e15
    );
    private readonly Option<int?> _maxAdded = OptionOf.Count(
        "--max-added",
        "The most lanes that a link may gain. Default: 1.",
        least: 0,
        most: 1000
    );
    private readonly Option<double?> _lanesKept = OptionOf.NonNegative(
        "--lanes-kept",
        "LANES",
        "What a disruption leaves of every link. Default: 0.4."
    );
    private readonly FileOption _links = new(
        "--links",
        "A table of links with their own cost, min_added, max_added, min_lost or max_lost."
    );
    private readonly FileOption _plan = new(
        "--plan",
        "A table of links and lanes_added, such as plan.csv: assesses this plan instead of choosing one."
    );
    private readonly FileOption _scenarios = new(
        "--scenarios",
        "A table of scenarios to solve with the plan and without."
    );
    private readonly Option<int?> _starts = OptionOf.Count(
        "--starts",
        "The adversary's effort: its random starts on each reported plan. Default: 16.",
        most: 100_000
    );
    private readonly Option<int?> _iterations = OptionOf.Count(
        "--iterations",
        "The most iterations of benders. Default: 20."
    );

    public ExpandCommand()
        : base(
            "expand",
            "Chooses the links to widen so that the worst loss of lanes does least harm.",
            "iowa --budget 400 --disruption 30"
        ) =>
        Declare(
            _budget,
            _limits,
            _method,
            _flow,
            _laneCost,
            _laneCapacity,
            _maxAdded,
            _lanesKept,
            _links,
            _plan,
            _scenarios,
            _starts,
            _iterations
        );

    protected override PreparedAnalysis Prepare(ParseResult parsed, JobInputs inputs)
    {
        Network network = inputs.Model.Network;
        var usual = new ExpansionOptions(
            parsed.GetValue(_budget)
                ?? (
                    parsed.Has(_plan)
                        ? 0
                        : throw new InputException("expand needs --budget, which may be 0, or a --plan to assess")
                ),
            parsed.ListOf(_limits)
                ?? throw new InputException("expand needs --disruption, the most lanes that may be lost")
        );
        ExpansionOptions options = usual with
        {
            Method = parsed.GetValue(_method) ?? usual.Method,
            Flow = parsed.GetValue(_flow) ?? usual.Flow,
            LaneCost = parsed.GetValue(_laneCost) ?? usual.LaneCost,
            LaneCapacity = parsed.GetValue(_laneCapacity) ?? usual.LaneCapacity,
            MaxAdded = parsed.GetValue(_maxAdded) ?? usual.MaxAdded,
            LanesKept = parsed.GetValue(_lanesKept) ?? usual.LanesKept,
            Rules = parsed.GetValue(_links) is { } links
                ? LaneTable
                    .ReadRules(links, network, inputs.Log)
                    .ToDictionary(
                        row => row.Key,
                        row => new LaneRule(
                            row.Value.Cost,
                            row.Value.MinAdded,
                            row.Value.MaxAdded,
                            row.Value.MinLost,
                            row.Value.MaxLost
                        )
                    )
                : usual.Rules,
            Plan = parsed.GetValue(_plan) is { } plan ? LaneTable.ReadPlan(plan, network, inputs.Log) : null,
            Scenarios = parsed.GetValue(_scenarios) is { } scenarios
                ? ScenarioTable.Read(scenarios, network, inputs.Log)
                : [],
            Starts = parsed.GetValue(_starts) ?? usual.Starts,
            Iterations = parsed.GetValue(_iterations) ?? usual.Iterations,
            Seed = inputs.Seed,
            Gap = inputs.Gap,
            UnservedCost = inputs.UnservedCost,
        };
        RefuseIdleOptions(parsed, options, network);
        ExpansionAnalysis.Check(network, options);
        return new PreparedAnalysis(async context =>
            ExpansionReport.Of(inputs.Model, options, await ExpansionAnalysis.RunAsync(inputs.Model, options, context))
        )
        {
            UsesSeed = true,
        };
    }

    private void RefuseIdleOptions(ParseResult parsed, ExpansionOptions options, Network network)
    {
        if (options.Plan is not null)
        {
            parsed.Refuse([_budget, _maxAdded, _iterations], "with --plan, which is assessed as it is");
            if (options.Method == ExpansionMethod.Greedy)
                throw new InputException("--method greedy cannot apply with --plan, which is assessed as it is");
        }

        if (options.Method != ExpansionMethod.Benders)
            parsed.Refuse(_iterations, "without --method benders");
        if (options.Flow == FlowModel.Blocks)
        {
            parsed.Refuse(
                Options.Single(option => option.Name == "--gap"),
                "without --flow ue: the blocks are solved exactly"
            );
        }

        if (network.Links.All(link => link.IsClosed || link.Lanes > 0))
            parsed.Refuse(_laneCapacity, "here: the network gives the lanes of every link");
    }
}
