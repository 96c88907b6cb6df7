using System.CommandLine;
using NetResilience.Analyses.Calibration;
using NetResilience.Cli.Jobs;
using NetResilience.Formats;
using NetResilience.Formats.Tables;
using NetResilience.Networks;
using NetResilience.Reports.Sections;

namespace NetResilience.Cli.Commands;

internal sealed class CalibrateCommand : AnalysisCommand
{
    private const double HighestPerOwn = 10;

    private readonly FileOption _observations = new(
        "--observations",
        "Counted flows. Their trips are in the table that --trips names, or in NAME_trips.csv beside NAME.csv."
    );
    private readonly Option<Generation?> _generate = OptionOf.Choice<Generation>(
        "--generate",
        "Makes the observations from the network's own costs: one for each pair of zones, or variations of its trips."
    );
    private readonly Option<int?> _count = OptionOf.Count(
        "--count",
        "How many observations --generate trips makes. Default: 10.",
        most: 100_000
    );
    private readonly Option<double?> _imbalance = OptionOf.Share(
        "--imbalance",
        "SHARE",
        "How far a node's counts may be out of balance, as a share of the largest count. Default: 0.001."
    );
    private readonly LearningOptions _learning = new("from 0 to ten times the network's largest");

    public CalibrateCommand()
        : base(
            "calibrate",
            "Learns each link's cost from counted flows, and writes the calibrated network.",
            "braess --generate trips --out calibrated"
        )
    {
        UnservedCost.Hidden = true;
        Declare([_observations, _generate, _count, _imbalance, .. _learning.All]);
    }

    private enum Generation
    {
        Pairs,
        Trips,
    }

    // With counts, --trips names their trips; the network's own, if it has any, only pass into the calibrated network.
    protected override TrafficModel Load(
        ModelOptions model,
        ParseResult parsed,
        InputLog log,
        CancellationToken interruption
    )
    {
        if (parsed.Has(_observations) == parsed.Has(_generate))
        {
            throw new InputException(
                "give either --observations FILE or --generate pairs|trips; see netres calibrate --help"
            );
        }

        return parsed.GetValue(_generate) == Generation.Trips
            ? model.Load(parsed, log, interruption)
            : model.LoadWithAnyTrips(parsed, log, readsTrips: parsed.Has(_generate), interruption);
    }

    protected override PreparedAnalysis Prepare(ParseResult parsed, JobInputs inputs)
    {
        (TrafficModel model, Generation? generation) = (inputs.Model, parsed.GetValue(_generate));
        parsed.Refuse(UnservedCost, "to calibrate: every trip of an observation travels");
        if (generation != Generation.Trips)
            parsed.Refuse(_count, "without --generate trips");
        if (generation != Generation.Pairs)
            parsed.Refuse(_learning.Volume, "without --generate pairs");
        CostForm form = parsed.GetValue(_learning.Cost) ?? CostForms.Of(model.Network);
        double[] own = form.Parameters(model.Network);
        (double lowest, double highest) = parsed.GetValue(_learning.Bounds)
            ?? (
                own.DefaultIfEmpty().Max() is > 0 and double largest
                    ? (0, HighestPerOwn * largest)
                    : throw new InputException(
                        "no link of the network congests, so there is no default for --bounds; give LOW,HIGH"
                    )
            );
        var options = new CalibrationOptions(form, lowest, highest) { Gap = inputs.Gap };
        CalibrationAnalysis.Check(model.Network, options);
        if (generation is null)
        {
            return PrepareCounted(
                parsed,
                inputs,
                options with
                {
                    Imbalance = parsed.GetValue(_imbalance) ?? options.Imbalance,
                }
            );
        }

        // The network's own values are the answer here, so the prior knows only their mean.
        parsed.Refuse(_imbalance, "to --generate, whose flows balance");
        options = options with { Prior = Array.ConvertAll(own, _ => own.Average()) };
        double noise = parsed.GetValue(_learning.Noise) ?? 0;
        IReadOnlyList<Demand> demands =
            generation == Generation.Trips
                ? Observations.VariedTrips(model, parsed.GetValue(_count) ?? 10, inputs.Seed)
                : Observations.EachPair(
                    model.Network,
                    parsed.GetValue(_learning.Volume) ?? Observations.UsualVolume(model.Network)
                );
        return new PreparedAnalysis(async context =>
        {
            IReadOnlyList<Observation> observations = await Observations.GenerateAsync(
                model,
                demands,
                noise,
                inputs.Seed,
                inputs.Gap,
                context
            );
            return CalibrationReport.Of(
                model,
                options,
                await CalibrationAnalysis.RunAsync(model, observations, options, context),
                isGenerated: true
            );
        })
        {
            UsesSeed = noise > 0 || generation == Generation.Trips,
        };
    }

    private PreparedAnalysis PrepareCounted(ParseResult parsed, JobInputs inputs, CalibrationOptions options)
    {
        parsed.Refuse(_learning.Noise, "without --generate");
        string flows = parsed.GetValue(_observations)!,
            beside = ObservationWriter.TripsPath(flows);
        string trips = parsed.GetValue<string?>("--trips")
            ?? (
                File.Exists(beside) || !File.Exists(flows)
                    ? beside
                    : throw new InputException(
                        flows,
                        null,
                        $"the observations need their trips (observation, o_zone_id, d_zone_id, volume); name that table with --trips, or save it as {beside}"
                    )
            );
        IReadOnlyList<Observation> observations = ObservationTable.Read(flows, trips, inputs.Model.Network, inputs.Log);
        if (FlowCheck.Find(inputs.Model.Network, observations, options.Imbalance) is { } fault)
            throw new InputException(flows, null, fault);
        return new PreparedAnalysis(async context =>
            CalibrationReport.Of(
                inputs.Model,
                options,
                await CalibrationAnalysis.RunAsync(inputs.Model, observations, options, context),
                isGenerated: false
            )
        );
    }
}
