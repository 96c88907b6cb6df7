using NetResilience.Formats.Text;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;
using NetResilience.Reports;
using NetResilience.Reports.Maps;
using NetResilience.Reports.Output;

namespace NetResilience.Jobs.Running;

/// <summary>A job whose input has been read and checked.</summary>
/// <param name="IsRandom">True if a seed changes the analysis or its network.</param>
internal sealed record PreparedJob(
    JobRecord Record,
    PreparedAnalysis Analysis,
    IReadOnlyList<FieldText> InputWarnings,
    bool IsRandom
)
{
    /// <summary>Null unless the network was read from files.</summary>
    public string? Dialect { get; init; }

    public IReadOnlyList<FieldText> Assumptions { get; init; } = [];

    /// <exception cref="InputException">The job would never end.</exception>
    public void RefuseEndless(TimeSpan? timeLimit)
    {
        if (timeLimit is null && Analysis.WhyEndless is { } reason)
            throw new InputException(reason);
    }
}

/// <summary>Checks a <see cref="JobSpec"/> and reads its input. It writes nothing. Thread-safe.</summary>
internal sealed class JobReader(AnalysisRegistry registry, NetworkSource networks)
{
    /// <exception cref="InputException">With the field that is at fault, where there is one.</exception>
    public PreparedJob Read(JobSpec spec, CancellationToken cancellation)
    {
        try
        {
            AnalysisDefinition analysis = registry.Find(spec.Analysis)
                ?? throw new InputException(UnknownAnalysis(spec.Analysis, registry.All));
            var inputs = new JobInputs(ReadFields(analysis, spec), networks, cancellation);
            return Prepare(analysis, inputs);
        }
        catch (InputException fault) when (spec.Lines is not null)
        {
            throw spec.Lines.Locate(fault);
        }
    }

    public static string UnknownAnalysis(string name, IEnumerable<AnalysisDefinition> analyses)
    {
        string[] names = [.. analyses.Select(analysis => analysis.Name)];
        string advice = Spelling.Suggestion(name, names) ?? $"; there are {string.Join(", ", names)}";
        return $"{Wording.Quote(name)} is no analysis{advice}";
    }

    private static FieldValues ReadFields(AnalysisDefinition analysis, JobSpec spec)
    {
        foreach (string name in spec.InputsLeftOut)
            _ = FindField(analysis, name, isInput: true);

        var values = new List<FieldValue>();
        foreach ((string name, string path) in spec.Inputs)
            values.Add(FindField(analysis, name, isInput: true).Read(path));
        foreach ((string name, JobValue value) in spec.Options)
        {
            JobField field = FindField(analysis, name, isInput: false);
            if (value.Kind != JobValueKind.False)
                values.Add(field.Read(value));
        }

        var read = new FieldValues(values, spec.Directory);
        foreach (JobField field in analysis.Fields.Where(field => field.IsRequired).Prepend(analysis.Subject))
        {
            if (!read.Has(field))
                throw new InputException($"{analysis.Name} needs {new FieldName(field.Name)}");
        }

        return read;
    }

    private static JobField FindField(AnalysisDefinition analysis, string name, bool isInput)
    {
        IEnumerable<JobField> fields = analysis.Fields.Prepend(analysis.Subject);
        JobField? field = fields.FirstOrDefault(known => known.Name == name);
        if (field?.IsInput == isInput)
            return field;
        if (field is not null)
            throw new InputException($"{new FieldName(name)} belongs among the {(isInput ? "options" : "inputs")}");
        if (RunFields.Includes(name))
            throw new InputException($"{new FieldName(name)} says how a job runs, not what it is; give it to the run");
        string? advice = Spelling.Suggestion(name, fields.Select(known => known.Name));
        throw new InputException($"{analysis.Name} has no option {Wording.Quote(name)}{advice}") { Field = name };
    }

    private static PreparedJob Prepare(AnalysisDefinition analysis, JobInputs inputs)
    {
        try
        {
            PreparedAnalysis prepared = analysis.Prepare(inputs);
            if (!prepared.UsesSeed)
                inputs.RefuseIdleSeed();
            JobRecord record = JobIdentity.Describe(analysis, inputs);
            bool isRandom = prepared.UsesSeed || inputs.NetworkUsesSeed;
            return new PreparedJob(record, WithFactsOfInput(prepared, inputs), inputs.Warnings, isRandom)
            {
                Dialect = inputs.Dialect,
                Assumptions = inputs.Assumptions,
            };
        }
        catch (InputException fault)
        {
            throw new InputException(inputs.WithUsersPath(fault.Text))
            {
                Field = FieldAtFault(fault, inputs),
                Path = fault.Path,
            };
        }
    }

    private static PreparedAnalysis WithFactsOfInput(PreparedAnalysis prepared, JobInputs inputs)
    {
        string? notice = inputs.Notice;
        TimeUnit? timeUnit = inputs.TimeUnit;
        bool wantsGeoPackage = inputs.Get(CommonFields.GeoPackage);
        return prepared with
        {
            RunAsync = async context =>
            {
                Report report = await prepared.RunAsync(context);
                report = report with { Notice = notice ?? report.Notice, TimeUnit = timeUnit ?? report.TimeUnit };
                return wantsGeoPackage ? WithGeoPackage(report) : report;
            },
        };
    }

    private static Report WithGeoPackage(Report report)
    {
        if (report.Map is not { } map)
        {
            return report with
            {
                Warnings = [.. report.Warnings, "links.gpkg is not written, since this result has no map"],
            };
        }

        return report with
        {
            Files = [.. report.Files, new OutputFile("links.gpkg", stream => LinkLayer.WriteGeoPackage(map, stream))],
        };
    }

    // The input that names the faulty file, or else the first of the message's fields that the job gives.
    private static string? FieldAtFault(InputException fault, JobInputs inputs)
    {
        FieldValue? input = inputs.Given.FirstOrDefault(value =>
            value.Field.IsInput && inputs.PathOf(value.Given.Text) == fault.Path
        );
        if (input is not null)
            return input.Field.Name;

        // A file that no field names was found beside the network.
        if (fault.Path is not null && inputs.Has(CommonFields.Network) && !inputs.HasReadNetwork)
            return CommonFields.Network.Name;
        IEnumerable<string?> named = fault.Text.Fields.Prepend(fault.Field);
        return named.FirstOrDefault(name => inputs.Given.Any(value => value.Field.Name == name)) ?? fault.Field;
    }
}
