using NetResilience.Formats.Text;

namespace NetResilience.Formats.Gmns;

/// <summary>
/// Warns of ids that are two to us and one to a spreadsheet or a reader, such as <c>02</c> and <c>2</c>.
/// </summary>
internal static class LookAlikeIds
{
    /// <param name="things">"nodes" or "links".</param>
    public static void Warn(string path, IEnumerable<string> ids, string things, InputLog log)
    {
        // Only ids that are not in their plainest form are kept, which in most networks is none.
        ILookup<string, string> unusual = ids.Where(id => PlainForm(id) != id).ToLookup(PlainForm);
        if (unusual.Count == 0)
            return;
        HashSet<string> plain = [.. ids.Where(unusual.Contains)];
        string[] groups =
        [
            .. unusual
                .Select(alike => (string[])[.. alike.Concat(plain.Contains(alike.Key) ? [alike.Key] : []).Distinct()])
                .Where(alike => alike.Length > 1)
                .Select(alike => string.Join(" and ", alike.Select(id => Wording.Quote(id)))),
        ];
        if (groups.Length > 0)
        {
            log.Warn(
                path,
                null,
                $"these are read as two {things}, though their ids differ only in leading zeros, letter "
                    + $"case or how accents are stored: {Wording.Some(groups)}"
            );
        }
    }

    private static string PlainForm(string id)
    {
        string unpadded = id is ['0', >= '0' and <= '9', ..] ? id.TrimStart('0').PadLeft(1, '0') : id;
        return Accents.Decomposed(unpadded).ToLowerInvariant();
    }
}
