using System.IO.Compression;
using System.IO.Hashing;
using NetResilience.Networks;

namespace NetResilience.Formats.Storage;

/// <summary>Opens zip archives, workbooks among them, once they are known to be whole and within the limit.</summary>
internal static class ZipFiles
{
    /// <exception cref="InputException">The archive is damaged, or too large once unpacked.</exception>
    public static ZipArchive OpenChecked(StoredFile file) =>
        BinaryFaults.Reading(file.Path, "zip archive", () => Check(file, new ZipArchive(file.OpenSeekable())));

    /// <summary>The names of the files in an archive, of which nothing is unpacked.</summary>
    public static string[] Names(StoredFile file) => BinaryFaults.Reading(file.Path, "zip archive", () =>
        {
            using var archive = new ZipArchive(file.OpenSeekable());
            return archive.Entries.Select(entry => entry.FullName).ToArray();
        });

    private static ZipArchive Check(StoredFile file, ZipArchive archive)
    {
        if (archive.Entries.Sum(entry => (double)entry.Length) > InputLimits.FileBytes)
            throw file.Error($"unpacks to more than the limit of {InputLimits.FileBytes >> 20} MiB");

        // The framework stops at an entry's declared length, but does not compare its checksum.
        foreach (ZipArchiveEntry entry in archive.Entries)
        {
            using Stream content = entry.Open();
            var checksum = new Crc32();
            checksum.Append(content);
            if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
                throw new InvalidDataException($"{entry.FullName} fails its checksum");
        }

        return archive;
    }
}
