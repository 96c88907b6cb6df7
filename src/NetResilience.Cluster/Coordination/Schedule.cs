namespace NetResilience.Cluster.Coordination;

/// <summary>Decides which node gets which task. It sends nothing and reads no clock.</summary>
/// <remarks>Queues hold ids, and pass over those of tasks that have since been closed or sent.</remarks>
internal sealed class Schedule
{
    private const int MaxCopies = 3;
    private const int MaxAffinities = 1 << 20;

    // A task is a straggler after this many times the usual for its kind, and at least the floor.
    private const int StragglerFactor = 4;
    private static readonly TimeSpan StragglerFloor = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan InitialUsualTime = TimeSpan.FromSeconds(15);

    private readonly Dictionary<long, OpenTask> _open = [];
    private readonly PriorityQueue<long, long> _waiting = new();
    private readonly List<NodeSlots> _nodes = [];
    private readonly Dictionary<int, NodeSlots> _nodeOfAffinity = [];
    private readonly Dictionary<string, TimeSpan> _usualTimes = [];

    public IReadOnlyCollection<OpenTask> Open => _open.Values;

    public int Threads => _nodes.Sum(node => node.Threads);

    public OpenTask? Find(long id) => _open.GetValueOrDefault(id);

    public void Add(OpenTask task)
    {
        _open.Add(task.Id, task);
        Enqueue(task);
    }

    public void AddNode(NodeSlots node) => _nodes.Add(node);

    /// <summary>Its tasks wait for other nodes.</summary>
    public void RemoveNode(NodeSlots node)
    {
        _nodes.Remove(node);
        foreach (int affinity in _nodeOfAffinity.Where(home => home.Value == node).Select(home => home.Key).ToList())
            _nodeOfAffinity.Remove(affinity);
        _waiting.EnqueueRange(node.Waiting.UnorderedItems);
        foreach (long id in node.Held.Keys.ToList())
            TakeBack(node, id);
    }

    /// <summary>The node no longer has the task, which waits again unless another has a copy. False if it never had it.</summary>
    public bool TakeBack(NodeSlots node, long id)
    {
        if (!node.Held.Remove(id))
            return false;
        OpenTask task = _open[id];
        task.Holders.Remove(node);
        if (task.Holders.Count == 0)
            _waiting.Enqueue(id, id);
        return true;
    }

    /// <summary>Takes back what was sent before a ping and is missing from the node's answer to it.</summary>
    public void Reconcile(NodeSlots node, long ping, IEnumerable<long> held)
    {
        foreach (long id in node.Held.Where(sent => sent.Value < ping).Select(sent => sent.Key).Except(held).ToList())
            TakeBack(node, id);
    }

    /// <summary>Forgets a task. Its <see cref="OpenTask.Holders"/> stay listed, for the caller to tell.</summary>
    /// <param name="finishedAt">Null if it has no result.</param>
    public void Close(OpenTask task, TimeSpan? finishedAt)
    {
        _open.Remove(task.Id);
        foreach (NodeSlots holder in task.Holders)
            holder.Held.Remove(task.Id);
        if (finishedAt - task.LastSent is { } took)
        {
            _usualTimes[task.Item.Kind] = _usualTimes.TryGetValue(task.Item.Kind, out TimeSpan usual)
                ? usual + (took - usual) / 8
                : took;
        }
    }

    /// <summary>The next task to send, to the least loaded node that can take one; null if there is none.</summary>
    public (OpenTask Task, NodeSlots Node)? Next(TimeSpan now, long ping)
    {
        NodeSlots? chosen = null;
        PriorityQueue<long, long>? source = null;
        bool anyWaits = HasWaiting(_waiting);
        foreach (NodeSlots node in _nodes)
        {
            if (node.HasRoom && !(node.Load >= chosen?.Load) && SourceFor(node, anyWaits) is { } queue)
                (chosen, source) = (node, queue);
        }

        return chosen is null ? null : Assign(_open[source!.Dequeue()], chosen, now, ping);
    }

    /// <summary>An overdue task to run again on an idle thread elsewhere; null if there is none. The first result wins.</summary>
    public (OpenTask Task, NodeSlots Node)? NextCopy(TimeSpan now, long ping)
    {
        foreach (NodeSlots idle in _nodes.Where(node => node.HasIdleThread).OrderBy(node => node.Load))
        {
            OpenTask? overdue = _open
                .Values.Where(task =>
                    task.Holders.Count is > 0 and < MaxCopies
                    && now - task.LastSent > StragglerThreshold(task)
                    && !task.Holders.Contains(idle)
                )
                .MinBy(task => task.Id);
            if (overdue is not null)
                return Assign(overdue, idle, now, ping);
        }

        return null;
    }

    private TimeSpan StragglerThreshold(OpenTask task) =>
        TimeSpan.FromTicks(
            Math.Max(
                StragglerFloor.Ticks,
                StragglerFactor * _usualTimes.GetValueOrDefault(task.Item.Kind, InitialUsualTime).Ticks
            )
        );

    private void Enqueue(OpenTask task) =>
        (
            task.Item.Affinity is { } affinity && _nodeOfAffinity.TryGetValue(affinity, out NodeSlots? home)
                ? home.Waiting
                : _waiting
        ).Enqueue(task.Id, task.Id);

    // The older of a node's own tasks and anyone's. Only an idle thread takes a task from its home, and only from a full one.
    private PriorityQueue<long, long>? SourceFor(NodeSlots node, bool anyWaits)
    {
        if (HasWaiting(node.Waiting))
            return anyWaits && _waiting.Peek() < node.Waiting.Peek() ? _waiting : node.Waiting;
        if (anyWaits)
            return _waiting;
        return node.HasIdleThread && _nodeOfAffinity.Count > 0
            ? _nodes
                .Where(other => !other.HasRoom && HasWaiting(other.Waiting))
                .MaxBy(other => other.Waiting.Count)
                ?.Waiting
            : null;
    }

    private bool HasWaiting(PriorityQueue<long, long> queue)
    {
        while (queue.TryPeek(out long id, out _) && Find(id) is not { Holders.Count: 0 })
            queue.Dequeue();
        return queue.Count > 0;
    }

    private (OpenTask, NodeSlots) Assign(OpenTask task, NodeSlots node, TimeSpan now, long ping)
    {
        task.Holders.Add(node);
        task.LastSent = now;
        node.Held.Add(task.Id, ping);
        if (task.Item.Affinity is { } affinity)
        {
            if (_nodeOfAffinity.Count >= MaxAffinities)
                _nodeOfAffinity.Clear();
            _nodeOfAffinity[affinity] = node;
        }

        return (task, node);
    }
}
