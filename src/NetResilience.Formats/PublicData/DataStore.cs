using System.Security.Cryptography;
using NetResilience.Formats.Storage;
using NetResilience.Networks;

namespace NetResilience.Formats.PublicData;

/// <summary>
/// Where public networks come from and are kept. Every file is checked against its checksum on every use.
/// </summary>
/// <param name="Mirror">The address under which the repository's folders lie.</param>
/// <param name="LocalFolder">
/// A folder laid out like the repository, whose files may be gzipped. If it is given, nothing is downloaded.
/// </param>
public sealed record DataStore(string CacheFolder, string Mirror, string? LocalFolder = null)
{
    private const string Offline =
        "on a machine without internet, set NETRES_DATA to a folder with a copy of the repository's network folders";

    // For the answer to begin, and then for each block of it.
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(30);

    /// <summary>The store that <c>NETRES_CACHE</c>, <c>NETRES_MIRROR</c> and <c>NETRES_DATA</c> describe.</summary>
    public static DataStore FromEnvironment()
    {
        static string? Variable(string name) =>
            Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
        string caches = Variable("XDG_CACHE_HOME")
            ?? Variable("LOCALAPPDATA")
            ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache");
        return new DataStore(
            Variable("NETRES_CACHE") ?? Path.Combine(caches, "netres"),
            Variable("NETRES_MIRROR")
                ?? $"https://raw.githubusercontent.com/bstabler/TransportationNetworks/{DataSet.Commit}",
            Variable("NETRES_DATA")
        );
    }

    public string FolderOf(DataSet set) =>
        LocalFolder is null
            ? Path.Combine(CacheFolder, DataSet.Commit[..12], set.Folder)
            : Path.Combine(LocalFolder, set.Folder);

    /// <summary>True if the set's files are there. They are not checked.</summary>
    public bool Has(DataSet set) => set.Files.All(file => Stored(set, file) is not null);

    /// <summary>The set's folder, after downloading what is missing or damaged in the cache.</summary>
    /// <param name="note">Told of each download.</param>
    /// <exception cref="InputException">A file cannot be had, or does not match its checksum.</exception>
    public async Task<string> GetAsync(DataSet set, Action<string> note, CancellationToken cancellation)
    {
        foreach (DataFile file in set.Files)
        {
            string path = Path.Combine(FolderOf(set), file.Name);
            string? stored = Stored(set, file);
            if (stored is not null && Matches(file, new StoredFile(stored, new InputLog()).ReadAll()))
                continue;
            if (LocalFolder is not null)
            {
                if (stored is null)
                    throw new InputException(path, null, "no such file in the folder that NETRES_DATA names");
                throw new InputException(
                    stored,
                    null,
                    $"this file under NETRES_DATA does not match the checksum of {set.Name}; "
                        + "to use it all the same, give its folder instead of the name"
                );
            }

            string address = $"{Mirror.TrimEnd('/')}/{set.Folder}/{file.Name}";
            note($"downloading {set.Folder}/{file.Name}");
            byte[] bytes = await DownloadAsync(address, file.Bytes + 1, cancellation);
            if (!Matches(file, bytes))
            {
                throw new InputException(
                    address,
                    null,
                    $"the download does not match its checksum and is not kept; {Offline}"
                );
            }

            Save(path, bytes);
        }

        return FolderOf(set);
    }

    private static bool Matches(DataFile file, byte[] bytes) =>
        Convert.ToHexStringLower(SHA256.HashData(bytes)) == file.Sha256;

    private static async Task<byte[]> DownloadAsync(string address, int mostBytes, CancellationToken cancellation)
    {
        using var client = new HttpClient();
        using var waiting = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            waiting.CancelAfter(Timeout);
            await using Stream body = await client.GetStreamAsync(new Uri(address), waiting.Token);
            byte[] bytes = new byte[mostBytes];
            int count = 0;
            while (count < mostBytes)
            {
                int read = await body.ReadAsync(bytes.AsMemory(count), waiting.Token);
                if (read == 0)
                    break;
                count += read;
                waiting.CancelAfter(Timeout);
            }

            return bytes[..count];
        }
        catch (Exception cause) when (IsDownloadFailure(cause) && !cancellation.IsCancellationRequested)
        {
            string reason = cause is OperationCanceledException ? "no answer" : cause.Message.TrimEnd('.');
            throw new InputException(address, null, $"cannot be downloaded ({reason}); {Offline}");
        }
    }

    private static bool IsDownloadFailure(Exception cause) =>
        cause
            is HttpRequestException
                or IOException
                or OperationCanceledException
                or UriFormatException
                or NotSupportedException;

    // Whole or not at all, and safe beside another process that saves the same file.
    private static void Save(string path, byte[] bytes)
    {
        string folder = Path.GetDirectoryName(path)!;
        string draft = Path.Combine(folder, $".{Guid.NewGuid():N}.part");
        try
        {
            Directory.CreateDirectory(folder);
            File.WriteAllBytes(draft, bytes);
            File.Move(draft, path, overwrite: true);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            if (File.Exists(draft))
                File.Delete(draft);
            throw new InputException(
                path,
                null,
                $"cannot be written: {cause.Message.TrimEnd('.')}; NETRES_CACHE names another cache folder"
            );
        }
    }

    private string? Stored(DataSet set, DataFile file)
    {
        string plain = Path.Combine(FolderOf(set), file.Name);
        string[] candidates = [plain, $"{plain}.gz"];
        return candidates.FirstOrDefault(File.Exists);
    }
}
