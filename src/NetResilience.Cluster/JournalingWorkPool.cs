using System.Security.Cryptography;
using System.Text;
using System.Threading.Channels;
using NetResilience.Analyses.Work;
using NetResilience.Cluster.Journaling;
using NetResilience.Cluster.Wire;
using NetResilience.Networks;

namespace NetResilience.Cluster;

/// <summary>
/// Stores each result in a SQLite file before the analysis sees it, and answers from there the tasks
/// that an earlier run finished. To resume a job is to run it again through the same file. Thread-safe.
/// </summary>
public sealed class JournalingWorkPool : IWorkPool, IAsyncDisposable
{
    private const int KeyBytes = 16;

    private readonly IWorkPool _inner;
    private readonly JournalFile _file;
    private readonly Channel<Entry> _unsaved = Channel.CreateUnbounded<Entry>(
        new UnboundedChannelOptions { SingleReader = true }
    );
    private readonly Task _saving;
    private long _replayed;

    /// <param name="inner">Runs the tasks that are not in the journal. It stays the caller's to dispose.</param>
    /// <exception cref="InputException">
    /// The file is no journal, is from a later release, or cannot be written. Tasks throw it too if the disk fills.
    /// </exception>
    public JournalingWorkPool(string path, IWorkPool inner)
    {
        _inner = inner;
        _file = JournalFile.Open(path, Build.Current);
        _saving = Task.Run(SaveAsync);
    }

    public int Window => _inner.Window;

    /// <summary>How many results the journal had when it was opened.</summary>
    public long EarlierResults => _file.EarlierResults;

    /// <summary>True if those are from another build, whose results may not be bit-identical to this one's.</summary>
    public bool IsFromAnotherBuild => EarlierResults > 0 && _file.Build != Build.Current;

    /// <summary>How many tasks were answered from the journal.</summary>
    public long Replayed => Interlocked.Read(ref _replayed);

    public async Task<byte[]> RunAsync(WorkItem item, CancellationToken cancellation)
    {
        byte[] key = KeyOf(item);
        if (EarlierResults > 0 && _file.Find(key) is { } stored)
        {
            Interlocked.Increment(ref _replayed);
            return stored;
        }

        byte[] result = await _inner.RunAsync(item, cancellation).ConfigureAwait(false);
        var saved = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        bool isQueued = _unsaved.Writer.TryWrite(new Entry(key, result, saved));
        ObjectDisposedException.ThrowIf(!isQueued, this);
        await saved.Task.ConfigureAwait(false);
        return result;
    }

    public bool IsStored(WorkItem item) => EarlierResults > 0 && _file.Find(KeyOf(item)) is not null;

    public async ValueTask DisposeAsync()
    {
        _unsaved.Writer.TryComplete();
        await _saving.ConfigureAwait(false);
        _file.Dispose();
    }

    // Part of the journal's format: a result is a pure function of these three.
    private static byte[] KeyOf(WorkItem item)
    {
        byte[] header = Encoding.UTF8.GetBytes($"{item.Model.Hash}\n{item.Kind}\n");
        byte[] hash = SHA256.HashData([.. header, .. item.Payload]);
        return hash[..KeyBytes];
    }

    // Whatever arrives during one commit goes into the next, so the busier the job the larger the batches.
    private async Task SaveAsync()
    {
        var batch = new List<Entry>();
        while (await _unsaved.Reader.WaitToReadAsync().ConfigureAwait(false))
        {
            while (_unsaved.Reader.TryRead(out Entry? entry))
                batch.Add(entry);
            try
            {
                _file.Store(batch.Select(entry => (entry.Key, entry.Result)));
                batch.ForEach(entry => entry.Saved.SetResult());
            }
            catch (Exception fault)
            {
                batch.ForEach(entry => entry.Saved.SetException(fault));
            }

            batch.Clear();
        }
    }

    private sealed record Entry(byte[] Key, byte[] Result, TaskCompletionSource Saved);
}
