using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Unicode;
using NetResilience.Networks;

namespace NetResilience.Formats.Text;

/// <summary>The one place where input files are opened, hashed, unpacked and decoded.</summary>
internal sealed class TextFile
{
    private const int Block = 1 << 16;

    private readonly byte[] _bytes;
    private readonly Encoding _encoding;

    /// <summary>Loads plain or gzip text in UTF-8, UTF-16, UTF-32 or, with a warning, Windows-1252.</summary>
    /// <exception cref="InputException">The file is missing, unreadable, too large or not text.</exception>
    public TextFile(string path, InputLog log)
    {
        Path = path;
        byte[] stored = ReadBytes(path);
        log.Add(new InputFile(System.IO.Path.GetFullPath(path), Convert.ToHexStringLower(SHA256.HashData(stored))));
        _bytes = Unpack(path, stored);
        _encoding = DetectEncoding(path, _bytes, log);
    }

    public string Path { get; }

    /// <summary>In lower case, and without a closing <c>.gz</c>.</summary>
    public static string Extension(string path)
    {
        string unpacked = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;
        return System.IO.Path.GetExtension(unpacked).ToLowerInvariant();
    }

    /// <summary>A file's bytes, unpacked if they are gzip.</summary>
    public static byte[] Unpacked(string path) => Unpack(path, ReadBytes(path));

    public bool HasQuotes => _bytes.AsSpan().Contains((byte)'"');

    /// <summary>A reader at the start of the text.</summary>
    public TextReader Open() =>
        new StreamReader(new MemoryStream(_bytes), _encoding, detectEncodingFromByteOrderMarks: true);

    /// <summary>Enough of the text to tell its format by.</summary>
    public string Beginning()
    {
        using TextReader reader = Open();
        char[] letters = new char[Math.Min(_bytes.Length, 1 << 18)];
        int length = reader.ReadBlock(letters);
        return new string(letters, 0, length);
    }

    private static byte[] ReadBytes(string path)
    {
        if (Directory.Exists(path))
            throw new InputException(path, null, "this is a folder, where a file is needed");
        if (!File.Exists(path))
            throw new InputException(path, null, "no such file");
        try
        {
            // A spreadsheet may still have the file open, and a pipe has no length.
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            long length = file.CanSeek ? file.Length : 0;
            if (length > InputLimits.FileBytes)
                throw TooLarge(path);

            using var bytes = new MemoryStream((int)length);
            long copied = Copy(file, bytes);
            if (copied > InputLimits.FileBytes)
                throw TooLarge(path);
            return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, null, $"cannot be read: {cause.Message}");
        }
    }

    private static InputException TooLarge(string path) =>
        new(path, null, $"the file is larger than the limit of {InputLimits.FileBytes >> 20} MiB");

    // The number of bytes, or the first count past the limit.
    private static long Copy(Stream source, Stream target)
    {
        byte[] block = new byte[Block];
        long count = 0;
        while (true)
        {
            int read = source.Read(block);
            count += read;
            if (read == 0 || count > InputLimits.FileBytes)
                return count;
            target.Write(block, 0, read);
        }
    }

    private static byte[] Unpack(string path, byte[] packed)
    {
        if (packed is not [0x1F, 0x8B, ..])
            return packed;
        GZipStream Source() => new(new MemoryStream(packed), CompressionMode.Decompress);
        try
        {
            // The text is measured before it is kept, so that a refusal takes no memory.
            using GZipStream measured = Source();
            long length = Copy(measured, Stream.Null);
            if (length > InputLimits.FileBytes)
            {
                throw new InputException(
                    path,
                    null,
                    $"unpacks to more than the limit of {InputLimits.FileBytes >> 20} MiB"
                );
            }

            // GZipStream ends quietly on a file that was cut short. A whole one ends on its last member's length.
            if (packed.Length < 18 || BitConverter.ToUInt32(packed, packed.Length - 4) > length)
                throw new InputException(path, null, "the gzip data is cut short");
            byte[] text = new byte[length];
            using GZipStream kept = Source();
            kept.ReadExactly(text);
            return text;
        }
        catch (InvalidDataException)
        {
            throw new InputException(path, null, "the gzip data is damaged");
        }
    }

    private static Encoding DetectEncoding(string path, ReadOnlySpan<byte> text, InputLog log)
    {
        if (text is [0xFF, 0xFE, 0, 0, ..] or [0, 0, 0xFE, 0xFF, ..])
            return new UTF32Encoding(bigEndian: text[0] == 0, byteOrderMark: true);
        if (text is [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..])
            return Encoding.Unicode;
        if (text is [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..])
            return Encoding.BigEndianUnicode;
        if (text is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            throw new InputException(
                path,
                null,
                "this is a workbook or a zip archive; save the sheet as CSV, or unpack the archive"
            );
        }

        int zero = text.IndexOf((byte)0);
        if (zero >= 0)
            throw new InputException(path, text[..zero].Count((byte)'\n') + 1, "this is not text: it has a zero byte");
        if (Utf8.IsValid(text))
            return Encoding.UTF8;
        log.Warn(path, null, "the text is not UTF-8 and is read as Windows-1252; save it as UTF-8 if names look wrong");
        return CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
    }
}
