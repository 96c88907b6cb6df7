using Akka.Actor;

namespace NetResilience.Cluster.Hosting;

/// <summary>An actor whose <see cref="OnTick"/> runs as it starts, and then every <see cref="Tuning.Tick"/>.</summary>
internal abstract class TickingActor : ReceiveActor, IWithTimers
{
    private readonly AwakeClock _clock;

    protected TickingActor(Tuning tuning)
    {
        Tuning = tuning;
        _clock = new AwakeClock(tuning);
        Receive<Tick>(_ =>
        {
            _clock.Advance();
            OnTick();
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected Tuning Tuning { get; }

    protected TimeSpan Now => _clock.Now;

    protected abstract void OnTick();

    protected override void PreStart()
    {
        OnTick();
        Timers.StartPeriodicTimer(Tick.Instance, Tick.Instance, Tuning.Tick);
    }
}

/// <summary>An actor's message to itself, every <see cref="Tuning.Tick"/>.</summary>
internal sealed record Tick
{
    public static Tick Instance { get; } = new();
}
