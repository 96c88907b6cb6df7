using System.Text.Json;

namespace NetResilience.Jobs;

/// <summary>What the files that have a <c>format_version</c> share.</summary>
internal static class FormatVersions
{
    /// <summary>Reads the version alone, since the rest of a later file may not fit. Null if there is none.</summary>
    /// <exception cref="JsonException">The text is not an object with a whole number there.</exception>
    public static int? Read(ReadOnlySpan<byte> json) =>
        JsonSerializer.Deserialize(json, JobDocumentJson.Default.Versioned)?.FormatVersion;

    public static string TooLate(long version, int latest) =>
        $"format version {version} is from a later release; this one reads up to {latest}";

    internal sealed record Versioned(int? FormatVersion);
}
