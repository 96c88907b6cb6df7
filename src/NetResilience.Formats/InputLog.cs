using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats;

/// <summary>A file that a job read.</summary>
/// <param name="Path">Absolute.</param>
/// <param name="Sha256">Of the bytes as stored, in hex.</param>
public sealed record InputFile(string Path, string Sha256);

/// <summary>Collects the files that readers opened and the warnings that they gave. Not thread-safe.</summary>
public sealed class InputLog
{
    private readonly List<InputFile> _files = [];
    private readonly List<string> _warnings = [];
    private readonly List<FieldText> _warningTexts = [];
    private readonly List<FieldText> _assumptions = [];

    public IReadOnlyList<InputFile> Files => _files;

    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>The same warnings, for a front end to spell their fields.</summary>
    public IReadOnlyList<FieldText> WarningTexts => _warningTexts;

    /// <summary>The format or dialect that the network was read as, such as <c>AequilibraE</c>.</summary>
    public string? Dialect { get; internal set; }

    /// <summary>What the readers took as given where the files do not say. What looks wrong is a warning too.</summary>
    public IReadOnlyList<FieldText> Assumptions => _assumptions;

    public void Warn(string path, int? line, string cause) => Warn(path, line, FieldText.Plain(cause));

    public void Warn(string path, int? line, FieldText cause)
    {
        FieldText warning = InputException.Locate(path, line, cause);
        _warningTexts.Add(warning);
        _warnings.Add(warning.ToString());
    }

    /// <summary>One warning for all the <paramref name="lines"/> that share a cause; none if there are none.</summary>
    public void WarnOfLines(string path, IReadOnlyList<int> lines, string cause) =>
        WarnOfLines(path, new LineTally(lines), FieldText.Plain(cause));

    internal void WarnOfLines(string path, LineTally lines, FieldText cause)
    {
        if (lines.Count == 0)
            return;
        if (lines.Count > 1)
        {
            string noun = lines.Count > 2 ? "lines" : "line";
            string more = lines.Count > lines.First.Count ? $" and {lines.Count - lines.First.Count} more" : "";
            cause = $"{cause} (also on {noun} {string.Join(", ", lines.First.Skip(1))}{more})";
        }

        Warn(path, lines.First[0], cause);
    }

    internal void Assume(FieldText assumption) => _assumptions.Add(assumption);

    /// <summary>Takes over what a trial reading logged, once its file turns out to be needed.</summary>
    internal void Include(InputLog trial)
    {
        trial._files.ForEach(Add);
        _warnings.AddRange(trial._warnings);
        _warningTexts.AddRange(trial._warningTexts);
        _assumptions.AddRange(trial._assumptions);
    }

    internal void Add(InputFile file)
    {
        if (!_files.Contains(file))
            _files.Add(file);
    }
}
