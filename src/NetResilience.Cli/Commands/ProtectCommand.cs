using System.CommandLine;
using NetResilience.Analyses.Protection;
using NetResilience.Cli.Jobs;
using NetResilience.Formats;
using NetResilience.Formats.Tables;
using NetResilience.Networks;
using NetResilience.Reports.Sections;

namespace NetResilience.Cli.Commands;

internal sealed class ProtectCommand : AnalysisCommand
{
    private readonly FileOption _scenarios = new(
        "--scenarios",
        "The table of scenarios, such as netres scenarios writes."
    )
    {
        Required = true,
    };
    private readonly Option<double?> _budget = OptionOf.NonNegative(
        "--budget",
        "B",
        "The most that protection may cost. Default: no limit."
    );
    private readonly FileOption _costs = new(
        "--costs",
        "A table of links and the cost of protecting each fully. Default: 1 each."
    );
    private readonly Option<RecourseModel?> _model = OptionOf.Choice<RecourseModel>(
        "--model",
        "Damage slows a link (congestion, the default), or limits its flow and holds trips back (capped)."
    );
    private readonly Option<ProtectionMethod?> _method = OptionOf.Choice<ProtectionMethod>(
        "--method",
        "exact proves the plan of a small case with --model capped or --all-or-nothing. Default: hedging."
    );
    private readonly Option<bool> _allOrNothing = new("--all-or-nothing")
    {
        Description = "Protects each link fully or not at all.",
    };
    private readonly Option<double?> _timeValue = OptionOf.Positive(
        "--time-value",
        "V",
        "What a unit of travel time is worth, in the unit of the costs. Default: 1."
    );
    private readonly Option<double?> _cvarWeight = OptionOf.Share(
        "--cvar-weight",
        "W",
        "The share of the objective that is CVaR instead of the expectation. Default: 0."
    );
    private readonly Option<double?> _cvarLevel = OptionOf.CvarLevel();
    private readonly FileOption _fresh = new(
        "--fresh",
        "Scenarios drawn with another seed, on which the plan is tried once it is chosen."
    );
    private readonly HedgingOptions _hedging = new();

    public ProtectCommand()
        : base(
            "protect",
            "Chooses how far to protect each link against a table of disasters.",
            "iowa --scenarios storms.csv --budget 10"
        )
    {
        UnservedCost.Description += " Default: ten times the longest undamaged trip.";
        Declare([
            _scenarios,
            _budget,
            _costs,
            _model,
            _method,
            _allOrNothing,
            _timeValue,
            _cvarWeight,
            _cvarLevel,
            _fresh,
            .. _hedging.All,
        ]);
    }

    protected override PreparedAnalysis Prepare(ParseResult parsed, JobInputs inputs)
    {
        Network network = inputs.Model.Network;
        IReadOnlyList<Scenario> scenarios = ScenarioTable.Read(
            parsed.GetRequiredValue(_scenarios)!,
            network,
            inputs.Log
        );
        ProtectionOptions options = _hedging.Read(
            parsed,
            new ProtectionOptions(scenarios, parsed.GetValue(_budget) ?? double.PositiveInfinity)
            {
                Model = parsed.GetValue(_model) ?? RecourseModel.Congestion,
                Method = parsed.GetValue(_method) ?? ProtectionMethod.Hedging,
                Costs = parsed.GetValue(_costs) is { } costs ? ReadCosts(costs, network, scenarios, inputs.Log) : null,
                AllOrNothing = parsed.GetValue(_allOrNothing),
                TimeValue = parsed.GetValue(_timeValue) ?? 1,
                CvarWeight = parsed.GetValue(_cvarWeight) ?? 0,
                CvarLevel = parsed.GetValue(_cvarLevel) ?? 0.95,
                FreshScenarios = parsed.GetValue(_fresh) is { } fresh
                    ? ReadFresh(fresh, network, scenarios, inputs.Log)
                    : null,
                Gap = inputs.Gap,
                UnservedCost = inputs.UnservedCost,
                TimeLimit = inputs.TimeLimit,
            }
        );
        if (options.Method == ProtectionMethod.Exact)
            parsed.Refuse(_hedging.All, "to --method exact");
        ProtectionAnalysis.Check(inputs.Model, options);
        return new PreparedAnalysis(async context =>
            ProtectionReport.Of(
                inputs.Model,
                options,
                await ProtectionAnalysis.RunAsync(inputs.Model, options, context)
            )
        );
    }

    private static IReadOnlyDictionary<int, double> ReadCosts(
        string path,
        Network network,
        IReadOnlyList<Scenario> scenarios,
        InputLog log
    )
    {
        IReadOnlyDictionary<int, double> costs = LinkValueTable.ReadCosts(path, network, log);
        int[] unlisted =
        [
            .. scenarios
                .SelectMany(scenario => scenario.Damage)
                .Select(damage => damage.Link)
                .Except(costs.Keys)
                .Order(),
        ];
        if (unlisted.Length > 0)
        {
            log.Warn(
                path,
                null,
                $"the table leaves out {unlisted.Length} of the links that may be damaged, such as {network.Links[unlisted[0]].Id}; each of those costs 1"
            );
        }

        return costs;
    }

    // A larger sample with the same seed begins with the smaller one.
    private static IReadOnlyList<Scenario> ReadFresh(
        string path,
        Network network,
        IReadOnlyList<Scenario> scenarios,
        InputLog log
    )
    {
        IReadOnlyList<Scenario> fresh = ScenarioTable.Read(path, network, log);
        if (fresh.Zip(scenarios).All(pair => pair.First.Damage.SequenceEqual(pair.Second.Damage)))
        {
            log.Warn(
                path,
                null,
                "the table begins with the scenarios that the plan is chosen for, so it flatters the plan; draw it with another --seed"
            );
        }

        return fresh;
    }
}
