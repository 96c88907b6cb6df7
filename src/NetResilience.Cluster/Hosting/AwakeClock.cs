namespace NetResilience.Cluster.Hosting;

/// <summary>
/// Counts only the time that this process was running, so that after a pause, such as a laptop's sleep,
/// it does not take the other nodes for silent.
/// </summary>
internal sealed class AwakeClock(Tuning tuning)
{
    private long _last = tuning.Time.GetTimestamp();

    public TimeSpan Now { get; private set; }

    /// <summary>To be called on every tick.</summary>
    public void Advance()
    {
        long now = tuning.Time.GetTimestamp();
        TimeSpan elapsed = tuning.Time.GetElapsedTime(_last, now);
        Now += TimeSpan.FromTicks(Math.Min(elapsed.Ticks, 4 * tuning.Tick.Ticks));
        _last = now;
    }
}
