using System.Globalization;
using Microsoft.Data.Sqlite;
using NetResilience.Networks;

namespace NetResilience.Cluster.Journaling;

/// <summary>
/// The SQLite file of a journal: results by key. Thread-safe. Every fault is an <see cref="InputException"/>.
/// </summary>
internal sealed class JournalFile : IDisposable
{
    /// <summary>Kept as SQLite's <c>user_version</c>.</summary>
    public const int FormatVersion = 1;

    // "NRes", kept as SQLite's application_id.
    private const int ApplicationId = 0x4E526573;
    private const int SqliteFull = 13;

    private readonly string _path;
    private readonly Lock _lock = new();
    private readonly SqliteConnection _connection;
    private readonly SqliteCommand _select;
    private readonly SqliteCommand _insert;

    private JournalFile(string path)
    {
        _path = path;
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = Path.GetFullPath(path),
            Pooling = false,
            DefaultTimeout = 1,
        };
        _connection = new SqliteConnection(settings.ToString());
        _select = new SqliteCommand("SELECT result FROM results WHERE key = $key", _connection);
        _insert = new SqliteCommand("INSERT OR IGNORE INTO results (key, result) VALUES ($key, $result)", _connection);
        _select.Parameters.Add("$key", SqliteType.Blob);
        _insert.Parameters.Add("$key", SqliteType.Blob);
        _insert.Parameters.Add("$result", SqliteType.Blob);
    }

    /// <summary>The build that began the journal.</summary>
    public string Build { get; private set; } = "";

    /// <summary>How many results it had when it was opened.</summary>
    public long EarlierResults { get; private set; }

    /// <summary>Opens the file, or creates it in the name of <paramref name="build"/>.</summary>
    public static JournalFile Open(string path, string build)
    {
        var file = new JournalFile(path);
        try
        {
            return file.Guarded(() => file.Prepare(build));
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public byte[]? Find(byte[] key) =>
        Guarded(() =>
        {
            _select.Parameters[0].Value = key;
            return _select.ExecuteScalar() as byte[];
        });

    /// <summary>Stores all the entries or none.</summary>
    public void Store(IEnumerable<(byte[] Key, byte[] Result)> entries) =>
        Guarded(() =>
        {
            using SqliteTransaction transaction = _connection.BeginTransaction();
            _insert.Transaction = transaction;
            foreach ((byte[] key, byte[] result) in entries)
            {
                _insert.Parameters[0].Value = key;
                _insert.Parameters[1].Value = result;
                _insert.ExecuteNonQuery();
            }

            transaction.Commit();
            return true;
        });

    public void Dispose()
    {
        _select.Dispose();
        _insert.Dispose();
        _connection.Dispose();
    }

    private JournalFile Prepare(string build)
    {
        _connection.Open();

        // An exclusive lock lets the write-ahead log do without shared memory, which network file systems lack.
        Scalar("PRAGMA locking_mode = EXCLUSIVE");
        bool isNew = Number("SELECT count(*) FROM sqlite_schema") == 0;
        if (!isNew && Number("PRAGMA application_id") != ApplicationId)
            throw new InputException(_path, null, "this database is not a NetResilience journal");
        long version = Number("PRAGMA user_version");
        if (version > FormatVersion)
        {
            throw new InputException(
                _path,
                null,
                $"format version {version} is from a later release; this one reads up to {FormatVersion}"
            );
        }

        // A commit survives the process without waiting for the disk. A power cut may lose the last few, but damages
        // nothing.
        Scalar("PRAGMA journal_mode = WAL");
        Scalar("PRAGMA synchronous = NORMAL");
        Scalar("PRAGMA wal_autocheckpoint = 250");
        if (isNew)
            Create(build);
        Build = Scalar("SELECT value FROM about WHERE name = 'build'") as string ?? "";
        EarlierResults = Number("SELECT coalesce(max(rowid), 0) FROM results");
        return this;
    }

    private void Create(string build)
    {
        using SqliteTransaction transaction = _connection.BeginTransaction();
        using var create = new SqliteCommand(
            $"""
            PRAGMA application_id = {ApplicationId};
            PRAGMA user_version = {FormatVersion};
            CREATE TABLE about (name TEXT PRIMARY KEY, value TEXT NOT NULL);
            CREATE TABLE results (key BLOB NOT NULL UNIQUE, result BLOB NOT NULL);
            INSERT INTO about VALUES ('build', $build);
            """,
            _connection,
            transaction
        );
        create.Parameters.AddWithValue("$build", build);
        create.ExecuteNonQuery();
        transaction.Commit();
    }

    private long Number(string sql) => Convert.ToInt64(Scalar(sql), CultureInfo.InvariantCulture);

    private object? Scalar(string sql)
    {
        using var command = new SqliteCommand(sql, _connection);
        return command.ExecuteScalar();
    }

    private T Guarded<T>(Func<T> use)
    {
        try
        {
            lock (_lock)
                return use();
        }
        catch (SqliteException fault)
        {
            if (fault.SqliteErrorCode == SqliteFull)
                throw new InputException(_path, null, "the disk is full; make room, and resume the job");
            throw new InputException(_path, null, $"the journal cannot be used: {fault.Message}");
        }
    }
}
