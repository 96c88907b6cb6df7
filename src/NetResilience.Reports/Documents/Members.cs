namespace NetResilience.Reports.Documents;

/// <summary>The rules for members of <c>report.json</c> that are left out or null.</summary>
internal static class Members
{
    /// <summary>A list of texts is left out if it holds none.</summary>
    public static string?[]? UnlessAllNull(IEnumerable<string?> texts)
    {
        string?[] all = [.. texts];
        return Array.Exists(all, text => text is not null) ? all : null;
    }

    /// <exception cref="InvalidDataException">The member is null.</exception>
    public static T Required<T>(T? member, string name)
        where T : class => member ?? throw new InvalidDataException($"{name} is missing");

    /// <summary>Empty if the list is left out.</summary>
    /// <exception cref="InvalidDataException">An item is null.</exception>
    public static T[] Items<T>(T?[]? list, string name)
        where T : class => Array.ConvertAll(list ?? [], item => Required(item, $"an item of {name}"));

    /// <summary>Empty if the list is left out. A null becomes the empty text.</summary>
    public static string[] Texts(string?[]? list) => Array.ConvertAll(list ?? [], text => text ?? "");
}
