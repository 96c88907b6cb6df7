using NetResilience.Formats.Text;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Jobs.Running;
using NetResilience.Networks;

namespace NetResilience.Jobs.Campaigns;

/// <summary>Checks each key and value by itself against the analyses' fields, and crosses the sound ones.</summary>
/// <param name="directory">The campaign file's folder.</param>
internal sealed class JobMatrix(AnalysisRegistry registry, string directory, FaultList faults)
{
    private const int MostJobs = 100_000;

    // A campaign crosses networks, so it can name the analyses that solve one.
    private readonly AnalysisDefinition[] _analyses =
    [
        .. registry.All.Where(analysis => analysis.Subject.Name == CommonFields.Network.Name),
    ];
    private readonly SettingCheck _check = new(directory);
    private double _jobs;

    public List<MatrixCell> Expand(IEnumerable<Block> blocks) => [.. blocks.SelectMany(Expand)];

    private static IEnumerable<JobField> FieldsOf(AnalysisDefinition analysis) =>
        analysis.Fields.Append(RunFields.TimeLimit);

    private static IEnumerable<string> KeysOf(AnalysisDefinition analysis) =>
        FieldsOf(analysis).Select(field => field.Name);

    private List<MatrixCell> Expand(Block block)
    {
        Axis[] options = [.. block.Axes.Where(axis => axis.Key is not (Setting.Analysis or Setting.Network))];
        Axis[] known = [.. options.Where(CheckKey)];
        Setting[] analyses = Required(block, Setting.Analysis, "assign", AnalysisFault);
        Setting[] networks = Required(block, Setting.Network, "braess", _check.NetworkFault);
        var cells = new List<MatrixCell>();
        foreach (Setting named in analyses)
        {
            AnalysisDefinition analysis = registry.Find(named.Text!)!;
            Axis[] axes = [.. known.Select(axis => axis with { Values = SoundValues(analysis, axis) })];

            // Without a key that was meant, the jobs would show faults that are not there.
            if (known.Length < options.Length)
                continue;
            _jobs += axes.Aggregate((double)networks.Length, (jobs, axis) => jobs * axis.Values.Count);
            if (_jobs > MostJobs)
                faults.Add(block.Line, $"the campaign has more than {MostJobs} jobs; split it");
            else
                cells.AddRange(Cross(analysis, named.Line, networks, axes));
        }

        return cells;
    }

    private IEnumerable<MatrixCell> Cross(AnalysisDefinition analysis, int line, Setting[] networks, Axis[] axes)
    {
        Axis? seeds = Array.Find(axes, axis => axis.Key == Setting.Seed);
        IEnumerable<MatrixCell> cells = networks.Select(network => new MatrixCell(analysis, line, network, directory)
        {
            Seeds = seeds,
        });
        foreach (Axis axis in axes.Where(axis => axis.Key != Setting.Seed))
            cells = cells.SelectMany(cell => axis.Values.Select(cell.With));
        return cells;
    }

    private Setting[] Required(Block block, string key, string example, Func<string, FieldText?> faultOf)
    {
        if (block.Find(key) is { } axis)
        {
            return Sound(axis, value =>
                value.Text is { } text ? faultOf(text) : FieldText.Plain($"{key} must be a name in quotes")
            );
        }

        // A misspelt key has a fault of its own.
        if (!block.Axes.Any(other => Spelling.Suggestion(other.Key, [key]) is not null))
            faults.Add(block.Line, $"no {key} is named; add a line such as {key} = \"{example}\"");
        return [];
    }

    // The values without a fault. The faults of the others are noted.
    private Setting[] Sound(Axis axis, Func<Setting, FieldText?> faultOf)
    {
        var sound = new List<Setting>();
        foreach (Setting value in axis.Values)
        {
            if (faultOf(value) is { } fault)
                faults.Add(value.Line, fault);
            else
                sound.Add(value);
        }

        return [.. sound];
    }

    private FieldText? AnalysisFault(string name) =>
        _analyses.Any(analysis => analysis.Name == name)
            ? null
            : FieldText.Plain(JobReader.UnknownAnalysis(name, _analyses));

    // True if some analysis has the key. Otherwise the fault is noted.
    private bool CheckKey(Axis axis)
    {
        IEnumerable<string> keys = _analyses.SelectMany(KeysOf);
        if (keys.Contains(axis.Key))
            return true;
        if (RunFields.Includes(axis.Key))
        {
            faults.Add(
                axis.Line,
                $"{axis.Key} says how a campaign runs, not what it is; give the run {new FieldName(axis.Key)} instead"
            );
            return false;
        }

        string advice = Spelling.Suggestion(axis.Key, keys.Concat(CampaignFile.OwnKeys))
            ?? "; the keys are analysis, network, and the options of the analyses";
        faults.Add(axis.Line, $"unknown key {Wording.Quote(axis.Key)}{advice}");
        return false;
    }

    private Setting[] SoundValues(AnalysisDefinition analysis, Axis axis)
    {
        if (axis is { Key: Setting.TimeLimit, Values.Count: > 1 })
            faults.Add(axis.Line, "time-limit takes one value: jobs that differ only in it are one job");
        if (FieldsOf(analysis).FirstOrDefault(field => field.Name == axis.Key) is { } known)
            return Sound(axis, value => _check.ValueFault(known, value));

        string advice = Spelling.Suggestion(axis.Key, KeysOf(analysis))
            ?? $"; move it to a [[jobs]] without {analysis.Name}";
        var fault = FieldText.Plain($"{analysis.Name} has no option {axis.Key}{advice}");
        return Sound(axis, value => value.IsOff ? null : fault);
    }
}
