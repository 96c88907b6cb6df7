using System.Buffers;
using System.Text;
using System.Text.Unicode;
using NetResilience.Formats.Storage;
using NetResilience.Networks;

namespace NetResilience.Formats.Text;

/// <summary>The one place where input text is decoded.</summary>
internal sealed class TextFile
{
    private const int Block = 1 << 16;

    private readonly StoredFile _file;
    private readonly Encoding _encoding;

    // No fewer than the file's lines.
    private long _mostLines;

    /// <summary>Opens plain or gzip text in UTF-8, UTF-16, UTF-32 or, with a warning, Windows-1252.</summary>
    /// <exception cref="InputException">The file is missing, unreadable, too large or not text.</exception>
    public TextFile(string path, InputLog log)
        : this(new StoredFile(path, log), log) { }

    public TextFile(StoredFile file, InputLog log)
    {
        _file = file;
        _mostLines = file.Length;
        FileFormat format = FileFormats.Of(file);
        if (format != FileFormat.Text)
            throw file.Error($"this is {format.Name()}, where text is needed");
        _encoding = WideEncoding(file.Start) ?? NarrowEncoding(log);
    }

    public string Path => _file.Path;

    /// <summary>False if the text is known to have none.</summary>
    public bool HasQuotes { get; private set; } = true;

    /// <summary>A reader at the start of the text.</summary>
    public TextReader Open() => new StreamReader(_file.Open(), _encoding, detectEncodingFromByteOrderMarks: true);

    /// <summary>Enough of the text to tell its format by.</summary>
    public string Beginning()
    {
        using TextReader reader = Open();
        char[] letters = new char[Math.Min(_file.Length, 1 << 18)];
        int length = reader.ReadBlock(letters);
        return new string(letters, 0, length);
    }

    /// <summary>
    /// True if more lines than this hold data: a digit or a letter, outside any quoted cell, comment or metadata.
    /// </summary>
    public bool HasMoreLinesThan(long limit)
    {
        if (_mostLines <= limit)
            return false;
        using TextReader reader = Open();
        long count = 0;
        bool isInQuotes = false;
        while (count <= limit && reader.ReadLine() is { } line)
        {
            bool isComment = line.AsSpan().TrimStart() is ['#' or '~' or '<', ..];
            if (!isInQuotes && !isComment && line.Any(char.IsLetterOrDigit))
                count++;
            isInQuotes ^= line.AsSpan().Count('"') % 2 == 1;
        }

        return count > limit;
    }

    private static Encoding? WideEncoding(ReadOnlySpan<byte> start) =>
        start switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(start[0] == 0, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    private Encoding NarrowEncoding(InputLog log)
    {
        if (ScanAsUtf8())
            return Encoding.UTF8;
        log.Warn(Path, null, "the text is not UTF-8 and is read as Windows-1252; save it as UTF-8 if names look wrong");
        return CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
    }

    // Counts the lines, refuses a zero byte, and returns whether all the text is UTF-8.
    private bool ScanAsUtf8()
    {
        using Stream stream = _file.Open();
        byte[] bytes = new byte[Block];
        char[] letters = new char[Block];
        int lineFeeds = 0;
        int returns = 0;
        int unfinished = 0;
        bool isUtf8 = true;
        HasQuotes = false;
        for (int read = stream.Read(bytes); read > 0; read = stream.Read(bytes.AsSpan(unfinished)))
        {
            ReadOnlySpan<byte> block = bytes.AsSpan(0, unfinished + read);
            int zero = block.IndexOf((byte)0);
            lineFeeds += (zero < 0 ? block : block[..zero]).Count((byte)'\n');
            returns += block.Count((byte)'\r');
            HasQuotes |= block.Contains((byte)'"');
            if (zero >= 0)
                throw new InputException(Path, lineFeeds + 1, "this is not text: it has a zero byte");

            OperationStatus status = Utf8.ToUtf16(
                block,
                letters,
                out int decoded,
                out _,
                replaceInvalidSequences: false,
                isFinalBlock: false
            );
            isUtf8 &= status != OperationStatus.InvalidData;
            unfinished = status == OperationStatus.NeedMoreData ? block.Length - decoded : 0;
            block[^unfinished..].CopyTo(bytes);
        }

        _mostLines = Math.Max(lineFeeds, returns) + 1;
        return isUtf8 && unfinished == 0;
    }
}
