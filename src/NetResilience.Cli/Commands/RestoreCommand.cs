using System.CommandLine;
using NetResilience.Analyses.Restoration;
using NetResilience.Cli.Jobs;
using NetResilience.Formats.Tables;
using NetResilience.Networks;
using NetResilience.Reports.Sections;

namespace NetResilience.Cli.Commands;

internal sealed class RestoreCommand : AnalysisCommand
{
    private readonly RepairOptions _rules = new();
    private readonly FileOption _damage = new(
        "--damage",
        "A table of the damaged links, each with capacity_kept or capacity_lost."
    )
    {
        Required = true,
    };
    private readonly Option<RestorationMethod?> _method = OptionOf.Choice<RestorationMethod>(
        "--method",
        "exact proves the whole front; weighted-sum searches for its supported points. Default: by the number of plans."
    );
    private readonly Option<int?> _crews = OptionOf.Count(
        "--crews",
        "Also orders the repairs of the recommended plan for this many crews, by their durations."
    );
    private readonly FileOption _plan = new(
        "--plan",
        "A table of links and their option: the plan to value and order instead. --budget may then be left out."
    );

    public RestoreCommand()
        : base(
            "restore",
            "Finds the repairs that trade unserved trips against travel time best, and their order.",
            "nguyen-dupuis --damage examples/damage.csv --repairs examples/repairs.csv --budget 15,35,55"
        ) => Declare([_damage, .. _rules.All, _method, _crews, _plan]);

    protected override PreparedAnalysis Prepare(ParseResult parsed, JobInputs inputs)
    {
        Network network = inputs.Model.Network;
        if (!parsed.Has(_rules.Budget))
        {
            if (!parsed.Has(_plan))
                throw new InputException("restore needs --budget, or a --plan to value");
            parsed.Refuse(_method, "without --budget");
        }

        IReadOnlyList<LinkDamage> damage = DamageTable.Read(parsed.GetRequiredValue(_damage)!, network, inputs.Log);
        IReadOnlyList<RepairOption> repairs = _rules.ReadRepairs(parsed, inputs);
        RestorationOptions options = _rules.Read(
            parsed,
            inputs,
            new RestorationOptions(damage, repairs, [])
            {
                Method = parsed.GetValue(_method),
                Crews = parsed.GetValue(_crews),
                Plan = parsed.GetValue(_plan) is { } plan
                    ? RepairTable.ReadPlan(plan, network, damage, repairs, inputs.Log)
                    : null,
            }
        );
        if (options.Crews is not null && RestorationAnalysis.FirstWithoutDuration(options) is { } repair)
        {
            throw new InputException(
                parsed.GetRequiredValue(_rules.Repairs)!,
                null,
                $"--crews needs a duration for each repair, and option {repair.Name} of link {network.Links[repair.Link].Id} has none"
            );
        }

        return new PreparedAnalysis(async context =>
            RestorationReport.Of(
                inputs.Model,
                options,
                await RestorationAnalysis.RunAsync(inputs.Model, options, context)
            )
        );
    }
}
