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

    /// <summary>Removes a node, and queues its tasks for the others.</summary>
    public void RemoveNode(NodeSlots node)
    {
        _nodes.Remove(node);
        foreach ((int affinity, NodeSlots preferred) in _nodeOfAffinity.ToList())
        {
            if (preferred == node)
                _nodeOfAffinity.Remove(affinity);
        }

        _waiting.EnqueueRange(node.Waiting.UnorderedItems);
        foreach (long id in node.Held.Keys.ToList())
            TakeBack(node, id);
    }

    /// <summary>
    /// The node no longer has the task, which waits again unless another has a copy. False if it never had it.
    /// </summary>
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
        IEnumerable<long> sentBefore = node.Held.Where(sent => sent.Value < ping).Select(sent => sent.Key);
        foreach (long id in sentBefore.Except(held).ToList())
            TakeBack(node, id);
    }

    /// <summary>Forgets a task. Its <see cref="OpenTask.Holders"/> stay listed, for the caller to tell.</summary>
    /// <param name="finishedAt">Null if it has no result.</param>
    public void Close(OpenTask task, TimeSpan? finishedAt)
    {
        _open.Remove(task.Id);
        foreach (NodeSlots holder in task.Holders)
            holder.Held.Remove(task.Id);
        if (finishedAt is not null)
            UpdateUsualTime(task.Item.Kind, finishedAt.Value - task.LastSent);
    }

    /// <summary>Assigns waiting tasks as it is enumerated, each to the least loaded node that can take one.</summary>
    public IEnumerable<(OpenTask Task, NodeSlots Node)> AssignWaiting(TimeSpan now, long ping)
    {
        while (ChooseNode() is (NodeSlots node, PriorityQueue<long, long> queue))
        {
            OpenTask task = _open[queue.Dequeue()];
            Assign(task, node, now, ping);
            yield return (task, node);
        }
    }

    /// <summary>
    /// Assigns copies of overdue tasks to idle threads elsewhere, as it is enumerated. The first result wins.
    /// </summary>
    public IEnumerable<(OpenTask Task, NodeSlots Node)> AssignStragglers(TimeSpan now, long ping)
    {
        while (FindStraggler(now) is (OpenTask task, NodeSlots node))
        {
            Assign(task, node, now, ping);
            yield return (task, node);
        }
    }

    // An exponential moving average.
    private void UpdateUsualTime(string kind, TimeSpan took)
    {
        TimeSpan usual = _usualTimes.GetValueOrDefault(kind, took);
        _usualTimes[kind] = usual + (took - usual) / 8;
    }

    // The least loaded node that can take a waiting task, and the queue that has the task.
    private (NodeSlots Node, PriorityQueue<long, long> Queue)? ChooseNode()
    {
        (NodeSlots Node, PriorityQueue<long, long> Queue)? chosen = null;
        bool anyWaits = HasWaiting(_waiting);
        foreach (NodeSlots node in _nodes)
        {
            if (!node.HasRoom || (chosen is not null && node.Load >= chosen.Value.Node.Load))
                continue;
            PriorityQueue<long, long>? queue = QueueFor(node, anyWaits);
            if (queue is not null)
                chosen = (node, queue);
        }

        return chosen;
    }

    // The least loaded idle node that lacks an overdue task, and the oldest such task.
    private (OpenTask Task, NodeSlots Node)? FindStraggler(TimeSpan now)
    {
        foreach (NodeSlots idle in _nodes.Where(node => node.HasIdleThread).OrderBy(node => node.Load))
        {
            OpenTask? overdue = Open.Where(task => NeedsCopy(task, now) && !task.Holders.Contains(idle))
                .MinBy(task => task.Id);
            if (overdue is not null)
                return (overdue, idle);
        }

        return null;
    }

    private bool NeedsCopy(OpenTask task, TimeSpan now) =>
        task.Holders.Count is > 0 and < MaxCopies && now - task.LastSent > StragglerThreshold(task);

    private TimeSpan StragglerThreshold(OpenTask task)
    {
        TimeSpan usual = _usualTimes.GetValueOrDefault(task.Item.Kind, InitialUsualTime);
        return TimeSpan.FromTicks(Math.Max(StragglerFloor.Ticks, StragglerFactor * usual.Ticks));
    }

    private void Enqueue(OpenTask task)
    {
        PriorityQueue<long, long> queue = _waiting;
        if (task.Item.Affinity is { } affinity && _nodeOfAffinity.TryGetValue(affinity, out NodeSlots? preferred))
            queue = preferred.Waiting;
        queue.Enqueue(task.Id, task.Id);
    }

    // The node's own queue or the shared one, whichever has the older task. If both are empty, an idle thread
    // steals from the longest queue of a node that is full.
    private PriorityQueue<long, long>? QueueFor(NodeSlots node, bool anyWaits)
    {
        if (HasWaiting(node.Waiting))
            return anyWaits && _waiting.Peek() < node.Waiting.Peek() ? _waiting : node.Waiting;
        if (anyWaits)
            return _waiting;
        if (!node.HasIdleThread || _nodeOfAffinity.Count == 0)
            return null;
        IEnumerable<NodeSlots> overloaded = _nodes.Where(other => !other.HasRoom && HasWaiting(other.Waiting));
        return overloaded.MaxBy(other => other.Waiting.Count)?.Waiting;
    }

    // Also drops the stale ids at the front of the queue.
    private bool HasWaiting(PriorityQueue<long, long> queue)
    {
        while (queue.TryPeek(out long id, out _) && Find(id) is not { Holders.Count: 0 })
            queue.Dequeue();
        return queue.Count > 0;
    }

    private void Assign(OpenTask task, NodeSlots node, TimeSpan now, long ping)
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
    }
}
