using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using NetResilience.Formats;
using NetResilience.Reports.Documents;

namespace NetResilience.Reports.Output;

/// <summary>Writes and reads the file <c>report.json</c>.</summary>
internal static class StoredReport
{
    public const string FileName = "report.json";

    private const int HeadlineSearchBytes = 1 << 16;

    public static byte[] Encode(ReportDocument report) =>
        JsonSerializer.SerializeToUtf8Bytes(report, DocumentWritingContext.Default.ReportDocument);

    /// <exception cref="JsonException">The file is not JSON, or a member has the wrong form.</exception>
    /// <exception cref="InvalidDataException">It is too large, has no version, or is from a later release.</exception>
    public static ReportDocument Read(string path)
    {
        if (new FileInfo(path).Length > InputLimits.FileBytes)
            throw new InvalidDataException("it is too large");
        byte[] bytes = File.ReadAllBytes(path);
        CheckSyntax(bytes);
        CheckVersion(bytes);
        return Decode(bytes, DocumentReadingContext.Default.ReportDocument)!;
    }

    /// <summary>Reads only the start of a folder's file, whose map may be megabytes. Null if that fails.</summary>
    public static string? ReadHeadline(string folder)
    {
        try
        {
            using FileStream file = File.OpenRead(Path.Combine(folder, FileName));
            byte[] start = new byte[Math.Min(file.Length, HeadlineSearchBytes)];
            file.ReadExactly(start);
            return FindHeadline(start);
        }
        catch (Exception fault)
            when (fault is IOException or UnauthorizedAccessException or JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private static string? FindHeadline(byte[] start)
    {
        var reader = new Utf8JsonReader(start, isFinalBlock: false, state: default);
        while (reader.Read())
        {
            if (reader.TokenType == JsonTokenType.PropertyName && reader.ValueTextEquals("headline"))
            {
                bool hasValue = reader.Read();
                return hasValue ? reader.GetString() : null;
            }
        }

        return null;
    }

    // Done first, so that a stray bracket is reported as such and not as a member of the wrong form.
    private static void CheckSyntax(byte[] bytes) => JsonDocument.Parse(bytes).Dispose();

    private static void CheckVersion(byte[] bytes)
    {
        VersionHeader? header = Decode(bytes, DocumentReadingContext.Default.VersionHeader);
        int version = header?.FormatVersion ?? throw new InvalidDataException("format_version is missing");
        if (version > ReportDocument.CurrentVersion)
        {
            throw new InvalidDataException(
                $"format version {version} is from a later release; "
                    + $"this one reads up to {ReportDocument.CurrentVersion}"
            );
        }
    }

    private static T? Decode<T>(byte[] bytes, JsonTypeInfo<T> type)
    {
        try
        {
            return JsonSerializer.Deserialize(bytes, type);
        }
        catch (JsonException fault)
        {
            // The serializer's own message names C# types, which mean nothing to a user.
            string message = $"{fault.Path} has the wrong form";
            throw new JsonException(message, fault.Path, fault.LineNumber, fault.BytePositionInLine, fault);
        }
    }
}
