using NetResilience.Networks;

namespace NetResilience.Cli.Campaigns;

/// <summary>Collects all that is wrong with a campaign file, each fault once. Not thread-safe.</summary>
internal sealed class Faults(string path)
{
    private readonly Dictionary<(int? Line, string Cause), string> _found = [];

    public int Count => _found.Count;

    /// <summary>In the order of the file's lines.</summary>
    public IEnumerable<string> Messages =>
        _found
            .OrderBy(fault => fault.Key.Line)
            .Select(fault => Describe(fault.Key.Line, fault.Key.Cause + fault.Value));

    /// <param name="example">One job that has the fault, which may be that of many.</param>
    public void Add(int? line, string cause, string? example = null) =>
        _found.TryAdd((line, cause), example is null ? "" : $" (in {example})");

    public string Describe(int? line, string cause) => InputException.Describe(path, line, cause);
}
