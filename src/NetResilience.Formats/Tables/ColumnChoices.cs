using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>The columns that a user has named for our fields, and which of them some table had.</summary>
/// <param name="headerByField">A field may go by any of its usual names.</param>
internal sealed class ColumnChoices(IReadOnlyDictionary<string, string> headerByField)
{
    public static readonly FieldName Option = new("column");

    private readonly HashSet<string> _found = [];

    public IReadOnlyDictionary<string, string> HeaderByField => headerByField;

    public void MarkFound(string field) => _found.Add(field);

    /// <exception cref="InputException">A choice was of no use in any table that was read.</exception>
    public void RefuseUnfound(string networkPath)
    {
        foreach ((string field, string header) in headerByField.Where(choice => !_found.Contains(choice.Key)))
        {
            throw new InputException(
                networkPath,
                null,
                $"{Option} {field}={header} cannot apply: no table of links, nodes or trips has both a field "
                    + $"{Wording.Quote(field)} and a column {Wording.Quote(header)}"
            );
        }
    }
}
