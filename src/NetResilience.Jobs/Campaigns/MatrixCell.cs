using NetResilience.Jobs.Fields;

namespace NetResilience.Jobs.Campaigns;

/// <summary>One combination of a campaign's values: a job, with the line of each of its fields.</summary>
/// <param name="Line">Where its analysis is named.</param>
/// <param name="Directory">The campaign file's folder.</param>
internal sealed record MatrixCell(AnalysisDefinition Analysis, int Line, Setting Network, string Directory)
{
    /// <summary>In the order of the file. The time limit is among them, though it is no part of the job.</summary>
    public IReadOnlyList<Setting> Options { get; private init; } = [];

    /// <summary>Seeds that are not yet crossed, since only the job's input tells whether they apply.</summary>
    public Axis? Seeds { get; init; }

    public string Label =>
        string.Join(' ', [Analysis.Name, Network.Text, .. Options.Select(option => option.Argument)]);

    public TimeSpan? TimeLimit =>
        ValueOf(Setting.TimeLimit) is { } seconds ? TimeSpan.FromSeconds(Field.ParseNumber(seconds)) : null;

    /// <summary>Null if the option is not given.</summary>
    public string? ValueOf(string key) => Options.FirstOrDefault(option => option.Key == key)?.Value.Text;

    public MatrixCell With(Setting option) => option.IsOff ? this : this with { Options = [.. Options, option] };

    public JobSpec ToSpec()
    {
        var job = new JobSpec(Analysis.Name, Network.Text!) { Directory = Directory };
        foreach (Setting option in Options.Where(option => option.Key != Setting.TimeLimit))
            job.Set(option.Key, Analysis.Fields.FirstOrDefault(field => field.Name == option.Key), option.Value);
        return job;
    }

    /// <summary>The line that sets a field, or else that of the analysis.</summary>
    public int LineOf(string? field) =>
        Options.Append(Network).FirstOrDefault(setting => setting.Key == field)?.Line ?? Line;
}
