using NetResilience.Reports;

namespace NetResilience.Jobs.Campaigns;

/// <summary>A campaign's <c>results.csv</c>: a row for each job.</summary>
internal static class CampaignTable
{
    private static readonly string[] LastColumns = ["headline", "error", "folder"];
    private static readonly string[] LastFields = ["notice", "warnings", "solve_seconds", "version"];

    public static ResultTable Of(IReadOnlyList<CampaignEntry> jobs)
    {
        IEnumerable<string> allKeys = jobs.SelectMany(entry => entry.Job.Cell.Options).Select(option => option.Key);
        string[] keys = [.. allKeys.Distinct().Where(key => key != Setting.Seed)];
        IEnumerable<string> allFields = jobs.SelectMany(FieldsOf).Select(field => field.Key);
        string[] fields = [.. allFields.Distinct().OrderBy(name => LastFields.Contains(name))];

        // Options have a prefix, since results have fields of the same names.
        IEnumerable<string> optionColumns = keys.Select(key => $"option_{key.Replace('-', '_')}");
        string[] firstColumns = ["analysis", "network", "seed", .. optionColumns, "status"];
        string ColumnOf(string field) =>
            firstColumns.Contains(field) || LastColumns.Contains(field) ? $"result_{field}" : field;

        string[] columns = [.. firstColumns, .. fields.Select(ColumnOf), .. LastColumns];
        return new ResultTable("results", columns, jobs.Select(entry => Row(entry, keys, fields)));
    }

    private static IEnumerable<KeyValuePair<string, Cell>> FieldsOf(CampaignEntry entry) => entry.Result?.Fields ?? [];

    private static Cell[] Row(CampaignEntry entry, string[] keys, string[] fields)
    {
        MatrixCell cell = entry.Job.Cell;
        ILookup<string, Cell> values = FieldsOf(entry).ToLookup(field => field.Key, field => field.Value);
        return
        [
            cell.Analysis.Name,
            cell.Network.Text,
            cell.ValueOf(Setting.Seed),
            .. keys.Select(key => (Cell)cell.ValueOf(key)),
            entry.StatusOrState,
            .. fields.Select(name => values[name].FirstOrDefault()),
            entry.Headline,
            entry.Error,
            entry.Folder,
        ];
    }
}
