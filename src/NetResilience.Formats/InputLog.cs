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
    private const int LinesNamed = 5;

    private readonly List<InputFile> _files = [];
    private readonly List<string> _warnings = [];
    private readonly List<FieldText> _warningTexts = [];

    public IReadOnlyList<InputFile> Files => _files;

    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>The same warnings, for a front end to spell their fields.</summary>
    public IReadOnlyList<FieldText> WarningTexts => _warningTexts;

    public void Warn(string path, int? line, string cause) => Warn(path, line, FieldText.Plain(cause));

    public void Warn(string path, int? line, FieldText cause)
    {
        FieldText warning = InputException.Locate(path, line, cause);
        _warningTexts.Add(warning);
        _warnings.Add(warning.ToString());
    }

    /// <summary>One warning for all the <paramref name="lines"/> that share a cause; none if there are none.</summary>
    public void WarnOfLines(string path, IReadOnlyList<int> lines, string cause)
    {
        if (lines.Count == 0)
            return;
        if (lines.Count > 1)
        {
            string others = Wording.Some([.. lines.Skip(1).Select(line => $"{line}")], LinesNamed - 1);
            string noun = lines.Count > 2 ? "lines" : "line";
            cause = $"{cause} (also on {noun} {others})";
        }

        Warn(path, lines[0], cause);
    }

    internal void Add(InputFile file)
    {
        if (!_files.Contains(file))
            _files.Add(file);
    }
}
