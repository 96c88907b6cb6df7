namespace NetResilience.Cluster.Hosting;

/// <summary>
/// Counts only the time that this process was running. After a pause, such as a laptop's sleep, the
/// silence was its own, and is not held against the others.
/// </summary>
internal sealed class AwakeClock(Tuning tuning)
{
    private long _last = tuning.Time.GetTimestamp();

    public TimeSpan Now { get; private set; }

    /// <summary>To be called on every tick.</summary>
    public void Advance()
    {
        long now = tuning.Time.GetTimestamp();
        Now += TimeSpan.FromTicks(Math.Min(tuning.Time.GetElapsedTime(_last, now).Ticks, 4 * tuning.Tick.Ticks));
        _last = now;
    }
}
