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
    /// <exception cref="InputException">The file is no journal, is from a later release, or cannot be written. Tasks throw it too if the disk fills.</exception>
    public JournalingWorkPool(string path, IWorkPool inner)
    {
        (_inner, _file) = (inner, JournalFile.Open(path, Build.Current));
        _saving = Task.Run(SaveAsync);
    }

    public int Window => _inner.Window;

    /// <summary>How many results the journal had when it was opened.</summary>
    public long EarlierResults => _file.EarlierResults;

    /// <summary>True if those are from another build, whose last digits may differ from this one's.</summary>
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

        var entry = new Entry(
            key,
            await _inner.RunAsync(item, cancellation).ConfigureAwait(false),
            new(TaskCreationOptions.RunContinuationsAsynchronously)
        );
        ObjectDisposedException.ThrowIf(!_unsaved.Writer.TryWrite(entry), this);
        await entry.Saved.Task.ConfigureAwait(false);
        return entry.Result;
    }

    public async ValueTask DisposeAsync()
    {
        _unsaved.Writer.TryComplete();
        await _saving.ConfigureAwait(false);
        _file.Dispose();
    }

    // Part of the journal's format: a result is a pure function of these three.
    private static byte[] KeyOf(WorkItem item) =>
        SHA256.HashData([.. Encoding.UTF8.GetBytes($"{item.Model.Hash}\n{item.Kind}\n"), .. item.Payload])[..KeyBytes];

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
