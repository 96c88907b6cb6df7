using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Unicode;
using NetResilience.Networks;

namespace NetResilience.Formats.Text;

/// <summary>The one place where input files are opened, hashed, unpacked and decoded.</summary>
internal static class TextFile
{
    /// <summary>Opens plain or gzip text in UTF-8, UTF-16 or, with a warning, Windows-1252.</summary>
    /// <exception cref="InputException">The file is missing, unreadable or too large.</exception>
    public static TextReader Open(string path, InputLog log)
    {
        byte[] bytes = ReadBytes(path);
        log.Add(new InputFile(Path.GetFullPath(path), Convert.ToHexStringLower(SHA256.HashData(bytes))));
        ArraySegment<byte> text = bytes is [0x1F, 0x8B, ..] ? Unpack(path, bytes) : bytes;
        return new StreamReader(new MemoryStream(text.Array!, 0, text.Count), DetectEncoding(path, text, log), detectEncodingFromByteOrderMarks: true);
    }

    private static byte[] ReadBytes(string path)
    {
        if (Directory.Exists(path))
            throw new InputException(path, null, "this is a folder, where a file is needed");
        if (!File.Exists(path))
            throw new InputException(path, null, "no such file");
        try
        {
            return new FileInfo(path).Length <= InputLimits.FileBytes
                ? File.ReadAllBytes(path)
                : throw new InputException(path, null, $"the file is larger than the limit of {InputLimits.FileBytes >> 20} MiB");
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, null, $"cannot be read: {cause.Message}");
        }
    }

    private static ArraySegment<byte> Unpack(string path, byte[] packed)
    {
        using var source = new GZipStream(new MemoryStream(packed), CompressionMode.Decompress);
        using var text = new MemoryStream();
        byte[] block = new byte[1 << 16];
        try
        {
            for (int read; (read = source.Read(block)) > 0;)
            {
                if (text.Length + read > InputLimits.FileBytes)
                    throw new InputException(path, null, $"unpacks to more than the limit of {InputLimits.FileBytes >> 20} MiB");
                text.Write(block, 0, read);
            }
        }
        catch (InvalidDataException)
        {
            throw new InputException(path, null, "the gzip data is damaged");
        }

        // GZipStream ends quietly on a file that was cut short. A whole one ends on its last member's length.
        uint lastMemberLength = packed.Length < 18 ? uint.MaxValue : BitConverter.ToUInt32(packed, packed.Length - 4);
        return lastMemberLength <= text.Length
            ? new ArraySegment<byte>(text.GetBuffer(), 0, (int)text.Length)
            : throw new InputException(path, null, "the gzip data is cut short");
    }

    private static Encoding DetectEncoding(string path, ReadOnlySpan<byte> text, InputLog log)
    {
        if (text is [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..])
            return Encoding.Unicode;
        if (text is [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..])
            return Encoding.BigEndianUnicode;
        if (Utf8.IsValid(text))
            return Encoding.UTF8;
        log.Warn(path, null, "the text is not UTF-8 and is read as Windows-1252; save it as UTF-8 if names look wrong");
        return CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
    }
}
