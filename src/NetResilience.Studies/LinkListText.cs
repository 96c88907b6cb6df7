using NetResilience.Networks;

namespace NetResilience.Studies;

/// <summary>Links as the published figures name them: "none", "link 43" or "links 43 60".</summary>
internal static class LinkListText
{
    public static string Format(Network network, IEnumerable<int> links)
    {
        string ids = string.Join(' ', links.Select(link => network.Links[link].Id));
        if (ids.Length == 0)
            return "none";
        return ids.Contains(' ') ? $"links {ids}" : $"link {ids}";
    }

    /// <summary>Null if the network lacks one of the links.</summary>
    public static int[]? Parse(Network network, string text)
    {
        int?[] links = [.. text.Split(' ').Skip(1).Select(network.FindLink)];
        return links.Contains(null) ? null : [.. links.OfType<int>()];
    }
}
