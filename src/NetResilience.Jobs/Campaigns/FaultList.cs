using NetResilience.Networks;

namespace NetResilience.Jobs.Campaigns;

/// <summary>Collects all that is wrong with a campaign file, each fault once. Not thread-safe.</summary>
internal sealed class FaultList(string path)
{
    private readonly Dictionary<(int? Line, string Cause), FieldText> _found = [];

    public int Count => _found.Count;

    /// <summary>In the order of the file's lines.</summary>
    public IEnumerable<FieldText> Messages =>
        _found
            .OrderBy(fault => fault.Key.Line)
            .Select(fault => InputException.Locate(path, fault.Key.Line, fault.Value));

    public void Add(int? line, string cause) => Add(line, FieldText.Plain(cause));

    public void Add(int? line, FieldText cause) => _found.TryAdd((line, cause.ToString()), cause);

    /// <param name="example">One job that has the fault, which may be that of many.</param>
    public void Add(int? line, FieldText cause, MatrixCell example) =>
        _found.TryAdd((line, cause.ToString()), $"{cause} (in {example.Label})");

    /// <summary>A note that is no fault, placed as a fault would be.</summary>
    public string Describe(int? line, string note) => InputException.Describe(path, line, note);
}
