using System.CommandLine;
using NetResilience.Analyses.Restoration;
using NetResilience.Cli.Jobs;
using NetResilience.Formats.Tables;
using NetResilience.Networks;
using NetResilience.Reports.Sections;

namespace NetResilience.Cli.Commands;

internal sealed class RestoreSweepCommand : AnalysisCommand
{
    private readonly RepairOptions _rules = new();
    private readonly FileOption _candidates = new(
        "--candidates",
        "A table of the links that may be damaged, with capacity_kept if wanted. Default: those of --repairs."
    );
    private readonly Option<double?> _capacityKept = OptionOf.ShareBelowOne(
        "--capacity-kept",
        "SHARE",
        "The share of its capacity that a damaged link keeps. Default: a third."
    );
    private readonly Option<int?> _mostDamaged = OptionOf.Count(
        "--most-damaged",
        "The most links that are damaged at once. Default: 5.",
        most: 20
    );

    public RestoreSweepCommand()
        : base(
            "restore-sweep",
            "Finds the front of repairs for every small set of damaged links, and sums them up.",
            "nguyen-dupuis --repairs examples/repairs.csv --budget 15,35,55"
        )
    {
        _rules.Budget.Required = true;
        Declare([.. _rules.All, _candidates, _capacityKept, _mostDamaged]);
    }

    protected override PreparedAnalysis Prepare(ParseResult parsed, JobInputs inputs)
    {
        Network network = inputs.Model.Network;
        IReadOnlyList<RepairOption> repairs = _rules.ReadRepairs(parsed, inputs);
        IReadOnlyList<CandidateRow> candidates = parsed.GetValue(_candidates) is { } path
            ? CandidateTable.ReadClosures(path, network, inputs.Log, withCosts: false)
            : [.. repairs.Select(repair => new CandidateRow(repair.Link, null, null)).Distinct()];
        if (candidates.All(row => row.CapacityKept is not null))
            parsed.Refuse(_capacityKept, "here: every candidate has its own capacity_kept");
        double kept = parsed.GetValue(_capacityKept) ?? 1.0 / 3;
        SweepOptions options = _rules.Read(
            parsed,
            inputs,
            new SweepOptions(
                [
                    .. candidates.Select(row => new LinkDamage(
                        row.Link,
                        network.Links[row.Link].Capacity * (row.CapacityKept ?? kept)
                    )),
                ],
                repairs,
                []
            )
        );
        options = options with { MostDamaged = parsed.GetValue(_mostDamaged) ?? options.MostDamaged };
        SweepAnalysis.Check(network, options);
        return new PreparedAnalysis(async context =>
            SweepReport.Of(inputs.Model, options, await SweepAnalysis.RunAsync(inputs.Model, options, context))
        );
    }
}
