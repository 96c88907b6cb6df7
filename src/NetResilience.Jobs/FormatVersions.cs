using System.Text.Json;

namespace NetResilience.Jobs;

/// <summary>What the files that have a <c>format_version</c> share.</summary>
internal static class FormatVersions
{
    /// <summary>
    /// Reads the version alone, since the rest of a later file may not fit this release's records. Null if there is
    /// none.
    /// </summary>
    /// <exception cref="JsonException">The text is not an object with a whole number there.</exception>
    public static int? Read(byte[] json)
    {
        var options = new JsonDocumentOptions
        {
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
        };
        using var document = JsonDocument.Parse(json, options);
        if (document.RootElement.ValueKind != JsonValueKind.Object)
            throw new JsonException("It is no object.");
        if (!document.RootElement.TryGetProperty("format_version", out JsonElement member))
            return null;
        if (member.ValueKind == JsonValueKind.Number && member.TryGetInt32(out int version))
            return version;
        throw new JsonException("Its format_version is no whole number.");
    }

    public static string TooLate(long version, int latest) =>
        $"format version {version} is from a later release; this one reads up to {latest}";
}
