namespace NetResilience.Cluster.Head;

/// <summary>The latest changes in the cluster, few enough to fit one message.</summary>
internal sealed class EventLog(TimeProvider time, Action<string> onNotice)
{
    private const int Kept = 500;

    private readonly Queue<ClusterEventInfo> _events = [];
    private long _number;

    public void Add(string kind, string subject)
    {
        _number++;
        _events.Enqueue(new ClusterEventInfo(_number, time.GetUtcNow().UtcDateTime, kind, subject));
        if (_events.Count > Kept)
            _events.Dequeue();
        onNotice($"{kind} {subject}");
    }

    public ClusterEventInfo[] After(long number) => [.. _events.Where(entry => entry.Number > number)];
}
