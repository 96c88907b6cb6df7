using NetResilience.Analyses.Calibration;
using NetResilience.Formats.Tables;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;
using NetResilience.Reports.Sections;
using static NetResilience.Jobs.Definitions.CalibrationFields;

namespace NetResilience.Jobs.Definitions;

internal sealed class CalibrateDefinition()
    : AnalysisDefinition(
        "calibrate",
        "Learns each link's cost from counted flows, and writes the calibrated network.",
        "braess --generate trips --out calibrated"
    )
{
    // The default upper bound, as a multiple of the network's largest parameter.
    private const double UpperBoundFactor = 10;

    private static readonly JobField<string?> Counts = Field.File(
        "observations",
        "Counted flows. Their trips are in the table that `trips` names, or in NAME_trips.csv beside NAME.csv."
    );
    private static readonly JobField<Generation?> Generate = Field.Choice<Generation>(
        "generate",
        "Makes the observations from the network's own costs: one for each OD pair, or variations of its trips."
    );
    private static readonly JobField<int?> Count = Field.Count(
        "count",
        "How many observations `generate` trips makes. Default: 10.",
        most: 100_000
    );
    private static readonly JobField<double?> Imbalance = Field.Share(
        "imbalance",
        "SHARE",
        "How far a node's counts may be out of balance, as a share of the largest count. Default: 0.001."
    );
    private static readonly JobField<double?> CountError = Field.NonNegative(
        "count-error",
        "VEHICLES",
        "How far a count may be off; the ranges allow for it. Default, and at least: the rounding of the counts."
    );
    private static readonly JobField<double?> CountErrorShare = Field.Share(
        "count-error-share",
        "SHARE",
        "The share of itself that a count may be off by, where that is more. Default: 0."
    );
    private static readonly JobField<double[]?> ParameterBounds = Bounds("from 0 to ten times the network's largest");

    private enum Generation
    {
        Pairs,
        Trips,
    }

    protected override IEnumerable<JobField> OwnFields =>
        [
            Counts,
            Generate,
            Count,
            Imbalance,
            CountError,
            CountErrorShare,
            Cost,
            ParameterBounds,
            Volume,
            Noise,
            CommonFields.UnservedCost with
            {
                IsHidden = true,
            },
        ];

    public override PreparedAnalysis Prepare(JobInputs job)
    {
        if (job.Has(Counts) == job.Has(Generate))
            throw new InputException(FieldText.Marked("give either `observations` FILE or `generate` pairs|trips"));

        // With counts, the field "trips" names their trips. The network's own only pass into the calibrated network.
        Generation? generation = job.Get(Generate);
        TrafficModel model =
            generation == Generation.Trips
                ? job.ReadModel()
                : job.ReadModelWithAnyTrips(readsTrips: generation is not null);
        job.Refuse(CommonFields.UnservedCost, "to calibrate: every trip of an observation travels");
        if (generation != Generation.Trips)
            job.Refuse(Count, "without `generate` trips");
        if (generation != Generation.Pairs)
            job.Refuse(Volume, "without `generate` pairs");

        CostForm form = job.Get(Cost) ?? CostForms.Of(model.Network);
        double[] parameters = form.Parameters(model.Network);
        (double lowest, double highest) = job.GetRange(ParameterBounds) ?? UsualBounds(parameters);
        var options = new CalibrationOptions(form, lowest, highest)
        {
            Gap = job.Gap,
            CountError = job.Get(CountError) ?? 0,
            CountErrorShare = job.Get(CountErrorShare) ?? 0,
        };
        CalibrationAnalysis.Check(model.Network, options);
        return generation is null
            ? PrepareCounted(job, model, options)
            : PrepareGenerated(job, model, options, parameters);
    }

    private static (double, double) UsualBounds(double[] parameters)
    {
        double largest = parameters.DefaultIfEmpty().Max();
        if (largest > 0)
            return (0, UpperBoundFactor * largest);
        throw new InputException(
            FieldText.Marked("no link of the network congests, so there is no default for `bounds`; give LOW,HIGH")
        );
    }

    private static PreparedAnalysis PrepareGenerated(
        JobInputs job,
        TrafficModel model,
        CalibrationOptions options,
        double[] parameters
    )
    {
        job.Refuse(Imbalance, "to `generate`, whose flows balance");

        // The network's own values are the answer here, so the prior knows only their mean.
        double mean = parameters.DefaultIfEmpty().Average();
        options = options with { Prior = Array.ConvertAll(parameters, _ => mean) };
        double noise = job.Get(Noise) ?? 0;
        bool variesTrips = job.Get(Generate) == Generation.Trips;
        IReadOnlyList<Demand> demands = variesTrips
            ? Observations.VariedTrips(model, job.Get(Count) ?? 10, job.Seed)
            : Observations.EachPair(model.Network, job.Get(Volume) ?? Observations.UsualVolume(model.Network));

        return new PreparedAnalysis(async context =>
        {
            CalibrationResult result = await CalibrationAnalysis.RunOnGeneratedAsync(
                model,
                demands,
                noise,
                job.Seed,
                options,
                context
            );
            return CalibrationReport.Of(model, options, result, isGenerated: true);
        })
        {
            UsesSeed = noise > 0 || variesTrips,
        };
    }

    private static PreparedAnalysis PrepareCounted(JobInputs job, TrafficModel model, CalibrationOptions options)
    {
        job.Refuse(Noise, "without `generate`");
        options = options with { Imbalance = job.Get(Imbalance) ?? options.Imbalance };
        string counts = job.Get(Counts)!;
        string trips = job.Get(CommonFields.Trips) ?? TripsBeside(counts);
        IReadOnlyList<Observation> observations = ObservationTable.Read(counts, trips, model.Network, job.Log);
        if (FlowCheck.FirstFault(model.Network, observations, options) is { } fault)
            throw new InputException(counts, null, fault);

        return new PreparedAnalysis(async context =>
        {
            CalibrationResult result = await CalibrationAnalysis.RunAsync(model, observations, options, context);
            return CalibrationReport.Of(model, options, result, isGenerated: false);
        });
    }

    // If the counts are missing too, their reader says so.
    private static string TripsBeside(string counts)
    {
        string trips = ObservationWriter.TripsPath(counts);
        if (File.Exists(trips) || !File.Exists(counts))
            return trips;
        throw new InputException(
            counts,
            null,
            $"the observations need their trips (observation, o_zone_id, d_zone_id, volume); "
                + $"name that table with {new FieldName("trips")}, or save it as {trips}"
        );
    }
}
