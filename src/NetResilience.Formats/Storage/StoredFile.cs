using System.IO.Compression;
using System.Security.Cryptography;
using NetResilience.Networks;

namespace NetResilience.Formats.Storage;

/// <summary>The one place where input files are opened, hashed and, if they are gzip, unpacked.</summary>
internal sealed class StoredFile
{
    private const int Block = 1 << 16;

    // A larger file is read again from the disk for each pass over it.
    private const int LargestKept = 32 << 20;

    private readonly string _diskPath;
    private byte[]? _bytes;
    private bool _isPacked;

    /// <exception cref="InputException">The file is missing, unreadable or too large.</exception>
    public StoredFile(string path, InputLog log)
        : this(path, path)
    {
        Reading(() => log.Add(new InputFile(System.IO.Path.GetFullPath(path), Load())));
    }

    private StoredFile(string path, string diskPath)
    {
        Path = path;
        _diskPath = diskPath;
    }

    /// <summary>What messages call the file.</summary>
    public string Path { get; }

    /// <summary>In bytes, once unpacked.</summary>
    public long Length { get; private set; }

    /// <summary>The first bytes, once unpacked.</summary>
    public byte[] Start { get; private set; } = [];

    /// <summary>Null if the content is not on the disk as it is, being packed or from a pipe.</summary>
    public string? DiskPath { get; private set; }

    /// <summary>A file that was taken out of an archive, whose own hash stands for it.</summary>
    public static StoredFile OfPart(string name, string diskPath)
    {
        var part = new StoredFile(name, diskPath);
        part.Reading(() => part.Load());
        return part;
    }

    /// <summary>A stream at the start of the unpacked content.</summary>
    public Stream Open()
    {
        Stream stored = OpenStored();
        return _isPacked ? new GZipStream(stored, CompressionMode.Decompress) : stored;
    }

    /// <summary>As <see cref="Open"/>, for a reader that moves about in the content.</summary>
    public Stream OpenSeekable() => _isPacked ? new MemoryStream(ReadAll()) : OpenStored();

    public byte[] ReadAll()
    {
        byte[] content = new byte[Length];
        using Stream stream = Open();
        stream.ReadExactly(content);
        return content;
    }

    public InputException Error(string cause) => new(Path, null, cause);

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

    // A spreadsheet may still have the file open.
    private Stream OpenStored() =>
        _bytes is null
            ? new FileStream(_diskPath, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, Block)
            : new MemoryStream(_bytes, writable: false);

    private void Reading(Action read)
    {
        if (Directory.Exists(_diskPath))
            throw Error(FileFormats.AdviceOnFolder(_diskPath) ?? "this is a folder, where a file is needed");
        if (!File.Exists(_diskPath))
            throw Error("no such file");
        try
        {
            read();
        }
        catch (InvalidDataException)
        {
            throw Error("the gzip data is damaged");
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw Error($"cannot be read: {cause.Message}");
        }
    }

    // Returns the hash of the bytes as stored.
    private string Load()
    {
        Measure();
        Start = ReadStart();
        using Stream stored = OpenStored();
        string hash = Convert.ToHexStringLower(SHA256.HashData(stored));
        if (Start is [0x1F, 0x8B, ..])
            Unpack(stored);
        return hash;
    }

    private void Measure()
    {
        using Stream file = OpenStored();

        // A pipe has no length, and can be read only once.
        Length = file.CanSeek ? file.Length : 0;
        DiskPath = Length > 0 ? _diskPath : null;
        if (Length <= LargestKept)
        {
            using var kept = new MemoryStream((int)Length);
            Length = Copy(file, kept);
            _bytes = kept.Length == kept.Capacity ? kept.GetBuffer() : kept.ToArray();
        }

        if (Length > InputLimits.FileBytes)
            throw Error($"the file is larger than the limit of {InputLimits.FileBytes >> 20} MiB");
    }

    private byte[] ReadStart()
    {
        byte[] start = new byte[Math.Min(Length, 4096)];
        using Stream stream = Open();
        stream.ReadExactly(start);
        return start;
    }

    private void Unpack(Stream packed)
    {
        _isPacked = true;
        DiskPath = null;

        // The content is measured before any is kept, so that a refusal takes no memory.
        using (Stream measured = Open())
            Length = Copy(measured, Stream.Null);
        if (Length > InputLimits.FileBytes)
            throw Error($"unpacks to more than the limit of {InputLimits.FileBytes >> 20} MiB");

        // GZipStream ends quietly on a file that was cut short. A whole one ends on its last member's length.
        if (packed.Length < 18 || LastNumber(packed) > Length)
            throw Error("the gzip data is cut short");
        Start = ReadStart();
        if (Length <= LargestKept)
        {
            _bytes = ReadAll();
            _isPacked = false;
        }
    }

    private static uint LastNumber(Stream stream)
    {
        byte[] end = new byte[sizeof(uint)];
        stream.Seek(-end.Length, SeekOrigin.End);
        stream.ReadExactly(end);
        return BitConverter.ToUInt32(end);
    }
}
