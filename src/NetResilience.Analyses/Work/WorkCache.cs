using System.ComponentModel;

namespace NetResilience.Analyses.Work;

/// <summary>
/// A node's store of values that tasks share, dropping the least recently used past a limit. Thread-safe.
/// </summary>
/// <remarks>For the pools that host workers. Tasks reach it through <see cref="WorkContext.Cached"/>.</remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class WorkCache(long byteLimit)
{
    private readonly Lock _lock = new();
    private readonly Dictionary<Key, LinkedListNode<Entry>> _entries = [];
    private readonly LinkedList<Entry> _byLastUse = [];
    private long _bytes;

    /// <summary>A quarter of the memory that the process may use.</summary>
    public static long DefaultLimit => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4;

    public long Bytes => Volatile.Read(ref _bytes);

    internal IdleObjects Idle { get; } = new();

    /// <summary>Drops all that was cached for a model.</summary>
    public void Release(object modelKey)
    {
        Idle.Release(modelKey);
        lock (_lock)
        {
            LinkedListNode<Entry>[] nodes = [.. _entries.Values.Where(node => node.Value.Key.Model.Equals(modelKey))];
            foreach (LinkedListNode<Entry> node in nodes)
                Remove(node);
        }
    }

    // Threads that want the same value wait for the first; if it fails or is cancelled, the next one tries.
    internal T Get<T>(object modelKey, object key, Func<T> create, Func<T, long> bytes)
        where T : class
    {
        LinkedListNode<Entry> node = Touch(new Key(modelKey, key, typeof(T)));
        lock (node.Value.Creating)
        {
            if (node.Value.Value is T cached)
                return cached;
            T value = create();
            node.Value.Value = value;
            Account(node, bytes(value));
            return value;
        }
    }

    private LinkedListNode<Entry> Touch(Key key)
    {
        lock (_lock)
        {
            if (_entries.TryGetValue(key, out LinkedListNode<Entry>? node))
            {
                _byLastUse.Remove(node);
            }
            else
            {
                node = new LinkedListNode<Entry>(new Entry(key));
                _entries.Add(key, node);
            }

            _byLastUse.AddLast(node);
            return node;
        }
    }

    private void Account(LinkedListNode<Entry> node, long bytes)
    {
        lock (_lock)
        {
            if (node.List is null)
                return;
            node.Value.Bytes = bytes;
            _bytes += bytes;

            // One value is kept even if it is over the limit: every task would otherwise make it again.
            while (_bytes > byteLimit && _byLastUse.Count > 1)
                Remove(_byLastUse.First!);
        }
    }

    private void Remove(LinkedListNode<Entry> node)
    {
        _bytes -= node.Value.Bytes;
        _entries.Remove(node.Value.Key);
        _byLastUse.Remove(node);
    }

    private readonly record struct Key(object Model, object Name, Type Type);

    private sealed class Entry(Key key)
    {
        public Key Key => key;

        public Lock Creating { get; } = new();

        public object? Value { get; set; }

        public long Bytes { get; set; }
    }
}
